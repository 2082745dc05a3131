//! The call or tick that makes a cost grow as it does, and the loops that repeat it.

use super::blame::{Share, best_bound, blame};
use super::calls::{Call, Routes, calls};
use super::variant::Variant;
use crate::analysis::bound::{ClosedForm, Kind, Namer, Question};
use crate::base::Span;
use crate::base::wording::quoted_list;
use crate::ir::{FnId, Label, Program, Role, Var};
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub struct Hotspot {
    /// A call or a tick in the function's own text.
    pub site: Span,
    /// The function that is called there, or the loop whose own steps are counted there.
    pub callee: Option<String>,
    /// The arguments whose sizes that call's cost depends on, as far as they have names.
    pub over: Vec<String>,
    /// The outermost first.
    pub loops: Vec<Loop>,
    /// On all that the site costs.
    pub bound: Option<ClosedForm>,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub name: String,
    /// The collection for each element of which it goes round.
    pub over: Option<String>,
}

/// The innermost site whose cost alone has no bound or `is_too_much`, or else grows fastest.
pub fn hotspot(
    program: &Program,
    question: Question<'_>,
    is_too_much: &dyn Fn(&ClosedForm) -> bool,
) -> Option<Hotspot> {
    let shares = blame(program, question);
    let mut suspects: Vec<&Share> =
        shares.iter().filter(|share| share.bound.as_ref().is_none_or(is_too_much)).collect();
    if suspects.is_empty() {
        let growth = |share: &Share| share.bound.as_ref().map(ClosedForm::growth);
        suspects.extend(shares.iter().filter(|share| growth(share) == growth(&shares[0])));
    }
    let encloses_another = |share: &Share| {
        let below = program.reachable(call_at(program, share).map(|call| call.callee));
        suspects.iter().any(|other| other.site != share.site && below.contains(&other.function))
    };
    let share = suspects.iter().find(|share| !encloses_another(share)).or(suspects.first())?;
    let mut loops = loops(program, share.function, question);
    let (callee, over) = match call_at(program, share) {
        Some(call) => {
            let callee = program.function(call.callee);
            let over =
                sized_arguments(program, &call, Variant::new(program, call.callee), question);
            ((callee.role != Role::Glue).then(|| callee.name.clone()), over)
        }
        // The steps of a loop's own body are counted at its name.
        None if share.site == program.function(share.function).span => {
            let own = loops.pop_if(|_| program.is_recursive(share.function));
            own.map_or((None, Vec::new()), |own| (Some(own.name), Vec::from_iter(own.over)))
        }
        None => (None, Vec::new()),
    };
    Some(Hotspot { site: share.site, callee, over, loops, bound: share.bound.clone() })
}

/// The call that `share` is the cost of, unless it is that of a tick.
fn call_at<'p>(program: &'p Program, share: &Share) -> Option<Call<'p>> {
    let is_it = |call: &Call<'_>| {
        call.binding.span == share.site && !program.in_same_group(call.caller, call.callee)
    };
    calls(program, share.function).into_iter().rfind(is_it)
}

/// The loops between the question's function and `inner`.
fn loops(program: &Program, inner: FnId, question: Question<'_>) -> Vec<Loop> {
    let (root, routes) = (question.function, Routes::new(program, question.function));
    let is_own = |id: FnId| {
        let function = program.function(id);
        function.role != Role::Glue && program.function(root).extent.contains(function.span)
    };
    let (mut loops, mut repeated, mut is_loop) = (Vec::new(), inner, false);
    for call in routes.back_from(inner) {
        let is_entry = !program.in_same_group(call.caller, call.callee);
        is_loop |= program.is_recursive(call.callee) && is_entry;
        if !is_own(call.caller) {
            continue;
        }
        if std::mem::take(&mut is_loop) {
            let rounds = Variant::new(program, call.callee).counting([repeated]);
            let over = only(sized_arguments(program, call, rounds, question));
            let name = program.function(call.callee).name.clone();
            loops.push(Loop { name, over });
        }
        repeated = call.caller;
    }
    if program.is_recursive(root) {
        let function = program.function(root);
        let rounds = Variant::new(program, root).counting([root]);
        let over = collections(rounds, question).into_iter();
        let over = only(over.map(|position| question.namer.parameter(position)).collect());
        loops.push(Loop { name: function.name.clone(), over });
    }
    loops.reverse();
    loops
}

fn only(mut names: Vec<String>) -> Option<String> {
    names.pop().filter(|_| names.is_empty())
}

/// The names of the arguments of `call` whose lengths are in the bound of `callee`.
fn sized_arguments(
    program: &Program,
    call: &Call<'_>,
    callee: Variant<'_>,
    question: Question<'_>,
) -> Vec<String> {
    let namer = &Namer::new(call.arguments.iter().map(|_| Label::Anonymous));
    let name = |var: Var| program.function(call.caller).variables[var.at()].name.clone();
    let positions = collections(callee, Question { namer, ..question }).into_iter();
    positions
        .map(|position| name(call.arguments[position]))
        .filter(|name| !name.is_empty())
        .collect()
}

/// The parameters whose lengths are in the variant's bound.
fn collections(variant: Variant<'_>, question: Question<'_>) -> BTreeSet<usize> {
    let Some(bound) = best_bound(variant, question) else { return BTreeSet::new() };
    let lengths = bound.quantities().into_iter().filter(|quantity| quantity.kind == Kind::Data);
    lengths.map(|quantity| quantity.place.parameter).collect()
}

impl Hotspot {
    /// As in "`List.mem` goes over `seen` once for each element of `xs`".
    pub fn describe(&self) -> String {
        let what = self.callee.as_ref().map_or("this".to_owned(), |name| format!("`{name}`"));
        let does = match &self.over[..] {
            [] => "runs".to_owned(),
            names => format!("goes over {}", quoted_list(names)),
        };
        let runs = self.loops.chunk_by(|outer, inner| outer.over.is_none() && inner.over.is_none());
        let rounds = runs.rev().map(|run| match run {
            [Loop { over: Some(over), .. }] => format!("for each element of `{over}`"),
            [Loop { name, .. }] => format!("in each round of the `{name}` loop"),
            _ => format!("in each round of {} nested loops", run.len()),
        });
        match (&rounds.collect::<Vec<_>>()[..], &self.bound) {
            ([], Some(bound)) => format!("{what} costs up to {bound}"),
            ([], None) => format!("no bound was found on what {what} costs"),
            (rounds, _) => format!("{what} {does} once {}", rounds.join(", ")),
        }
    }
}
