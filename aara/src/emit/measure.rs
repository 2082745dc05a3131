//! Rust functions that evaluate base polynomials, all of a value's in one pass over it.

use super::layout::Layout;
use super::names::commas;
use crate::analysis::potential::{Pick, Selection};
use crate::base::graph::Components;
use crate::ir::{DataId, TypeId};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

type Product<'s> = &'s [(usize, Selection)];

pub struct Measures<'a> {
    layout: &'a Layout<'a>,
    groups: Components,
    prefix: &'a str,
    known: BTreeMap<(TypeId, Vec<Selection>), String>,
    pub text: String,
}

impl<'a> Measures<'a> {
    pub fn new(layout: &'a Layout<'a>, prefix: &'a str) -> Self {
        Self {
            layout,
            groups: layout.types.recursion(),
            prefix,
            known: BTreeMap::new(),
            text: String::new(),
        }
    }

    /// Statements that measure `values`, which are references, and then each product's factors.
    pub fn products<'s>(
        &mut self,
        values: &[(String, TypeId)],
        products: impl Iterator<Item = Product<'s>> + Clone,
    ) -> (String, Vec<String>) {
        let mut wanted: BTreeMap<usize, Vec<Selection>> = BTreeMap::new();
        for (position, selection) in products.clone().flatten().collect::<BTreeSet<_>>() {
            wanted.entry(*position).or_default().push(selection.clone());
        }
        let mut statements = String::new();
        for (&position, selections) in &wanted {
            let (name, ty) = &values[position];
            let _ = writeln!(
                statements,
                "let __counts{position} = {}({name});",
                self.function(*ty, selections)
            );
        }
        let factor = |(position, selection): &(usize, Selection)| {
            format!(
                "__counts{position}[{}]",
                wanted[position].partition_point(|other| other < selection)
            )
        };
        (statements, products.map(|product| commas(product.iter().map(factor))).collect())
    }

    /// A function from a reference to the array of these polynomials' values.
    fn function(&mut self, ty: TypeId, selections: &[Selection]) -> String {
        let key = (ty, selections.to_vec());
        if let Some(name) = self.known.get(&key) {
            return name.clone();
        }
        let name = format!("__measure_{}{}", self.prefix, self.known.len());
        self.known.insert(key, name.clone());
        let (layout, runtime) = (self.layout, &self.layout.runtime);
        let group = self.groups.members[self.groups.of[ty.at()]].clone();
        let is_flat = group.len() == 1
            && selections
                .iter()
                .flat_map(|selection| &selection.0)
                .all(|pick| pick.payload.is_empty());
        let binomials = || {
            commas(
                selections
                    .iter()
                    .map(|selection| format!("{runtime}::binomial(size, {})", selection.0.len())),
            )
        };
        let body = if layout.types[ty].is(DataId::NAT) {
            format!("let size = *value; [{}]", binomials())
        } else if layout.types[ty].is(DataId::LIST) && is_flat {
            format!("let size = value.len() as {runtime}::u64; [{}]", binomials())
        } else {
            // One counter for each prefix of a selection, in order; the empty one is first.
            let prefixes: BTreeSet<&[Pick]> = selections
                .iter()
                .flat_map(|s| (0..=s.0.len()).map(|length| &s.0[..length]))
                .collect();
            let prefixes: Vec<&[Pick]> = prefixes.into_iter().collect();
            group.iter().for_each(|&member| self.visitor(&name, TypeId::new(member), &prefixes));
            let results = commas(
                selections
                    .iter()
                    .map(|selection| format!("counts[{}]", counter(&prefixes, &selection.0))),
            );
            format!(
                "let mut counts = [0; {}]; counts[0] = 1; {name}_{}(value, &mut counts); [{results}]",
                prefixes.len(),
                ty.0
            )
        };
        let (generics, rust, length) =
            (layout.generics(&layout[ty].generics), &layout[ty].rust, selections.len());
        let _ = writeln!(
            self.text,
            "fn {name}{generics}(value: &{rust}) -> [{runtime}::u128; {length}] {{ {body} }}"
        );
        name
    }

    /// Advances the counters over a value's constructors in pre-order, looping on the last child.
    fn visitor(&mut self, name: &str, ty: TypeId, prefixes: &[&[Pick]]) {
        let (layout, runtime) = (self.layout, &self.layout.runtime);
        let mut arms = String::new();
        for (constructor, declared) in layout.types[ty].constructors.iter().enumerate() {
            let fields: Vec<(String, TypeId)> = declared
                .fields
                .iter()
                .enumerate()
                .map(|(i, &field)| (format!("field{i}"), field))
                .collect();
            // A longer prefix goes first, so that no constructor is selected twice.
            let ends_here = |prefix: &&&[Pick]| {
                prefix.last().is_some_and(|pick| {
                    pick.ty == ty
                        && pick.choice.selects(ty, constructor, layout.types, &self.groups)
                })
            };
            let extended: Vec<(&Pick, &[Pick])> = prefixes
                .iter()
                .rev()
                .filter(ends_here)
                .filter_map(|prefix| prefix.split_last())
                .collect();
            let (mut body, factors) =
                self.products(&fields, extended.iter().map(|(last, _)| &last.payload[..]));
            for ((last, before), factors) in extended.iter().zip(factors) {
                let (target, source) = (
                    counter(prefixes, &[*before, &[(*last).clone()]].concat()),
                    counter(prefixes, before),
                );
                let _ = writeln!(
                    body,
                    "counts[{target}] = {runtime}::add_product(counts[{target}], counts[{source}], &[{factors}]);"
                );
            }
            let mut children: Vec<_> = fields
                .iter()
                .filter(|(_, field)| self.groups.of[field.at()] == self.groups.of[ty.at()])
                .collect();
            let next = children.pop_if(|(_, field)| *field == ty);
            for (child, field) in children {
                let _ = writeln!(body, "{runtime}::deep(|| {name}_{}({child}, counts));", field.0);
            }
            let end = next.map_or("return;".to_owned(), |(child, _)| format!("value = {child};"));
            let pattern =
                layout.form(ty, constructor, fields.into_iter().map(|(field, _)| field).collect());
            let _ = writeln!(arms, "{pattern} => {{\n{body}{end}\n}}");
        }
        let subject =
            if layout.types[ty].is(DataId::LIST) { "value.split_first()" } else { "value" };
        let _ = writeln!(
            self.text,
            "fn {name}_{}{}(mut value: &{}, counts: &mut [{runtime}::u128; {}]) {{\nloop {{ match {subject} {{\n{arms}}} }}\n}}",
            ty.0,
            layout.generics(&layout[ty].generics),
            layout[ty].rust,
            prefixes.len()
        );
    }
}

fn counter(prefixes: &[&[Pick]], prefix: &[Pick]) -> usize {
    prefixes.partition_point(|other| *other < prefix)
}
