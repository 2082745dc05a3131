//! Pays for a call's cost and for the potential on its result apart.
//!
//! A cost-free type of a call is an inequality between the sizes of its arguments and of its result.
//! It stays true for as long as they are in scope, since no size can change: what is read from an
//! array or a reference has none. So an arm can use it, although the call is not made again.

use super::Costs;
use super::deferral::{Deferrals, Origin};
use super::demand::Demand;
use super::derivation::Derivation;
use crate::analysis::lp::{Linear, Solved};
use crate::ir::Var;

impl<'p> Derivation<'_, 'p> {
    /// At the start of an arm of `case`, moves the demand on each deferred result to its arguments.
    pub fn pay_deferred(&mut self, case: Var, demand: &mut Demand) -> Solved<()> {
        let Some(deferrals) = self.deferrals.clone() else { return Ok(()) };
        for &result in deferrals.at(case) {
            let is_of_result = |var| deferrals.whole(var) == result;
            self.spend(demand.len())?;
            if demand.find_variable(&self.inference.indices, is_of_result).is_none() {
                continue;
            }
            if self.is_left_to_arms(result) {
                self.retype(result, &deferrals, demand)?;
            } else {
                let mut moved = self.split_off(demand, is_of_result)?;
                self.retype(result, &deferrals, &mut moved)?;
                demand.extend(moved);
            }
        }
        Ok(())
    }

    /// Whether the arms take all the demand on `result`. A recursive call's own type cannot be
    /// used in part, so it is used either there or where the call is made.
    pub fn is_left_to_arms(&self, result: Var) -> bool {
        let is_own = |callee| self.inference.program.in_same_group(self.id, callee);
        self.rules.costs == Costs::None
            && self.deferrals.as_ref().is_some_and(|deferrals| {
                matches!(deferrals.origin(result), Origin::Call { callee, .. } if is_own(callee))
                    && deferrals.is_deferred(result)
            })
    }

    /// Two unknown amounts that together cover `amount`.
    pub fn split(&mut self, amount: &Linear) -> Solved<(Linear, Linear)> {
        let (first, second) = (self.fresh(), self.fresh());
        let mut both = first.clone();
        both.add(&second);
        self.cover(&both, amount)?;
        Ok((first, second))
    }

    /// Takes any part of each term that mentions a `wanted` variable.
    fn split_off(&mut self, demand: &mut Demand, wanted: impl Fn(Var) -> bool) -> Solved<Demand> {
        let mut moved = Demand::default();
        for (monomial, amount) in std::mem::take(demand).into_terms() {
            if self.inference.indices.find_variable(monomial, &wanted).is_some() {
                let (stays, goes) = self.split(&amount)?;
                demand.add(monomial, stays);
                moved.add(monomial, goes);
            } else {
                demand.add(monomial, amount);
            }
        }
        Ok(moved)
    }

    /// Puts the parts of `result` together again, and goes back through its call at no cost.
    fn retype(
        &mut self,
        result: Var,
        deferrals: &Deferrals<'p>,
        demand: &mut Demand,
    ) -> Solved<()> {
        let is_part = |var| var != result && deferrals.whole(var) == result;
        // A part that is demanded is in scope, so its pattern has matched.
        while let Some(part) = demand.find_variable(&self.inference.indices, is_part)
            && let Origin::Part { source, constructor, fields } = deferrals.origin(part)
        {
            self.unpack(source, constructor, fields, demand)?;
        }
        if let Origin::Call { callee, arguments } = deferrals.origin(result) {
            self.cost_free_call(result, callee, arguments, demand)?;
        }
        self.resolve_forms(demand)
    }
}
