//! Instances of polymorphic groups, and the monomorphic types they give rise to.

use crate::base::id;
use crate::base::limits::TYPE_SIZE;
use crate::base::wording::{shortened, variable_name};
use crate::front::raml::typing::store::{Head, Type, View};
use crate::front::raml::typing::tree::{DataKind, GroupId, Typed};
use crate::ir::{Constructor, DataId, DefId, Shape, TypeId, Types};
use std::collections::BTreeMap;

id!(InstanceId);

impl InstanceId {
    /// For generated functions, which have no typed tree to resolve.
    pub const NONE: Self = Self(u32::MAX);
}

/// A group with a type for each of its variables, inside an instance of the group around it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Instance {
    group: GroupId,
    parent: Option<InstanceId>,
    arguments: Vec<TypeId>,
}

pub struct Instances<'a> {
    typed: &'a Typed,
    pub types: Types,
    interned: BTreeMap<Shape, TypeId>,
    /// The number of nodes in each type, written out.
    sizes: Vec<usize>,
    /// How many types are being unfolded, and how many the outermost has led to.
    depth: usize,
    unfolded: usize,
    all: Vec<Instance>,
    known: BTreeMap<Instance, InstanceId>,
    /// The regions that no caller determines, by the top-level instance that owns them.
    regions: BTreeMap<(InstanceId, Type), TypeId>,
    /// What each type of the typed tree resolved to most recently.
    recent: Vec<Option<(InstanceId, TypeId)>>,
}

impl<'a> Instances<'a> {
    pub fn new(typed: &'a Typed) -> Self {
        Self {
            typed,
            types: Types::default(),
            interned: BTreeMap::new(),
            sizes: Vec::new(),
            depth: 0,
            unfolded: 0,
            all: Vec::new(),
            known: BTreeMap::new(),
            regions: BTreeMap::new(),
            recent: vec![None; typed.store.mark()],
        }
    }

    /// The instance in which `generics` stand for themselves.
    pub fn root(&mut self, definition: DefId, generics: &[Type]) -> InstanceId {
        let (typed, group) = (self.typed, self.typed.definition(definition).group);
        let argument =
            |variable: &Type| match generics.iter().position(|generic| generic == variable) {
                Some(position) => self.intern(Shape::Parameter(position)),
                None if self.typed.store.is_region(*variable) => self.fresh_region(),
                None => self.unit(),
            };
        let arguments = typed.groups[group.at()].variables.iter().map(argument).collect();
        self.instance(Instance { group, parent: None, arguments })
    }

    /// The instance that a call from `caller` reaches.
    pub fn callee(
        &mut self,
        callee: DefId,
        arguments: Option<&[Type]>,
        caller: InstanceId,
    ) -> InstanceId {
        let group = self.typed.definition(callee).group;
        let enclosing =
            |wanted: GroupId| self.ancestors(caller).find(|id| self.all[id.at()].group == wanted);
        let Some(arguments) = arguments else {
            return enclosing(group).expect("a recursive call is inside its own group");
        };
        let parent = self.typed.groups[group.at()].parent.and_then(enclosing);
        let arguments = arguments.iter().map(|&ty| self.resolve(ty, caller)).collect();
        self.instance(Instance { group, parent, arguments })
    }

    fn ancestors(&self, instance: InstanceId) -> impl Iterator<Item = InstanceId> + '_ {
        std::iter::successors(Some(instance), |id| self.all[id.at()].parent)
    }

    fn instance(&mut self, instance: Instance) -> InstanceId {
        *self.known.entry(instance.clone()).or_insert_with(|| {
            self.all.push(instance);
            InstanceId::new(self.all.len() - 1)
        })
    }

    pub fn resolve(&mut self, ty: Type, instance: InstanceId) -> TypeId {
        let ty = self.typed.store.find(ty);
        if let Some((recent, resolved)) = self.recent[ty.at()]
            && recent.0 == instance.0
        {
            return resolved;
        }
        let typed = self.typed;
        let resolved = match typed.store.view(ty) {
            View::Applied(head, parts) => {
                let parts = parts.iter().map(|&part| self.resolve(part, instance)).collect();
                self.apply(head, parts)
            }
            _ => self.variable(ty, instance),
        };
        self.recent[ty.at()] = Some((instance, resolved));
        resolved
    }

    fn variable(&mut self, variable: Type, instance: InstanceId) -> TypeId {
        let mut outermost = instance;
        for id in self.ancestors(instance) {
            let Instance { group, arguments, .. } = &self.all[id.at()];
            if let Some(position) =
                self.typed.groups[group.at()].variables.iter().position(|&v| v == variable)
            {
                return arguments[position];
            }
            outermost = id;
        }
        if !self.typed.store.is_region(variable) {
            return self.unit();
        }
        let region = self
            .regions
            .get(&(outermost, variable))
            .copied()
            .unwrap_or_else(|| self.fresh_region());
        self.regions.insert((outermost, variable), region);
        region
    }

    fn fresh_region(&mut self) -> TypeId {
        self.intern(Shape::Region(self.sizes.len()))
    }

    pub fn unit(&mut self) -> TypeId {
        self.intern(Shape::Tuple(Vec::new()))
    }

    pub fn boolean(&mut self) -> TypeId {
        self.intern(Shape::Data(DataId::BOOL, Vec::new()))
    }

    pub fn is_too_large(&self, ty: TypeId) -> bool {
        self.sizes[ty.at()] > TYPE_SIZE.most
    }

    fn apply(&mut self, head: Head, parts: Vec<TypeId>) -> TypeId {
        self.intern(match head {
            Head::Int => Shape::Int,
            Head::Float => Shape::Float,
            Head::Char => Shape::Char,
            Head::Text => Shape::Text,
            Head::Array => Shape::Array(parts[0]),
            Head::Ref => Shape::Ref(parts[0]),
            Head::Tuple => Shape::Tuple(parts),
            Head::Arrow => {
                Shape::Closure { parameter: parts[0], result: parts[1], region: parts[2] }
            }
            Head::Data(id) => Shape::Data(id, parts),
        })
    }

    pub fn intern(&mut self, shape: Shape) -> TypeId {
        if let Some(&known) = self.interned.get(&shape) {
            return known;
        }
        let parts: &[TypeId] = match &shape {
            Shape::Tuple(parts) | Shape::Data(_, parts) => parts,
            Shape::Array(content) | Shape::Ref(content) => std::slice::from_ref(content),
            Shape::Closure { parameter, result, .. } => &[*parameter, *result],
            _ => &[],
        };
        self.sizes
            .push(parts.iter().fold(1, |size, part| self.sizes[part.at()].saturating_add(size)));
        let id = self.types.add(shape.clone(), shortened(&self.name(&shape), 60));
        // A few declarations can unfold into exponentially many types.
        self.unfolded = if self.depth == 0 { 0 } else { self.unfolded + 1 };
        if self.unfolded > 10 * TYPE_SIZE.most {
            self.sizes[id.at()] = usize::MAX;
        }
        self.interned.insert(shape.clone(), id);
        match shape {
            Shape::Tuple(fields) => {
                self.types[id].constructors.push(Constructor { name: String::new(), fields })
            }
            // Nothing that uses an oversized type is compiled, so it need not be unfolded.
            Shape::Data(data, arguments) if !self.is_too_large(id) => {
                self.unfold(id, data, &arguments)
            }
            _ => {}
        }
        id
    }

    fn unfold(&mut self, id: TypeId, data: DataId, arguments: &[TypeId]) {
        let data = self.typed.data(data);
        self.types[id].is_inline = data.is_inline;
        self.depth += 1;
        for declared in &data.constructors {
            let fields = declared
                .fields
                .iter()
                .map(|field| self.field(field.ty, &data.parameters, arguments))
                .collect();
            self.types[id].constructors.push(Constructor { name: declared.name.clone(), fields });
            if matches!(data.kind, DataKind::Record) {
                self.types[id].labels =
                    declared.fields.iter().map(|field| field.name.clone()).collect();
            }
        }
        self.depth -= 1;
        if self.types[id].all_fields().any(|field| self.is_too_large(field)) {
            self.sizes[id.at()] = usize::MAX;
        }
    }

    fn field(&mut self, ty: Type, parameters: &[Type], arguments: &[TypeId]) -> TypeId {
        let store = &self.typed.store;
        if let View::Applied(head, parts) = store.view(ty) {
            let parts = parts.iter().map(|&part| self.field(part, parameters, arguments)).collect();
            return self.apply(head, parts);
        }
        let position = parameters.iter().position(|&parameter| parameter == store.find(ty));
        arguments[position.expect("a field mentions only its type's parameters")]
    }

    fn name(&self, shape: &Shape) -> String {
        let joined = |parts: &[TypeId], separator| {
            parts
                .iter()
                .map(|&part| self.types[part].name.as_str())
                .collect::<Vec<_>>()
                .join(separator)
        };
        match shape {
            Shape::Int => "int".to_owned(),
            Shape::Float => "float".to_owned(),
            Shape::Char => "char".to_owned(),
            Shape::Text => "string".to_owned(),
            Shape::Array(element) => format!("{} array", self.types[*element].name),
            Shape::Ref(content) => format!("{} ref", self.types[*content].name),
            Shape::Parameter(position) => format!("'{}", variable_name(*position)),
            Shape::Tuple(parts) if parts.is_empty() => "unit".to_owned(),
            Shape::Tuple(parts) => format!("({})", joined(parts, " * ")),
            Shape::Data(id, parts) => {
                match (&parts[..self.typed.data(*id).arity()], &self.typed.data(*id).name) {
                    ([], name) => name.clone(),
                    ([only], name) => format!("{} {name}", self.types[*only].name),
                    (many, name) => format!("({}) {name}", joined(many, ", ")),
                }
            }
            _ => "function".to_owned(),
        }
    }
}
