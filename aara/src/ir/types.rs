//! Monomorphic types. Tuples, lists, `nat`, user types and closures are all constructors with fields.

use crate::base::graph::Components;
use crate::base::id;

id!(TypeId);
id!(
    /// A declared or built-in data type.
    DataId
);

impl DataId {
    pub const BOOL: Self = Self(0);
    pub const NAT: Self = Self(1);
    pub const LIST: Self = Self(2);
    pub const OPTION: Self = Self(3);
    pub const SUM: Self = Self(4);
    pub const RESULT: Self = Self(5);

    pub fn is_builtin(self) -> bool {
        self <= Self::RESULT
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Int,
    Float,
    Char,
    Text,
    /// Shared and mutable, like a reference. Neither has constructors: its content is hidden.
    Array(TypeId),
    Ref(TypeId),
    /// A type variable of the function that Rust calls: an opaque scalar.
    Parameter(usize),
    Tuple(Vec<TypeId>),
    Data(DataId, Vec<TypeId>),
    /// Has one constructor for each lambda that can flow into its region.
    Closure {
        region: TypeId,
        parameter: TypeId,
        result: TypeId,
    },
    /// A function that Rust passes in.
    Foreign {
        serial: usize,
        parameters: Vec<TypeId>,
        result: TypeId,
    },
    /// The type of no value: it only keeps closure types apart.
    Region(usize),
    /// The arguments of any of a group of functions that have been merged into one loop.
    State(usize),
}

#[derive(Clone, Debug)]
pub struct TypeInfo {
    pub shape: Shape,
    /// As a RaML programmer would write it, cut short if it is long.
    pub name: String,
    pub constructors: Vec<Constructor>,
    /// A record's field names; empty for any other type.
    pub labels: Vec<String>,
    /// Whether it is the record in `C of { ... }`, which users see as a part of that constructor.
    pub is_inline: bool,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<TypeId>,
}

#[derive(Clone, Debug, Default)]
pub struct Types(Vec<TypeInfo>);

impl std::ops::Index<TypeId> for Types {
    type Output = TypeInfo;

    #[inline(always)]
    fn index(&self, id: TypeId) -> &TypeInfo {
        &self.0[id.at()]
    }
}

impl std::ops::IndexMut<TypeId> for Types {
    fn index_mut(&mut self, id: TypeId) -> &mut TypeInfo {
        &mut self.0[id.at()]
    }
}

impl Types {
    pub fn add(&mut self, shape: Shape, name: String) -> TypeId {
        self.0.push(TypeInfo {
            shape,
            name,
            constructors: Vec::new(),
            labels: Vec::new(),
            is_inline: false,
        });
        TypeId::new(self.0.len() - 1)
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = TypeId> + use<> {
        (0..self.0.len()).map(TypeId::new)
    }

    #[inline(always)]
    pub fn fields(&self, id: TypeId, constructor: usize) -> &[TypeId] {
        &self.0[id.at()].constructors[constructor].fields
    }

    /// For each type, the types of its fields.
    pub fn containment(&self) -> Vec<Vec<usize>> {
        self.0.iter().map(|info| info.all_fields().map(TypeId::at).collect()).collect()
    }

    /// Whether the count of a constructor says anything that other counts do not. That of a type's
    /// only leaf, like `[]`, follows from the others.
    pub fn is_worth_counting(&self, ty: TypeId, constructor: usize, groups: &Components) -> bool {
        let info = &self[ty];
        if !groups.is_cyclic(ty.at()) {
            return info.constructors.len() > 1 && !info.is(DataId::BOOL);
        }
        let is_leaf = |c: usize| {
            info.constructors[c]
                .fields
                .iter()
                .all(|field| groups.of[field.at()] != groups.of[ty.at()])
        };
        let is_only_leaf = || {
            is_leaf(constructor)
                && (0..info.constructors.len()).all(|c| c == constructor || !is_leaf(c))
        };
        !matches!(info.shape, Shape::Tuple(_)) && !is_only_leaf()
    }

    /// The groups of types that contain each other.
    pub fn recursion(&self) -> Components {
        Components::new(&self.containment())
    }
}

impl TypeInfo {
    #[inline(always)]
    pub fn is(&self, builtin: DataId) -> bool {
        matches!(self.shape, Shape::Data(id, _) if id.0 == builtin.0)
    }

    pub fn all_fields(&self) -> impl Iterator<Item = TypeId> + '_ {
        self.constructors.iter().flat_map(|constructor| &constructor.fields).copied()
    }

    /// What an array or a reference holds.
    pub fn content(&self) -> Option<TypeId> {
        if let Shape::Array(content) | Shape::Ref(content) = self.shape {
            Some(content)
        } else {
            None
        }
    }

    /// The parameter and result of a closure type.
    pub fn signature(&self) -> Option<(TypeId, TypeId)> {
        if let Shape::Closure { parameter, result, .. } = self.shape {
            Some((parameter, result))
        } else {
            None
        }
    }
}
