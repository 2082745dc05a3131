//! (M:App) under (M:Let): the demand after a call, grouped by its factor over the other variables.

use super::demand::Demand;
use super::derivation::Derivation;
use super::{Costs, Rules, Typing, in_order};
use crate::analysis::lp::{Linear, Solved};
use crate::analysis::potential::{Index, Monomial};
use crate::base::Span;
use crate::ir::{FnId, Var};
use std::collections::BTreeMap;

type Output = Vec<(Index, Linear)>;

struct Call<'a> {
    callee: FnId,
    arguments: &'a [Var],
    /// What is needed before the call, apart from what passes it by.
    before: Demand,
}

impl Derivation<'_, '_> {
    pub fn call(
        &mut self,
        result: Var,
        callee: FnId,
        arguments: &[Var],
        span: Span,
        demand: &mut Demand,
    ) -> Solved<()> {
        let mut groups: BTreeMap<Monomial, Output> =
            BTreeMap::from_iter([(Monomial::ONE, Vec::new())]);
        for term in self.take(demand, result)? {
            let whole = self.inference.indices.with(term.rest, result, term.index);
            if self.admits(whole) {
                groups.entry(term.rest).or_default().push((term.index, term.amount));
            } else {
                self.forbid(&term.amount)?;
            }
        }
        let is_recursive = self.inference.program.in_same_group(self.id, callee);
        let mut call = Call { callee, arguments, before: Demand::default() };
        for (rest, mut output) in groups {
            let passing = demand.remove(rest);
            output.extend((!passing.is_zero()).then_some((Index::CONSTANT, passing)));
            let mut rules = self.rules;
            if rest.is_one() && is_recursive {
                self.recursive_call(&mut call, output)?;
                continue;
            }
            if !rest.is_one() {
                // The cost is paid once, by the group without a factor. The others only carry
                // potential through the callee, with the degree that their factor leaves.
                rules.costs = Costs::None;
                rules.degree -= self.inference.indices.total_measure(rest).degree;
            } else if rules.costs.singles_out(span, self.function.role) {
                rules.costs = Costs::All;
            }
            if is_recursive && rules == self.rules {
                self.under_a_tag(&mut call, rest, output)?;
            } else {
                self.instantiate(&mut call, rules, rest, output)?;
            }
        }
        for (monomial, amount) in call.before.into_terms() {
            demand.add(monomial, amount);
        }
        Ok(())
    }

    /// A factor of degree zero leaves the degree as it is, and that type is still being derived.
    fn under_a_tag(&mut self, call: &mut Call<'_>, rest: Monomial, output: Output) -> Solved<()> {
        let mut lower = Vec::new();
        for (index, amount) in output {
            if self.inference.indices.measure(index).degree < self.rules.degree {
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
            if index.is_constant()
                || !is_monomorphic
                    && self.inference.indices.measure(index).degree < self.rules.degree
            {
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
                [(Index::CONSTANT, amount)] if !self.inference.may_fail[call.callee.at()] => {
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
