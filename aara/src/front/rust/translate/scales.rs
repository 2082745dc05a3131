//! The RaML functions that add up the weight of a tree, an enum, or a bag's elements.

use super::flow::ScaleId;
use super::names::Names;
use super::shapes::{Form, Shape, Shapes};
use crate::front::rust::types::{Head, Ty};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// All that a comparison or a hash goes over.
    Reachable,
    /// What a clone copies, which stops at references and shared pointers.
    Owned,
}

/// For a slice, a scale weighs the elements alone. For an array, it adds the length.
#[derive(Default)]
pub struct Scales {
    all: Vec<(Ty, Depth)>,
    /// Those that the text being written needs.
    wanted: BTreeSet<ScaleId>,
}

/// The most that any value of this type weighs, if there is such a number.
pub fn fixed_weight(shapes: &Shapes<'_>, ty: &Ty, depth: Depth) -> Option<usize> {
    const MOST_PARTS: usize = 2_000;
    within(shapes, ty, depth, &mut { MOST_PARTS }, &mut Vec::new())
}

fn within(
    shapes: &Shapes<'_>,
    ty: &Ty,
    depth: Depth,
    fuel: &mut usize,
    around: &mut Vec<Ty>,
) -> Option<usize> {
    *fuel = fuel.checked_sub(1)?;
    let is_marked = |marker| shapes.view().data_of(ty).is_some_and(|data| data.is_marked(marker));
    match shapes.form(ty) {
        Form::Scalar | Form::Opaque => Some(0),
        Form::Reference(..) if depth == Depth::Owned => Some(0),
        Form::Wrapper(_) if depth == Depth::Owned && is_marked("shared") => Some(0),
        Form::Reference(_, inner) | Form::Wrapper(inner) => {
            Some(within(shapes, &inner, depth, fuel, around)? + usize::from(is_marked("pointer")))
        }
        Form::Sequence(element) => {
            let Head::Array(Some(length)) = *ty.head() else { return None };
            let each = within(shapes, &element, depth, fuel, around)?;
            let counted = each + usize::from(each > 0 || shapes.is_kept(&element));
            counted
                .checked_mul(length.try_into().ok()?)
                .filter(|&weight| u32::try_from(weight).is_ok())
        }
        Form::Fields(_) if around.contains(ty) => None,
        Form::Fields(variants) => {
            around.push(ty.clone());
            let mut total = |fields: &Vec<Ty>| {
                fields
                    .iter()
                    .map(|field| within(shapes, field, depth, fuel, around))
                    .sum::<Option<usize>>()
            };
            let most = variants.iter().try_fold(0, |most, fields| Some(most.max(total(fields)?)));
            around.pop();
            most
        }
    }
}

impl Scales {
    pub fn of(&mut self, ty: &Ty, depth: Depth) -> ScaleId {
        let key = (ty.clone(), depth);
        let scale =
            ScaleId::new(self.all.iter().position(|own| *own == key).unwrap_or_else(|| {
                self.all.push(key);
                self.all.len() - 1
            }));
        self.wanted.insert(scale);
        scale
    }

    /// The definitions of these scales, and of those that they use.
    pub fn write(
        &mut self,
        wanted: BTreeSet<ScaleId>,
        shapes: &mut Shapes<'_>,
        names: &mut Names,
    ) -> String {
        let mut text = String::new();
        let mut done = BTreeSet::new();
        self.wanted = wanted;
        while let Some(&next) = self.wanted.difference(&done).next() {
            let (ty, depth) = self.all[next.at()].clone();
            let shape = shapes.of(&ty);
            let (own, parameter) = (Names::scale(next), names.ty(shapes, shape));
            let body = match (shapes.form(&ty), shapes[shape].clone()) {
                (Form::Sequence(element), Shape::Bag(_)) => {
                    let cell = if *ty.head() == Head::Slice { "" } else { "1 + " };
                    format!(
                        "case x {{ [] => 0 | y :: rest => {cell}{} + {own} rest }}",
                        self.weight(shapes, &element, depth, "y")
                    )
                }
                (Form::Fields(variants), Shape::Data(..)) => {
                    let mut arms = Vec::new();
                    for (variant, fields) in variants.iter().enumerate() {
                        let variables: Vec<String> =
                            (0..fields.len()).map(|at| format!("y{at}")).collect();
                        let weights = fields
                            .iter()
                            .zip(&variables)
                            .map(|(field, variable)| self.weight(shapes, field, depth, variable));
                        let total: Vec<String> = ["0".to_owned()]
                            .into_iter()
                            .chain(weights.filter(|weight| weight != "0"))
                            .collect();
                        arms.push(format!(
                            "{} => {}",
                            names.construction(shapes, shape, variant, &variables),
                            total.join(" + ")
                        ));
                    }
                    format!("case x {{ {} }}", arms.join(" | "))
                }
                _ => "Raml.unknown ()".to_owned(),
            };
            text += &format!(
                "{} {own} (x : {parameter}) : nat = {body}\n",
                if done.is_empty() { "let rec" } else { "and" }
            );
            done.insert(next);
        }
        text
    }

    fn weight(&mut self, shapes: &mut Shapes<'_>, ty: &Ty, depth: Depth, variable: &str) -> String {
        const MOST_SCALES: usize = 1_000;
        if let Some(weight) = fixed_weight(shapes, ty, depth) {
            return weight.to_string();
        }
        let shape = shapes.of(ty);
        let is_pointer = shapes.view().data_of(ty).is_some_and(|data| data.is_marked("pointer"));
        match (shapes.form(ty), shapes[shape].clone()) {
            (_, Shape::Ref(_) | Shape::Opaque | Shape::Fixed(_)) => "Raml.unknown ()".to_owned(),
            _ if self.wanted.len() > MOST_SCALES => "Raml.unknown ()".to_owned(),
            (Form::Wrapper(inner), _) if is_pointer => {
                format!("1 + {}", self.weight(shapes, &inner, depth, variable))
            }
            (Form::Wrapper(inner) | Form::Reference(_, inner), _) => {
                self.weight(shapes, &inner, depth, variable)
            }
            (Form::Sequence(element), Shape::Length) => match fixed_weight(shapes, &element, depth)
            {
                Some(0) => format!("length {variable}"),
                Some(each) => format!("{} * length {variable}", each + 1),
                None => "Raml.unknown ()".to_owned(),
            },
            (Form::Sequence(element), _) => format!(
                "{} {variable}",
                Names::scale(self.of(&Ty::new(Head::Array(None), vec![element]), depth))
            ),
            _ => format!("{} {variable}", Names::scale(self.of(ty, depth))),
        }
    }
}
