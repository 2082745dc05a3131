//! The whole text of a translation: its types, its scales, its callees, and the function itself.

use super::Translator;
use super::flow::InstanceId;
use super::names::{Names, lowercase};
use super::prune::Routines;
use super::routine::{Op, Routine, Step};
use super::write::{Text, Writer};
use crate::front::rust::items::{FunctionId, name_of};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

impl Translator<'_> {
    pub(super) fn write(
        &mut self,
        root: InstanceId,
        routines: &Routines,
        attributes: &[String],
    ) -> (Text, Vec<Range<usize>>, Names) {
        let function = self.instances[root.at()].function;
        let (mut names, entry) = (Names::default(), &routines[&None]);
        let callees: Vec<(InstanceId, &Routine)> =
            routines.iter().filter_map(|(&id, routine)| Some((id?, routine))).collect();
        let mut name = |function, number| {
            let rust = self.view.qualified_name(function);
            names.record(format!("{}_", lowercase(&rust, number)), &rust)
        };
        let named = callees
            .iter()
            .zip(1..)
            .map(|((id, _), number)| (*id, name(self.instances[id.at()].function, number)));
        let (called, own): (BTreeMap<InstanceId, String>, _) = (named.collect(), name(function, 0));
        // The recursion that the function is a part of is its own text, whose sites are costed apart.
        let own_group = calling(routines, root);
        let [functions, recursion] = [false, true].map(|is_own| {
            let mut all = Text::default();
            for (id, routine) in callees.iter().filter(|(id, _)| own_group.contains(id) == is_own) {
                all.text += &format!(
                    "{} {}",
                    if all.text.is_empty() { "let rec" } else { "and" },
                    called[id]
                );
                let writer = Writer::new(&self.shapes, &mut names, &called, routine);
                all.append(&writer.definition(&[], &Text::default()));
            }
            all
        });
        let steps =
            routines.values().flat_map(|routine| &routine.blocks).flat_map(|block| &block.steps);
        let weighed = steps.filter_map(|step| {
            if let Step::Let(_, Op::Weigh(scale), _) = step { Some(*scale) } else { None }
        });
        let scales = self.scales.write(weighed.collect(), &mut self.shapes, &mut names);
        let definition = Writer::new(&self.shapes, &mut names, &called, entry)
            .definition(&self.labels(function), &recursion);

        let mut text = Text {
            text: format!("{}{scales}", names.declarations(&self.shapes)),
            sites: Vec::new(),
        };
        text.append(&functions);
        let place = |attribute: &String| {
            text.text += attribute;
            text.text += "\n";
            text.text.len() - attribute.len() - 1..text.text.len()
        };
        let attributes = attributes.iter().map(place).collect();
        text.text += &format!("let {own}");
        text.append(&definition);
        (text, attributes, names)
    }

    /// The names of a function's parameters.
    fn labels(&self, function: FunctionId) -> Vec<String> {
        let function = self.view.function(function);
        let label = |(input, number): (&syn::FnArg, usize)| match input {
            syn::FnArg::Receiver(_) => "self".to_owned(),
            syn::FnArg::Typed(typed) => match &*typed.pat {
                syn::Pat::Ident(binding) => name_of(&binding.ident),
                _ if function.header.inputs.len() == 1 => "arg".to_owned(),
                _ => format!("arg{number}"),
            },
        };
        function.header.inputs.iter().zip(1..).map(label).collect()
    }
}

/// The functions that lead to a call of `callee`.
fn calling(routines: &Routines, callee: InstanceId) -> BTreeSet<InstanceId> {
    let (mut all, mut pending) = (BTreeSet::from([callee]), vec![callee]);
    while let Some(next) = pending.pop() {
        let calls_it = |routine: &Routine| {
            routine.blocks.iter().any(|block| block.calls().any(|own| own == next))
        };
        let callers =
            routines.iter().filter(|(_, routine)| calls_it(routine)).filter_map(|(&id, _)| id);
        pending.extend(callers.filter(|&caller| all.insert(caller)));
    }
    all
}
