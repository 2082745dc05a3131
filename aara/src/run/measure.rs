//! Bounds on the interpreter's values, straight from the definition of a base polynomial.

use crate::analysis::bound::{Bound, Bounds, ClosedForm, picks_of_length};
use crate::analysis::potential::Selection;
use crate::base::Rational;
use crate::base::budget::{Budget, Exhausted};
use crate::base::graph::Components;
use crate::ir::{TypeId, Types};
use crate::run::interpret::Value;
use std::collections::BTreeMap;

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

    /// The least of a function's bounds on these arguments.
    pub fn least(&mut self, bounds: &Bounds) -> Result<Rational, Exhausted> {
        let values: Vec<_> = bounds.all().iter().map(|bound| self.exact(bound)).collect();
        values.into_iter().flatten().min().ok_or(Exhausted)
    }

    /// The value of each size that `BOUND.at` takes.
    pub fn sizes(&mut self, bounds: &Bounds) -> Result<Vec<Rational>, Exhausted> {
        bounds.sizes().iter().map(|size| self.evaluate(&ClosedForm::of(size.clone()))).collect()
    }

    fn exact(&mut self, bound: &Bound) -> Result<Rational, Exhausted> {
        let mut sum = Rational::ZERO;
        for (factors, coefficient) in &bound.exact.terms {
            let mut term = coefficient.clone();
            for (parameter, selection) in factors {
                let factor = match parameter.checked_sub(self.values.len()) {
                    Some(ghost) => {
                        Rational::binomial(&self.evaluate(&bound.ghosts[ghost])?, selection.0.len())
                    }
                    None => self.select(*parameter, selection)?,
                };
                term = &term * &factor;
            }
            sum += &term;
        }
        Ok(sum)
    }

    fn evaluate(&mut self, formula: &ClosedForm) -> Result<Rational, Exhausted> {
        let mut values = BTreeMap::new();
        for quantity in formula.quantities() {
            let place = &quantity.place;
            values.insert(quantity, self.select(place.parameter, &place.selection())?);
        }
        Ok(formula.evaluate(&|size| size.evaluate(&|quantity| values[quantity].clone())))
    }

    fn select(&mut self, parameter: usize, selection: &Selection) -> Result<Rational, Exhausted> {
        self.count(&self.values[parameter], self.parameters[parameter], selection)
    }

    fn count(
        &mut self,
        value: &Value,
        ty: TypeId,
        Selection(picks): &Selection,
    ) -> Result<Rational, Exhausted> {
        match (value, value.length()) {
            (Value::Int(n), _) => return Ok((*n).into()),
            (Value::Nat(n), _) => return Ok(Rational::binomial(&(*n).into(), picks.len())),
            (_, Some(length)) => {
                return Ok(Rational::binomial(&length.into(), picks_of_length(picks)));
            }
            _ => {}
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
