//! From a size in a bound back to the Rust values that it measures.

use super::{Analyser, Finding};
use crate::analysis::bound::{Place, Step, is_sequence};
use crate::analysis::potential::Choice;
use crate::base::graph::Components;
use crate::front::rust::translate::Form;
use crate::front::rust::types::Ty;
use crate::ir::{DataId, Shape, TypeId, Types};
use std::collections::BTreeSet;

/// The total, over all that `hops` lead to from a parameter, of what `end` counts.
///
/// References, `Box`, `Rc` and their like are passed over, and so are the standard collections'
/// wrappers: each collection is the slice of its elements, and a map's are pairs.
#[derive(Debug)]
pub struct Access {
    pub parameter: usize,
    pub hops: Vec<Hop>,
    pub end: End,
}

/// From each of some values to one of its fields, or to each of its elements.
#[derive(Debug)]
pub struct Hop {
    pub values: Values,
    /// Both are 0 for a slice.
    pub variant: usize,
    pub field: usize,
}

#[derive(Debug)]
pub enum End {
    /// An integer's value.
    Value,
    /// The lengths of some slices or arrays.
    Length(Values),
    /// How many of some values are one of these variants. A struct, tuple or slice has only variant 0.
    Count(Values, Vec<usize>),
}

/// The values of some types that lie in the value reached so far, or are that value.
#[derive(Debug)]
pub struct Values {
    /// Nearly always one.
    pub types: Vec<Ty>,
    /// The types that contain each other, these among them, if they recur. To find the values, go
    /// into each field and element whose type is one of these.
    pub through: Vec<Ty>,
}

/// A Rust type, and what it has become.
type Pair = (TypeId, Ty);

struct Walk<'w> {
    analyser: &'w Analyser<'w>,
    types: &'w Types,
    groups: Components,
}

impl Analyser<'_> {
    /// The way to a size of a function's bound.
    pub fn access(&self, finding: &Finding, place: &Place) -> Option<Access> {
        let program = finding.proof.as_ref()?.program()?;
        let walk =
            Walk { analyser: self, types: &program.types, groups: program.types.recursion() };
        let own = *program
            .function(finding.conclusion()?.root.function)
            .parameter_types()
            .get(place.parameter)?;
        let mut reached = vec![(
            own,
            walk.bare(self.view.signature(finding.function).parameters.get(place.parameter)?),
        )];
        let (last, way) = place.steps.split_last()?;
        let mut hops = Vec::new();
        for step in way {
            let (values, Choice::Only(constructor)) = (walk.values(reached, step.ty), step.choice)
            else {
                return None;
            };
            let (variant, field) =
                (walk.variant(step.ty, values.types.first()?, constructor)?, step.field?);
            reached = values
                .types
                .iter()
                .filter_map(|ty| walk.fields(step.ty, ty, constructor).into_iter().nth(field))
                .collect();
            hops.push(Hop { values, variant, field });
        }
        Some(Access { parameter: place.parameter, hops, end: walk.end(reached, *last)? })
    }
}

impl Walk<'_> {
    fn bare(&self, ty: &Ty) -> Ty {
        match self.analyser.translator.form(ty) {
            Form::Reference(_, inner) | Form::Wrapper(inner) => self.bare(&inner),
            _ => ty.clone(),
        }
    }

    /// RaML puts the constructors without fields first, so they are matched by name.
    fn variant(&self, own: TypeId, ty: &Ty, constructor: usize) -> Option<usize> {
        match self.analyser.view.data_of(ty).filter(|data| data.is_enum) {
            Some(data) => data
                .variants
                .iter()
                .position(|variant| variant.name == self.types[own].constructors[constructor].name),
            None => Some(0),
        }
    }

    fn fields(&self, own: TypeId, ty: &Ty, constructor: usize) -> Vec<Pair> {
        let fields = match self.analyser.translator.form(ty) {
            Form::Sequence(element) if self.types[own].is(DataId::LIST) => vec![element],
            Form::Fields(mut variants) => self
                .variant(own, ty, constructor)
                .map(|variant| variants.swap_remove(variant))
                .unwrap_or_default(),
            _ => Vec::new(),
        };
        self.types
            .fields(own, constructor)
            .iter()
            .copied()
            .zip(fields.iter().map(|field| self.bare(field)))
            .collect()
    }

    fn values(&self, mut pending: Vec<Pair>, wanted: TypeId) -> Values {
        let mut group = BTreeSet::new();
        while let Some((own, ty)) = pending.pop() {
            if self.groups.of[own.at()] == self.groups.of[wanted.at()]
                && group.insert((own, ty.clone()))
            {
                pending.extend(
                    (0..self.types[own].constructors.len())
                        .flat_map(|constructor| self.fields(own, &ty, constructor)),
                );
            }
        }
        // A list's own tail is no recursion in Rust.
        let is_list = self.types[wanted].is(DataId::LIST)
            && self.groups.members[self.groups.of[wanted.at()]].len() == 1;
        let recurs = self.groups.is_cyclic(wanted.at()) && !is_list;
        Values {
            types: group
                .iter()
                .filter(|(own, _)| *own == wanted)
                .map(|(_, ty)| ty.clone())
                .collect(),
            through: group.into_iter().map(|(_, ty)| ty).filter(|_| recurs).collect(),
        }
    }

    fn end(&self, reached: Vec<Pair>, last: Step) -> Option<End> {
        let (values, info) = (self.values(reached, last.ty), &self.types[last.ty]);
        if matches!(info.shape, Shape::Int | Shape::Data(DataId::NAT, _)) {
            return Some(End::Value);
        }
        if info.is(DataId::LIST) && last.choice == Choice::Only(0) {
            return Some(End::Count(values, vec![0]));
        }
        if is_sequence(last.ty, self.types) || info.is(DataId::LIST) {
            return Some(End::Length(values));
        }
        let counted = (0..info.constructors.len()).filter(|&constructor| {
            last.choice.selects(last.ty, constructor, self.types, &self.groups)
        });
        let variants = counted
            .map(|constructor| self.variant(last.ty, values.types.first()?, constructor))
            .collect::<Option<_>>()?;
        Some(End::Count(values, variants))
    }
}
