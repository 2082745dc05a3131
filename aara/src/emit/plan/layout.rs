//! How each core type is represented in Rust. For a declared type, that is an instance of what
//! [`Declarations`] decided.

use super::declarations::Declarations;
use crate::base::graph::Components;
use crate::ir::{DataId, Shape, TypeId, Types};
use std::collections::BTreeSet;

pub struct Layout {
    pub types: Types,
    all: Vec<Representation>,
}

pub struct Representation {
    pub is_copy: bool,
    pub is_recursive: bool,
    /// Closures, and types that hold them, get an `enum` of their own that users never see.
    pub is_internal: bool,
    pub holds_closure: bool,
    /// The type variables and unknown functions that it mentions.
    pub generics: BTreeSet<TypeId>,
    /// For each field of each constructor, whether it is behind a `Shared`.
    pub boxed: Vec<Vec<bool>>,
}

/// What a type takes over from its parts.
#[derive(Clone)]
struct Inherited {
    is_copy: bool,
    holds_closure: bool,
    generics: BTreeSet<TypeId>,
}

impl std::ops::Index<TypeId> for Layout {
    type Output = Representation;

    fn index(&self, ty: TypeId) -> &Representation {
        &self.all[ty.at()]
    }
}

impl Layout {
    pub fn new(types: &Types, declarations: &Declarations<'_>) -> Self {
        let groups = types.recursion();
        let own = types.ids().map(|ty| own_share(ty, types, &groups, declarations)).collect();
        let parts: Vec<Vec<usize>> =
            types.ids().map(|ty| parts(types, ty).map(TypeId::at).collect()).collect();
        let inherited = Components::new(&parts).accumulate(&parts, own, |all, one| {
            all.is_copy &= one.is_copy;
            all.holds_closure |= one.holds_closure;
            all.generics.extend(&one.generics);
        });
        let represent = |(ty, Inherited { is_copy, holds_closure, generics })| Representation {
            is_copy,
            is_recursive: is_recursive(ty, types, &groups),
            is_internal: is_internal(&types[ty].shape, declarations),
            holds_closure,
            generics,
            boxed: boxed_fields(ty, types, &groups, declarations),
        };
        Self { types: types.clone(), all: types.ids().zip(inherited).map(represent).collect() }
    }

    pub fn is_list(&self, ty: TypeId) -> bool {
        self.types[ty].is(DataId::LIST)
    }

    /// The parameters and then the result of an unknown function; any other type alone.
    pub fn mentioned_by(&self, ty: TypeId) -> Vec<TypeId> {
        match &self.types[ty].shape {
            Shape::Foreign { parameters, result, .. } => [&parameters[..], &[*result]].concat(),
            _ => vec![ty],
        }
    }

    /// Adds the type variables that must be `Clone` for `ty` to be.
    pub fn cloned_inline(&self, ty: TypeId, found: &mut BTreeSet<TypeId>) {
        match &self.types[ty].shape {
            // These are cloned by their pointers.
            Shape::Data(DataId::LIST, _) | Shape::Array(_) | Shape::Ref(_) => {}
            Shape::Tuple(parts)
            | Shape::Data(DataId::OPTION | DataId::SUM | DataId::RESULT, parts) => {
                parts.iter().for_each(|&part| self.cloned_inline(part, found));
            }
            _ => found.extend(&self[ty].generics),
        }
    }
}

/// The types of the values that one of type `ty` holds directly.
pub fn parts(types: &Types, ty: TypeId) -> impl Iterator<Item = TypeId> {
    types[ty].all_fields().chain(types[ty].content())
}

fn own_share(
    ty: TypeId,
    types: &Types,
    groups: &Components,
    declarations: &Declarations<'_>,
) -> Inherited {
    let shape = &types[ty].shape;
    let is_generic = matches!(shape, Shape::Parameter(_) | Shape::Foreign { .. });
    let is_on_heap = match shape {
        Shape::Text | Shape::Array(_) | Shape::Ref(_) => true,
        Shape::Data(id, _) if declarations[*id].contents.heap => true,
        _ => is_recursive(ty, types, groups),
    };
    Inherited {
        is_copy: !is_generic && !is_on_heap,
        holds_closure: is_internal(shape, declarations),
        generics: is_generic.then_some(ty).into_iter().collect(),
    }
}

fn is_recursive(ty: TypeId, types: &Types, groups: &Components) -> bool {
    groups.is_cyclic(ty.at()) && !types[ty].is(DataId::NAT)
}

fn is_internal(shape: &Shape, declarations: &Declarations<'_>) -> bool {
    match shape {
        Shape::Closure { .. } | Shape::State(_) => true,
        Shape::Data(id, _) => declarations.typed.data(*id).holds_functions,
        _ => false,
    }
}

fn boxed_fields(
    ty: TypeId,
    types: &Types,
    groups: &Components,
    declarations: &Declarations<'_>,
) -> Vec<Vec<bool>> {
    let is_internal = is_internal(&types[ty].shape, declarations);
    if let (Shape::Data(id, _), false) = (&types[ty].shape, is_internal) {
        return declarations[*id].boxed.clone();
    }
    let is_boxed = |field: &TypeId| {
        is_internal
            && groups.of[field.at()] == groups.of[ty.at()]
            && !types[*field].is(DataId::LIST)
    };
    types[ty].constructors.iter().map(|c| c.fields.iter().map(is_boxed).collect()).collect()
}
