//! Resource-annotated types, by automatic amortized resource analysis.
//!
//! Inference runs backwards: from the potential demanded after an expression it computes what is
//! demanded before. Each recursive group is derived once per [`Query`] and reduced to a small
//! [`Summary`], so the work is linear in the program and not in its call tree.

mod apart;
mod calls;
mod cases;
mod claim;
mod constraints;
mod deferral;
mod demand;
mod derivation;
mod ledger;
mod naturals;
mod objective;
mod outline;
mod summary;

use crate::analysis::lp::{Linear, Solved, Unsolved, minimise};
use crate::analysis::potential::{Combination, Index, Indices, Measure, Monomial};
use crate::base::Rational;
use crate::ir::{FnId, Function, Program};
use ledger::{Bill, Ledger};
use outline::Outline;
use std::collections::BTreeMap;
use std::rc::Rc;
use summary::Summary;

pub use claim::{Claim, Typing};
pub use constraints::Constraints;

/// Which ticks count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Costs {
    /// The cost-free metric.
    None,
    All,
}

/// The type system to derive in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rules {
    pub costs: Costs,
    pub degree: usize,
    pub univariate: bool,
    /// Whether to count all of a type's constructors alike.
    pub coarse: bool,
    /// Whether to use the rules that are seldom needed and make every problem larger. The degree is
    /// then that of the polynomial in sizes, however deep the data nests; a call's cost and result
    /// can be paid apart; a callee that can fail frees potential under any factor; and leaves are
    /// counted where no other count gives their number.
    pub thorough: bool,
}

impl Rules {
    /// What counts against [`Self::degree`].
    #[inline(always)]
    pub fn degree_of(self, measure: Measure) -> usize {
        if self.thorough { measure.width } else { measure.degree }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Query {
    rules: Rules,
    /// The indices of the result that may be demanded, ascending; the first is the constant.
    outputs: Vec<Index>,
}

/// The outcome of a derivation, and the work that it took.
type Attempt = (Solved<Rc<Summary>>, Bill);

/// The constraints on a function's input annotation, for a fixed output annotation.
pub struct Problem {
    pub inputs: Vec<(Monomial, Linear)>,
    pub rows: Vec<Linear>,
    pub unknowns: usize,
}

pub struct Inference<'p> {
    pub program: &'p Program,
    pub indices: Indices<'p>,
    summaries: Vec<BTreeMap<Query, Attempt>>,
    outline: Outline<'p>,
    ledger: Ledger,
    /// Which functions match on a type for which the coarse theory has fewer indices.
    pub has_choices: Vec<bool>,
    /// How many derivations are waiting for a callee's.
    depth: usize,
}

impl<'p> Inference<'p> {
    pub fn new(program: &'p Program) -> Self {
        let indices = Indices::new(&program.types);
        let has_choice = |function: &Function| {
            function.variables.iter().any(|variable| indices.has_choice(variable.ty))
        };
        let has_choices = program.transitively(has_choice, |all, one| *all |= one);
        let summaries = vec![BTreeMap::new(); program.functions.len()];
        Self {
            program,
            indices,
            has_choices,
            summaries,
            outline: Outline::new(program),
            ledger: Ledger::new(program.recursion.members.len()),
            depth: 0,
        }
    }

    /// Starts a search. It may do this much work itself, and as much on each recursive group.
    pub fn allow(&mut self, work: usize) {
        self.ledger.start_search(work, &mut self.indices.budget);
    }

    /// Whether [`Rules::thorough`] can make a difference to `function`.
    pub fn may_gain(&self, function: FnId) -> bool {
        self.outline.may_gain(function, &self.indices)
    }

    /// What `function` needs under `rules` to leave `output` on its result.
    pub fn problem(
        &mut self,
        function: FnId,
        rules: Rules,
        output: &[(Index, Rational)],
    ) -> Solved<Problem> {
        let demanded =
            output.iter().map(|(index, amount)| (*index, Linear::constant(amount.clone())));
        let (summary, values) = self.summary_for(function, rules, &in_order(demanded.collect()))?;
        let instantiate = |linear: &Linear| linear.instantiate(&values, 1);
        Ok(Problem {
            inputs: summary
                .inputs
                .iter()
                .map(|input| (input.monomial, instantiate(&input.amount)))
                .collect(),
            rows: summary.rows.iter().map(instantiate).collect(),
            unknowns: 1 + summary.inner,
        })
    }

    /// The least input annotation that solves `problem`.
    pub fn solve(&mut self, problem: &Problem) -> Solved<Combination<Monomial>> {
        self.solve_ranked(problem, &|indices, monomial| indices.total_measure(monomial).degree)
    }

    /// The solution with the least on the monomials of the highest `rank`, then of the next.
    pub fn solve_ranked(
        &mut self,
        problem: &Problem,
        rank: &dyn Fn(&Indices<'_>, Monomial) -> usize,
    ) -> Solved<Combination<Monomial>> {
        let objectives = objective::objectives(&self.indices, &problem.inputs, rank);
        let solution =
            minimise(&problem.rows, problem.unknowns, objectives, &mut self.indices.budget)?;
        let values =
            problem.inputs.iter().map(|(monomial, amount)| (*monomial, solution.value(amount)));
        Ok(values.filter(|(_, value)| !value.is_zero()).collect())
    }

    /// The least input annotation that pays for `function`.
    pub fn annotation(&mut self, function: FnId, rules: Rules) -> Solved<Combination<Monomial>> {
        let problem = self.problem(function, rules, &[])?;
        self.solve(&problem)
    }

    /// The constraints that the summary for these `outputs` is made from.
    pub fn constraints(
        &mut self,
        function: FnId,
        rules: Rules,
        outputs: Vec<Index>,
    ) -> Solved<Constraints> {
        let query = self.query(function, rules, outputs);
        constraints::derive(self, function, &query)
    }

    fn query(&self, function: FnId, rules: Rules, outputs: Vec<Index>) -> Query {
        Query { rules: Rules { costs: self.effective(function, rules.costs), ..rules }, outputs }
    }

    /// A summary that covers `output`, which is [`in_order`], and the values of its leading unknowns.
    fn summary_for(
        &mut self,
        function: FnId,
        rules: Rules,
        output: &[(Index, Linear)],
    ) -> Solved<(Rc<Summary>, Vec<Linear>)> {
        let (outputs, mut values): (Vec<Index>, Vec<Linear>) = output.iter().cloned().unzip();
        values.insert(0, Linear::unknown(0));
        let query = self.query(function, rules, outputs);
        Ok((self.summary(function, query)?, values))
    }

    fn summary(&mut self, function: FnId, query: Query) -> Solved<Rc<Summary>> {
        let Some((known, bill)) = self.summaries[function.at()].get(&query).cloned() else {
            let bill = self.ledger.new_bill(self.program.recursion.of[function.at()]);
            self.ledger.record(bill)?;
            return self.derive(function, query, bill);
        };
        self.ledger.record(bill)?;
        if matches!(known, Err(Unsolved::Exhausted)) {
            self.ledger.foresee(bill, &mut self.indices.budget)?;
            return self.derive(function, query, bill);
        }
        self.ledger.charge(bill, &mut self.indices.budget)?;
        known
    }

    fn derive(&mut self, function: FnId, query: Query, bill: Bill) -> Solved<Rc<Summary>> {
        // This many derivations, however deeply nested their bodies, fit the stack.
        const MOST_DEPTH: usize = 40_000;
        let (depth, arity) = (self.depth, self.program.function(function).arity);
        self.depth += 2;
        self.ledger.open(bill, &mut self.indices.budget);
        let constraints = match depth {
            ..=MOST_DEPTH => constraints::derive(self, function, &query),
            _ => Err(Unsolved::Exhausted),
        };
        let derived = constraints.and_then(|all| Summary::new(all, arity, &mut self.indices));
        let derived = derived.map(Rc::new);
        self.ledger.close(matches!(derived, Err(Unsolved::Exhausted)), &mut self.indices.budget);
        self.depth = depth;
        self.summaries[function.at()].insert(query, (derived.clone(), bill));
        derived
    }

    /// `costs`, or none if `function` can reach no tick, so that such summaries are shared.
    fn effective(&self, function: FnId, costs: Costs) -> Costs {
        if self.outline.has_costs(function) { costs } else { Costs::None }
    }
}

/// An annotation of a result as a [`Query`] lists it: ascending, from the constant.
fn in_order<T: Default>(mut output: Vec<(Index, T)>) -> Vec<(Index, T)> {
    output.sort_by_key(|(index, _)| index.0);
    if !matches!(output[..], [(Index::CONSTANT, _), ..]) {
        output.insert(0, (Index::CONSTANT, T::default()));
    }
    output
}

#[cfg(all(test, feature = "api"))]
mod tests;
