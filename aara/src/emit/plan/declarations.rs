//! How each declared type is represented in Rust. This is the only place that decides it: the
//! declarations are written from it, and [`Layout`](super::layout::Layout) only instantiates it.
//!
//! Users' code relies on these decisions, so they may never change for a type that compiles.

use super::names::Names;
use crate::base::graph::Components;
use crate::front::raml::syntax::ast::Name;
use crate::front::raml::typing::store::{Head, Type, View};
use crate::front::raml::typing::tree::{Data, DataKind, Typed};
use crate::ir::DataId;

/// The standard traits are implemented for tuples up to this wide.
const WIDEST_TUPLE: usize = 12;

pub struct Declarations<'a> {
    pub typed: &'a Typed,
    pub names: Names,
    /// The types that each one's fields name.
    pub mentions: Vec<Vec<usize>>,
    all: Vec<Declared>,
}

pub struct Declared {
    pub contents: Contents,
    /// Rust refuses a generic parameter that no field uses, so those are left out.
    pub used_parameters: Vec<bool>,
    /// For each field of each constructor, whether it is behind a `Shared`.
    pub boxed: Vec<Vec<bool>>,
    /// A constructor that leads to a finite value, if this and each type that it names has one.
    pub simplest: Option<usize>,
}

/// What stands in the way of deriving traits.
#[derive(Clone, Copy, Default)]
pub struct Contents {
    /// What cannot be copied.
    pub heap: bool,
    pub float: bool,
    /// A Rust type, or a tuple too wide for the standard traits.
    pub foreign: bool,
}

impl std::ops::Index<DataId> for Declarations<'_> {
    type Output = Declared;

    fn index(&self, id: DataId) -> &Declared {
        &self.all[id.at()]
    }
}

impl<'a> Declarations<'a> {
    pub fn new(typed: &'a Typed) -> Self {
        let mentioned = |data| field_types(data).flat_map(|ty| data_in(typed, ty)).map(DataId::at);
        let mentions: Vec<Vec<usize>> =
            typed.data.iter().map(|data| mentioned(data).collect()).collect();
        let groups = Components::new(&mentions);
        let contents = contents(typed, &mentions, &groups);
        let simplest = simplest_constructors(typed, &mentions, &groups);
        let declared = |(id, data): (usize, &Data)| Declared {
            contents: contents[id],
            used_parameters: vec![false; data.parameters.len()],
            boxed: boxed_fields(typed, &groups, DataId::new(id)),
            simplest: simplest[id],
        };
        let all = typed.data.iter().enumerate().map(declared).collect();
        let mut declarations = Self { typed, names: Names::new(typed), mentions, all };
        while declarations.find_used_parameter() {}
        declarations
    }

    pub fn ids(&self) -> impl Iterator<Item = DataId> + use<> {
        (0..self.all.len()).map(DataId::new)
    }

    /// All that are passed through, on types, constructors and fields.
    pub fn attributes(&self) -> impl Iterator<Item = &Name> {
        self.typed.data.iter().flat_map(|data| {
            let constructors =
                data.constructors.iter().flat_map(|constructor| &constructor.attributes);
            let fields = data.constructors.iter().flat_map(|constructor| &constructor.fields);
            data.header
                .attributes
                .iter()
                .chain(constructors)
                .chain(fields.flat_map(|field| &field.attributes))
        })
    }

    fn find_used_parameter(&mut self) -> bool {
        let mut found = false;
        for (id, data) in self.typed.data.iter().enumerate() {
            for (position, &parameter) in data.parameters.iter().enumerate() {
                if !self.all[id].used_parameters[position]
                    && field_types(data).any(|ty| self.uses(ty, parameter))
                {
                    (self.all[id].used_parameters[position], found) = (true, true);
                }
            }
        }
        found
    }

    pub fn uses(&self, ty: Type, parameter: Type) -> bool {
        match self.typed.store.view(ty) {
            View::Applied(Head::Data(id), parts) => {
                self.used(id, parts).any(|part| self.uses(part, parameter))
            }
            View::Applied(_, parts) => parts.iter().any(|&part| self.uses(part, parameter)),
            _ => self.typed.store.find(ty) == parameter,
        }
    }

    /// Those of a type's `arguments` that its Rust type takes.
    pub fn used<T: Copy>(&self, id: DataId, arguments: &[T]) -> impl Iterator<Item = T> {
        let flagged = arguments.iter().zip(&self[id].used_parameters);
        flagged.filter(|(_, is_used)| **is_used).map(|(argument, _)| *argument)
    }
}

/// The data types that `ty` names.
pub fn data_in(typed: &Typed, ty: Type) -> Vec<DataId> {
    let mut found = Vec::new();
    visit_heads(typed, ty, &mut |head, _| {
        if let Head::Data(id) = head {
            found.push(id);
        }
    });
    found
}

fn field_types(data: &Data) -> impl Iterator<Item = Type> {
    data.constructors.iter().flat_map(|constructor| &constructor.fields).map(|field| field.ty)
}

fn visit_heads(typed: &Typed, ty: Type, visit: &mut dyn FnMut(Head, usize)) {
    if let View::Applied(head, parts) = typed.store.view(ty) {
        visit(head, parts.len());
        parts.iter().for_each(|&part| visit_heads(typed, part, visit));
    }
}

fn contents(typed: &Typed, mentions: &[Vec<usize>], groups: &Components) -> Vec<Contents> {
    let own = |(id, data): (usize, &Data)| {
        let foreign = matches!(data.kind, DataKind::Opaque(_));
        let is_recursive = groups.is_cyclic(id) && id != DataId::NAT.at();
        let mut own = Contents { heap: foreign || is_recursive, float: false, foreign };
        for ty in field_types(data) {
            visit_heads(typed, ty, &mut |head, width| {
                own.heap |= matches!(head, Head::Text | Head::Array | Head::Ref);
                own.float |= head == Head::Float;
                own.foreign |= head == Head::Tuple && width > WIDEST_TUPLE;
            });
        }
        own
    };
    groups.accumulate(mentions, typed.data.iter().enumerate().map(own).collect(), |all, one| {
        all.heap |= one.heap;
        all.float |= one.float;
        all.foreign |= one.foreign;
    })
}

fn boxed_fields(typed: &Typed, groups: &Components, owner: DataId) -> Vec<Vec<bool>> {
    let is_boxed = |ty| !owner.is_builtin() && may_contain(typed, groups, ty, owner);
    let constructors = typed.data(owner).constructors.iter();
    constructors.map(|c| c.fields.iter().map(|field| is_boxed(field.ty)).collect()).collect()
}

/// Whether `ty` names `owner` or its group other than behind a pointer.
fn may_contain(typed: &Typed, groups: &Components, ty: Type, owner: DataId) -> bool {
    match typed.store.view(ty) {
        View::Applied(Head::Data(DataId::LIST) | Head::Array | Head::Ref, _) => false,
        View::Applied(Head::Data(id), _) if groups.of[id.at()] == groups.of[owner.at()] => true,
        View::Applied(_, parts) => parts.iter().any(|&ty| may_contain(typed, groups, ty, owner)),
        _ => false,
    }
}

fn simplest_constructors(
    typed: &Typed,
    mentions: &[Vec<usize>],
    groups: &Components,
) -> Vec<Option<usize>> {
    let mut simplest: Vec<Option<usize>> = vec![None; typed.data.len()];
    for members in &groups.members {
        // Each round settles one more member, if any can be.
        for &id in members.iter().cycle().take(members.len() * members.len()) {
            simplest[id] = simplest[id].or_else(|| {
                let mut constructors = typed.data[id].constructors.iter();
                constructors
                    .position(|c| c.fields.iter().all(|f| is_finite(typed, f.ty, &simplest)))
            });
        }
    }
    let own = simplest.iter().map(Option::is_some).collect();
    let all_finite = groups.accumulate(mentions, own, |all, one| *all &= one);
    simplest.into_iter().zip(all_finite).map(|(own, all)| own.filter(|_| all)).collect()
}

fn is_finite(typed: &Typed, ty: Type, simplest: &[Option<usize>]) -> bool {
    match typed.store.view(ty) {
        View::Applied(Head::Data(DataId::LIST | DataId::OPTION) | Head::Array, _) => true,
        View::Applied(Head::Data(id), _) if simplest[id.at()].is_none() => false,
        _ => typed.store.arguments(ty).iter().all(|&part| is_finite(typed, part, simplest)),
    }
}
