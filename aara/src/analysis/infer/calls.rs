//! (M:App) under (M:Let): the demand after a call, grouped by its factor over the other variables.

use super::demand::Demand;
use super::derivation::Derivation;
use super::{Costs, Rules, Typing, in_order};
use crate::analysis::lp::{Linear, Solved};
use crate::analysis::potential::{Index, Monomial};
use crate::ir::{FnId, Var};
use std::collections::BTreeMap;

type Output = Vec<(Index, Linear)>;

struct Call<'a> {
    callee: FnId,
    arguments: &'a [Var],
    costs: Costs,
    /// Whether it uses the type that is being derived.
    has_own_type: bool,
    /// What is needed before the call, apart from what passes it by.
    before: Demand,
}

impl<'a> Call<'a> {
    fn new(callee: FnId, arguments: &'a [Var], costs: Costs, has_own_type: bool) -> Self {
        Self { callee, arguments, costs, has_own_type, before: Demand::default() }
    }
}

impl Derivation<'_, '_> {
    pub fn call(
        &mut self,
        result: Var,
        callee: FnId,
        arguments: &[Var],
        demand: &mut Demand,
    ) -> Solved<()> {
        let is_recursive = self.inference.program.in_same_group(self.id, callee);
        let has_own_type = is_recursive && !self.is_left_to_arms(result);
        self.apply(result, Call::new(callee, arguments, self.rules.costs, has_own_type), demand)
    }

    /// Goes back through a call whose cost is paid elsewhere.
    pub fn cost_free_call(
        &mut self,
        result: Var,
        callee: FnId,
        arguments: &[Var],
        demand: &mut Demand,
    ) -> Solved<()> {
        let has_own_type = self.is_left_to_arms(result);
        self.apply(result, Call::new(callee, arguments, Costs::None, has_own_type), demand)
    }

    fn apply(&mut self, result: Var, mut call: Call<'_>, demand: &mut Demand) -> Solved<()> {
        let is_recursive = self.inference.program.in_same_group(self.id, call.callee);
        for (rest, mut output) in self.groups(result, call.callee, demand)? {
            let passing = demand.remove(rest);
            output.extend((!passing.is_zero()).then_some((Index::CONSTANT, passing)));
            // The cost is paid once, by the group without a factor. The others only carry
            // potential through the callee, with the degree that their factor leaves.
            let costs = if rest.is_one() { call.costs } else { Costs::None };
            let rules = Rules { costs, degree: self.degree_left(rest), ..self.rules };
            let is_idle = rules.thorough
                && costs == Costs::None
                && output.iter().all(|(index, _)| index.is_constant());
            if rest.is_one() && call.has_own_type && !is_idle {
                self.recursive_call(&mut call, output)?;
            } else if is_recursive && rules == self.rules {
                self.without_own_type(&mut call, rest, output)?;
            } else {
                let output = self.carry_apart(&mut call, rules, output)?;
                self.instantiate(&mut call, rules, rest, output)?;
            }
        }
        demand.extend(call.before);
        Ok(())
    }

    /// Takes the demand on `result`, by its factor over the other variables.
    fn groups(
        &mut self,
        result: Var,
        callee: FnId,
        demand: &mut Demand,
    ) -> Solved<BTreeMap<Monomial, Output>> {
        let mut groups = BTreeMap::from([(Monomial::ONE, Output::new())]);
        for term in self.take(demand, result)? {
            let whole = self.inference.indices.with(term.rest, result, term.index);
            if self.admits(whole) {
                groups.entry(term.rest).or_default().push((term.index, term.amount));
            } else {
                self.forbid(&term.amount)?;
            }
        }
        // That `List.tl xs` returns says that `xs` has a cell, and `|xs| * |ys|` then frees `|ys|`.
        if self.rules.thorough && self.inference.outline.may_fail(callee) {
            for rest in demand.monomials().filter(|&rest| self.degree_left(rest) > 0) {
                groups.entry(rest).or_default();
            }
        }
        Ok(groups)
    }

    /// Lets a cost-free type carry any part of `output`, and gives the rest. A recursion that defers
    /// a call can leave potential on its result only in that way.
    fn carry_apart(
        &mut self,
        call: &mut Call<'_>,
        rules: Rules,
        mut output: Output,
    ) -> Solved<Output> {
        let inference = &mut *self.inference;
        if rules.thorough
            && inference.program.is_recursive(call.callee)
            && inference.outline.defers(call.callee, &inference.indices)
            && inference.effective(call.callee, rules.costs) != Costs::None
        {
            let mut carried = Output::new();
            for (index, amount) in output.iter_mut().filter(|(index, _)| !index.is_constant()) {
                let (with_cost, apart) = self.split(amount)?;
                *amount = with_cost;
                carried.push((*index, apart));
            }
            self.instantiate(call, Rules { costs: Costs::None, ..rules }, Monomial::ONE, carried)?;
        }
        Ok(output)
    }

    /// A cost-free type of the full degree is wanted, as under a factor of degree zero. That one
    /// is still being derived, so one of lower degree must do.
    fn without_own_type(
        &mut self,
        call: &mut Call<'_>,
        rest: Monomial,
        output: Output,
    ) -> Solved<()> {
        let mut lower = Vec::new();
        for (index, amount) in output {
            if self.degree_of(index) < self.rules.degree {
                lower.push((index, amount));
            } else if index.is_constant() {
                call.before.add(rest, amount);
            } else {
                self.forbid(&amount)?;
            }
        }
        self.instantiate_lower(call, rest, lower)
    }

    fn instantiate_lower(
        &mut self,
        call: &mut Call<'_>,
        rest: Monomial,
        mut output: Output,
    ) -> Solved<()> {
        match &mut output[..] {
            [] => {}
            [(Index::CONSTANT, amount)] => call.before.add(rest, std::mem::take(amount)),
            _ => {
                let rules =
                    Rules { costs: Costs::None, degree: self.rules.degree - 1, ..self.rules };
                self.instantiate(call, rules, rest, output)?;
            }
        }
        Ok(())
    }

    /// Resource-polymorphic recursion: the callee's own type, plus a cost-free one of lower degree.
    fn recursive_call(&mut self, call: &mut Call<'_>, output: Output) -> Solved<()> {
        let is_monomorphic = self.rules.univariate && self.rules.costs == Costs::None;
        let mut extra = Vec::new();
        for (index, amount) in output {
            let mut supply = Linear::unknown(self.signatures.output(call.callee, index));
            if supply == amount {
                continue;
            }
            if index.is_constant() || !is_monomorphic && self.degree_of(index) < self.rules.degree {
                let more = self.fresh();
                supply.add(&more);
                extra.push((index, more));
            }
            self.cover(&supply, &amount)?;
        }
        self.instantiate_lower(call, Monomial::ONE, extra)?;
        for (factors, unknown) in self.signatures.inputs(call.callee, self.id) {
            self.pass(call, Monomial::ONE, &factors, &Linear::unknown(unknown))?;
        }
        Ok(())
    }

    /// Copies the callee's summary.
    fn instantiate(
        &mut self,
        call: &mut Call<'_>,
        rules: Rules,
        rest: Monomial,
        mut output: Output,
    ) -> Solved<()> {
        if self.inference.effective(call.callee, rules.costs) == Costs::None {
            match &mut output[..] {
                [] => return Ok(()),
                [(Index::CONSTANT, amount)] if !self.inference.outline.may_fail(call.callee) => {
                    call.before.add(rest, std::mem::take(amount));
                    return Ok(());
                }
                _ => {}
            }
        }
        self.spend(16 + 4 * output.len())?;
        let output = in_order(output);
        let (summary, values) = self.inference.summary_for(call.callee, rules, &output)?;
        let first = self.signatures.fresh(summary.inner);
        for row in &summary.rows {
            let row = row.instantiate(&values, first);
            self.spend(2 * row.work())?;
            self.rows.push(row);
        }
        let mut input = Vec::with_capacity(summary.inputs.len());
        for term in &summary.inputs {
            let amount = term.amount.instantiate(&values, first);
            self.pass(call, rest, &term.factors, &amount)?;
            input.push((term.monomial, amount));
        }
        self.calls.push(Typing { function: call.callee, rules, input, output });
        Ok(())
    }

    /// Demands of the arguments what the callee demands of its parameters.
    fn pass(
        &mut self,
        call: &mut Call<'_>,
        rest: Monomial,
        on_parameters: &[Index],
        amount: &Linear,
    ) -> Solved<()> {
        if amount.is_zero() {
            return Ok(());
        }
        self.demand(&mut call.before, rest, (call.arguments, on_parameters), amount)
    }
}
