//! Finds the cause of a missing bound by experiment: a suspect is guilty if a copy of the program
//! without it has a bound.
//!
//! Loops are examined callees first. The first one that has no bound on its own, on its cost or on
//! the size of its result, either goes round too often (`rounds`) or handles too much (`sizes`).

mod drivers;
mod rounds;
mod sizes;

use super::calls::Routes;
use super::cause::{Cause, Named};
use super::variant::Variant;
use crate::analysis::bound::{Search, USUAL_DEGREE};
use crate::analysis::infer::{Costs, Inference, Rules};
use crate::analysis::lp::Unsolved;
use crate::analysis::numbers::{Goal, ghosted};
use crate::analysis::potential::Indices;
use crate::base::limits::WORK;
use crate::base::{Sources, Span};
use crate::ir::{FnId, Program, Role, Shape, TypeId, Var};
use std::cell::Cell;

/// After this many, nothing more is shown.
const MOST_EXPERIMENTS: usize = 80;
const WORK_OF_EXPERIMENT: usize = WORK.most / 32;

pub struct Diagnosis {
    pub cause: Option<Cause>,
    /// A tick in the user's text that cannot be paid for even if it is the only one.
    pub unpaid: Option<Span>,
}

struct Inquiry<'a> {
    program: &'a Program,
    indices: &'a Indices<'a>,
    sources: &'a Sources,
    root: FnId,
    routes: Routes<'a>,
    experiments_left: Cell<usize>,
}

pub fn diagnose(inference: &Inference<'_>, sources: &Sources, root: FnId) -> Diagnosis {
    let program = inference.program;
    let inquiry = Inquiry {
        program,
        indices: &inference.indices,
        sources,
        root,
        routes: Routes::new(program, root),
        experiments_left: Cell::new(MOST_EXPERIMENTS),
    };
    let whole = Variant::new(program, root);
    if !inquiry.fails(whole.clone()) {
        return Diagnosis { cause: None, unpaid: None };
    }
    let in_loop = inquiry.loops().into_iter().find_map(|entry| inquiry.examine(entry, &whole));
    let (cause, scope) = match in_loop {
        Some((cause, scope)) => (Some(cause), scope),
        None => (inquiry.unknown_size(root, &whole), root),
    };
    Diagnosis { cause, unpaid: inquiry.unpaid_cost(scope) }
}

impl<'a> Inquiry<'a> {
    /// `None` if that would take too much work to tell.
    fn has_bound(&self, variant: Variant<'_>) -> Option<bool> {
        self.experiments_left.set(self.experiments_left.get().checked_sub(1)?);
        has_bound(variant)
    }

    fn passes(&self, variant: Variant<'_>) -> bool {
        self.has_bound(variant) == Some(true)
    }

    fn fails(&self, variant: Variant<'_>) -> bool {
        self.has_bound(variant) == Some(false)
    }

    /// The function by which each recursive group is entered, callees first.
    fn loops(&self) -> Vec<FnId> {
        let is_entry = |&id: &FnId| {
            let arrival = self.routes.back_from(id).next();
            arrival.is_none_or(|call| !self.program.in_same_group(call.caller, id))
        };
        let mut entries = self.program.reachable([self.root]);
        entries.retain(|id| self.program.is_recursive(*id) && is_entry(id));
        entries.dedup_by(|a, b| self.program.in_same_group(*a, *b));
        entries
    }

    /// The fault of the loop at `entry`, and the function that has no bound because of it.
    fn examine(&self, entry: FnId, whole: &Variant<'a>) -> Option<(Cause, FnId)> {
        let alone = Variant::new(self.program, entry);
        if entry != self.root && !self.fails(alone.clone().with_result_measured()) {
            return None;
        }
        // A loop whose cost has a bound can still give its caller too much to do.
        let is_costly = entry == self.root || self.fails(alone.clone());
        let (goal, scope) = if is_costly { (&alone, entry) } else { (whole, self.root) };
        let rounds = alone.clone().counting(self.program.group(entry));
        let cause = if self.has_bound(rounds.clone())? {
            self.unknown_size(entry, goal).or_else(|| self.growth(entry, goal))
        } else {
            // The caller may know what the loop does not, such as that its step is positive.
            let in_context = || whole.clone().counting(self.program.group(entry));
            let matters = (entry == self.root || self.fails(in_context()))
                && (is_costly || self.passes(self.without_recursion(entry, whole.clone())));
            matters.then(|| self.endless(entry, &rounds))?
        };
        Some((cause?, scope))
    }

    /// How many of `count` changes, made in order, first lead to an outcome that all of them have.
    fn fewest(count: usize, suffices: impl Fn(usize) -> Option<bool>) -> Option<usize> {
        let (mut low, mut high) = (0, count);
        while high - low > 1 {
            let middle = (low + high) / 2;
            if suffices(middle)? { high = middle } else { low = middle }
        }
        Some(high).filter(|&fewest| fewest > 0)
    }

    fn unpaid_cost(&self, scope: FnId) -> Option<Span> {
        let (mut sites, mut has_others) = (Vec::new(), false);
        for function in self.program.reachable([scope]).into_iter().rev() {
            let function = self.program.function(function);
            function.body.walk(&mut |statement| match statement.cost_site() {
                Some(site) if function.role == Role::Glue || !self.sources.is_users(site) => {
                    has_others = true
                }
                Some(site) if !sites.contains(&site) => sites.push(site),
                _ => {}
            });
        }
        let is_too_much = |count: usize| {
            let variant = Variant::new(self.program, scope);
            Some(!self.has_bound(variant.with_costs(|site| sites[..count].contains(&site)))?)
        };
        if sites.is_empty() || has_others && !is_too_much(sites.len())? {
            return None;
        }
        Some(sites[Self::fewest(sites.len(), is_too_much)? - 1])
    }

    fn is_users(&self, function: FnId, span: Span) -> bool {
        self.program.function(function).role != Role::Glue && self.sources.is_users(span)
    }

    /// `span` in `function`, or else the user's call that leads there.
    fn place(&self, function: FnId, span: Span) -> Span {
        let calls = self.routes.back_from(function).map(|call| (call.caller, call.binding.span));
        let mut places = std::iter::once((function, span)).chain(calls);
        let found = places.find(|&(function, span)| self.is_users(function, span));
        found.map_or(self.program.function(self.root).span, |(_, span)| span)
    }

    /// The name of `var`, if the user gave it one, at the [`Self::place`] of `span`.
    fn named(&self, function: FnId, var: Var, span: Span) -> Named {
        let name = &self.program.function(function).variables[var.at()].name;
        let name = (self.is_users(function, span) && !name.is_empty()).then(|| name.clone());
        Named { name, span: self.place(function, span) }
    }

    /// The user's call that starts the loop at `function`, and the name that it calls.
    fn start_of(&self, function: FnId) -> Named {
        let mut calls = self.routes.back_from(function);
        let call = calls.find(|call| self.is_users(call.caller, call.binding.span));
        let callee = self.program.function(call.map_or(function, |call| call.callee));
        let name =
            (callee.role != Role::Glue && !callee.name.is_empty()).then(|| callee.name.clone());
        Named { name, span: call.map_or(callee.span, |call| call.binding.span) }
    }

    /// Whether a cost can depend on how large a value of this type is.
    fn has_size(&self, ty: TypeId) -> bool {
        let info = &self.program.types[ty];
        self.indices.nesting(ty) > 0
            || matches!(info.shape, Shape::Int | Shape::Text | Shape::Array(_))
            || info.all_fields().any(|field| self.has_size(field))
    }
}

/// The lowest of `count` ranks whose costs, with those of the ranks below, are shown to have no bound.
pub fn first_unpaid(
    program: &Program,
    root: FnId,
    count: usize,
    rank: &dyn Fn(Span) -> Option<usize>,
) -> Option<usize> {
    let is_too_much = |count: usize| {
        let counts = |site| rank(site).is_some_and(|rank| rank < count);
        Some(!has_bound(Variant::new(program, root).with_costs(counts))?)
    };
    let fewest = Inquiry::fewest(count, is_too_much)?;
    (fewest < count || is_too_much(count)?).then_some(fewest - 1)
}

fn has_bound(variant: Variant<'_>) -> Option<bool> {
    let (program, root) = variant.into_program();
    match ghosted(&program, root, Goal::First) {
        Some(copy) => is_typable(&copy.program, copy.function),
        None => is_typable(&program, root),
    }
}

/// Whether `function` has a bound of a usual degree. Having none that is quadratic counts as having
/// none, if higher degrees are too dear to try.
fn is_typable(program: &Program, function: FnId) -> Option<bool> {
    let plan = Search { work: WORK_OF_EXPERIMENT, ..Search::new(Costs::All, false, USUAL_DEGREE) };
    let outcome = plan.run(&mut Inference::new(program), function, &mut |inference, rules| {
        inference.annotation(function, Rules { thorough: true, ..rules })
    });
    match outcome {
        Ok(_) => Some(true),
        Err(stopped) if stopped.cause == Unsolved::Rejected => None,
        Err(stopped) => (stopped.ruled_out >= Some(2)).then_some(false),
    }
}
