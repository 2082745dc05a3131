//! Loops that go round too often. The fewest recursive calls that still do so show why.

use super::Inquiry;
use crate::analysis::explain::calls::{Call, calls};
use crate::analysis::explain::cause::Cause;
use crate::analysis::explain::variant::Variant;
use crate::base::Span;
use crate::ir::{FnId, Role};
use std::collections::BTreeSet;

impl<'a> Inquiry<'a> {
    /// The calls within the group of `entry`, in the order of the text.
    pub fn recursive_calls(&self, entry: FnId) -> Vec<Call<'a>> {
        let all = self.program.group(entry).flat_map(|member| calls(self.program, member));
        let mut calls: Vec<_> =
            all.filter(|call| self.program.in_same_group(entry, call.callee)).collect();
        calls.sort_by_key(|call| call.binding.span);
        calls
    }

    pub fn without_recursion(&self, entry: FnId, mut variant: Variant<'a>) -> Variant<'a> {
        for call in self.recursive_calls(entry) {
            variant.cut(call.caller, call.binding.var);
        }
        variant
    }

    /// Why `all_rounds`, which counts the rounds of the loop at `entry`, has no bound.
    pub fn endless(&self, entry: FnId, all_rounds: &Variant<'a>) -> Option<Cause> {
        let (mut rounds, mut needed) = (all_rounds.clone(), Vec::new());
        for call in self.recursive_calls(entry) {
            let mut without = rounds.clone();
            without.cut(call.caller, call.binding.var);
            if self.program.function(call.caller).role == Role::Glue
                || self.has_bound(without.clone())?
            {
                needed.push(call);
            } else {
                rounds = without;
            }
        }
        let is_on_cycle = |call: &&Call<'a>| reaches(&needed, call.callee, call.caller, None);
        let cycles: Vec<Call<'a>> = needed.iter().filter(is_on_cycle).cloned().collect();
        let forks: Vec<(&Call<'a>, &Call<'a>)> = (cycles.iter().enumerate())
            .flat_map(|(position, a)| cycles[position + 1..].iter().map(move |b| (a, b)))
            .filter(|(a, b)| {
                a.caller == b.caller && self.program.function(a.caller).role != Role::Glue
            })
            .collect();
        if let Some(&(a, b)) = forks.iter().find(|(a, b)| a.binding.coincides_with(&b.binding)) {
            let overlap = || Some(Cause::Overlap { calls: self.places(a, b)? });
            return self.repeated(entry, &cycles, [a, b]).or_else(overlap);
        }
        match forks.first() {
            Some((a, b)) => Some(Cause::Rivals { calls: self.places(a, b)? }),
            None => self.stalled(entry, &cycles, &rounds, all_rounds),
        }
    }

    fn places(&self, a: &Call<'a>, b: &Call<'a>) -> Option<Vec<Span>> {
        let spans = [a, b].map(|call| call.binding.span);
        spans.iter().all(|&span| self.is_users(a.caller, span)).then(|| spans.to_vec())
    }

    /// Whether the fork is an inner loop that goes round by one call, and recurs by the other.
    fn repeated(&self, entry: FnId, cycles: &[Call<'a>], fork: [&Call<'a>; 2]) -> Option<Cause> {
        let inner = fork[0].caller;
        let goes_round = fork.map(|call| reaches(cycles, call.callee, inner, Some(entry)));
        if inner == entry || goes_round[0] == goes_round[1] {
            return None;
        }
        let call = cycles.iter().find(|call| call.callee == entry)?;
        let head = self.routes.back_from(inner).map(|call| call.callee);
        let head =
            head.take_while(|&earlier| reaches(cycles, inner, earlier, Some(entry))).last()?;
        Some(Cause::Repeated {
            call: self.place(call.caller, call.binding.span),
            by: self.start_of(head),
        })
    }
}

/// Whether `calls` lead from one function to another, without entering the one to avoid.
fn reaches(calls: &[Call<'_>], from: FnId, to: FnId, avoided: Option<FnId>) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(next) = pending.pop() {
        if Some(next) != avoided && seen.insert(next) {
            pending.extend(calls.iter().filter(|call| call.caller == next).map(|call| call.callee));
        }
    }
    seen.contains(&to)
}
