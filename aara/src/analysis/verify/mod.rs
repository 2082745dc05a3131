//! A second opinion on annotated types, which trusts neither elimination nor any solver.
//!
//! A type holds if the function's own constraints, before elimination, have a solution at it. The
//! callees' summaries among those constraints are only hints: the solution gives each call a type,
//! and that is confirmed in the same way. Every such type is of an earlier recursive group, or of
//! the same one at a lower degree or with fewer costs, so the argument is well founded.

mod estimate;
mod mixture;
mod witness;

use crate::analysis::infer::{Claim, Constraints, Inference, Rules, Typing};
use crate::analysis::lp::{Linear, minimise};
use crate::analysis::potential::Index;
use crate::base::Rational;
use crate::base::budget::Budget;
use crate::ir::{FnId, Program};
use std::collections::{BTreeMap, BTreeSet};
use witness::Witness;

/// The function whose constraints have no solution at the type that it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refuted(pub FnId);

/// How much has been checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Linear programs that were solved.
    pub programs: usize,
    /// Those of them that were left to the exact solver.
    pub fallbacks: usize,
    /// Their rows.
    pub rows: usize,
}

/// What types with the same constraints have in common. Callers come last in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    group: usize,
    rules: Rules,
    function: FnId,
    outputs: Vec<Index>,
}

pub struct Verifier<'p> {
    inference: Inference<'p>,
    confirmed: BTreeSet<Typing<Rational>>,
    pub tally: Tally,
}

impl<'p> Verifier<'p> {
    pub fn new(program: &'p Program) -> Self {
        let inference = Inference::new(program);
        Self { inference, confirmed: BTreeSet::new(), tally: Tally::default() }
    }

    /// Confirms `claim`, and all the types of callees that it needs.
    pub fn confirm(&mut self, claim: &Claim) -> Result<(), Refuted> {
        // These derivations have all been made once within the limit on work.
        self.inference.allow(usize::MAX);
        let mut pending = BTreeMap::new();
        let mut checked = Vec::new();
        let root = claim.intern(&mut self.inference.indices);
        self.postpone(root, &mut pending);
        while let Some((Kind { function, rules, outputs, .. }, typings)) = pending.pop_last() {
            let constraints = self.inference.constraints(function, rules, outputs);
            let constraints = constraints.map_err(|_| Refuted(function))?;
            for typing in mixture::extremes(typings) {
                for call in self.check(&typing, &constraints).ok_or(Refuted(function))? {
                    self.postpone(call, &mut pending);
                }
                checked.push(typing);
            }
        }
        self.confirmed.extend(checked);
        Ok(())
    }

    fn postpone(
        &self,
        typing: Typing<Rational>,
        pending: &mut BTreeMap<Kind, BTreeSet<Typing<Rational>>>,
    ) {
        if !self.confirmed.contains(&typing) {
            let kind = Kind {
                group: self.inference.program.recursion.of[typing.function.at()],
                rules: typing.rules,
                function: typing.function,
                outputs: typing.output.iter().map(|(index, _)| *index).collect(),
            };
            pending.entry(kind).or_default().insert(typing);
        }
    }

    /// The types of the calls in a solution of `constraints` at `typing`, if there is one.
    fn check(
        &mut self,
        typing: &Typing<Rational>,
        constraints: &Constraints,
    ) -> Option<Vec<Typing<Rational>>> {
        let mut spare = BTreeMap::<_, Linear>::new();
        for (monomial, brought) in &typing.input {
            spare.entry(monomial).or_default().add_term(0, brought.clone());
        }
        for (monomial, needed) in &constraints.own.input {
            spare.entry(monomial).or_default().add(&Linear::ZERO.minus(needed));
        }
        let mut rows = constraints.rows.clone();
        rows.extend(spare.into_values());
        for ((_, left), (_, promised)) in constraints.own.output.iter().zip(&typing.output) {
            rows.push(left.minus(&Linear::constant(promised.clone())));
        }
        let witness = self.solve(&rows, constraints.unknowns)?;
        Some(constraints.calls.iter().map(|call| witness.typing(call)).collect())
    }

    /// A solution of `rows`. Only the exact solver is believed when it says that there is none.
    fn solve(&mut self, rows: &[Linear], unknowns: usize) -> Option<Witness> {
        self.tally.programs += 1;
        self.tally.rows += rows.len();
        let estimated = estimate::solution(rows, unknowns);
        estimated.and_then(|values| Witness::checked(values, rows)).or_else(|| {
            self.tally.fallbacks += 1;
            solve_exactly(rows, unknowns)
        })
    }
}

/// A solution of `rows`, from the exact solver.
fn solve_exactly(rows: &[Linear], unknowns: usize) -> Option<Witness> {
    let mut total = Linear::ZERO;
    (1..unknowns).for_each(|unknown| total.add_term(unknown, Rational::ONE));
    let solution = minimise(rows, unknowns, vec![total], &mut Budget::unlimited()).ok()?;
    let values = (0..unknowns).map(|unknown| solution.value(&Linear::unknown(unknown)).big());
    Witness::checked(values.collect(), rows)
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.programs += other.programs;
        self.fallbacks += other.fallbacks;
        self.rows += other.rows;
    }
}
