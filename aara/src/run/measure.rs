//! Bounds on the interpreter's values, straight from the definition of a base polynomial.

use crate::analysis::bound::ClosedForm;
use crate::analysis::potential::{ResourcePolynomial, Selection};
use crate::base::Rational;
use crate::base::budget::{Budget, Exhausted};
use crate::base::graph::Components;
use crate::ir::{TypeId, Types};
use crate::run::interpret::Value;

/// A call's arguments, ready to be measured.
pub struct Arguments<'a> {
    types: &'a Types,
    groups: &'a Components,
    values: &'a [Value],
    parameters: &'a [TypeId],
    /// Sharing can make a small value stand for an enormous one.
    budget: Budget,
}

impl<'a> Arguments<'a> {
    pub fn new(
        values: &'a [Value],
        parameters: &'a [TypeId],
        types: &'a Types,
        groups: &'a Components,
    ) -> Self {
        Self { types, groups, values, parameters, budget: Budget { left: 100_000_000 } }
    }

    pub fn exact(&mut self, polynomial: &ResourcePolynomial) -> Result<Rational, Exhausted> {
        let mut sum = Rational::ZERO;
        for (factors, coefficient) in &polynomial.terms {
            let mut term = coefficient.clone();
            for (parameter, selection) in factors {
                term = &term
                    * &self.count(
                        &self.values[*parameter],
                        self.parameters[*parameter],
                        selection,
                    )?;
            }
            sum += &term;
        }
        Ok(sum)
    }

    /// The value of each size that `closed` mentions.
    pub fn sizes(&mut self, closed: &ClosedForm) -> Result<Vec<Rational>, Exhausted> {
        let places = closed.sizes.iter().map(|size| &size.place);
        places
            .map(|place| {
                self.count(
                    &self.values[place.parameter],
                    self.parameters[place.parameter],
                    &place.selection(),
                )
            })
            .collect()
    }

    fn count(
        &mut self,
        value: &Value,
        ty: TypeId,
        Selection(picks): &Selection,
    ) -> Result<Rational, Exhausted> {
        if let Value::Nat(n) = value {
            return Ok(Rational::binomial(&(*n).into(), picks.len()));
        }
        // `ways[k]` counts the selections of the first `k` picks among the constructors seen.
        let mut ways = vec![Rational::ZERO; picks.len() + 1];
        ways[0] = Rational::ONE;
        let mut pending = vec![(value, ty)];
        while let Some((value, ty)) = pending.pop() {
            self.budget.spend(1 + picks.len())?;
            let fields = self.types.fields(ty, value.constructor());
            for (k, pick) in picks.iter().enumerate().rev() {
                if pick.ty == ty
                    && pick.choice.selects(ty, value.constructor(), self.types, self.groups)
                {
                    let mut more = ways[k].clone();
                    for (field, inner) in &pick.payload {
                        more =
                            &more * &self.count(&value.fields()[*field], fields[*field], inner)?;
                    }
                    ways[k + 1] += &more;
                }
            }
            let parts = value.fields().iter().zip(fields.iter().copied()).rev();
            pending.extend(
                parts.filter(|(_, field)| self.groups.of[field.at()] == self.groups.of[ty.at()]),
            );
        }
        Ok(ways.swap_remove(picks.len()))
    }
}
