//! The dual simplex method. No objective has a negative coefficient, so setting every unknown to
//! zero is optimal if it is feasible, and no first phase is needed.

use super::{Linear, Solved, Unknown, Unsolved};
use crate::base::Rational;
use crate::base::budget::Budget;
use std::cmp::Ordering;

/// Values for the unknowns. There is no way to get one but through [`Solution::checked`].
#[derive(Debug)]
pub struct Solution(Vec<Rational>);

impl Solution {
    /// Checks `values` against every row, trusting nothing about where they came from.
    pub(super) fn checked(values: Vec<Rational>, rows: &[Linear]) -> Solved<Self> {
        let holds = values[0].is_one()
            && !values.iter().any(Rational::is_negative)
            && rows.iter().all(|row| !row.evaluate(&values).is_negative());
        if holds { Ok(Self(values)) } else { Err(Unsolved::Rejected) }
    }

    pub fn value(&self, expression: &Linear) -> Rational {
        expression.evaluate(&self.0)
    }
}

/// Minimises the first objective, then among its optima the second, and so on.
pub fn minimise(
    rows: &[Linear],
    unknowns: usize,
    objectives: Vec<Linear>,
    budget: &mut Budget,
) -> Solved<Solution> {
    // Each row starts as the definition of a slack unknown.
    let basic = (unknowns..).zip(rows.iter().cloned()).collect();
    let mut dictionary = Dictionary { basic, objectives };
    let mut pivots = 0;
    while let Some(row) = dictionary.leaving(pivots > 2 * rows.len()) {
        let entering = dictionary.entering(row).ok_or(Unsolved::Infeasible)?;
        dictionary.pivot(row, entering, budget)?;
        pivots += 1;
    }
    let mut values = vec![Rational::ZERO; unknowns];
    values[0] = Rational::ONE;
    for (unknown, definition) in dictionary.basic.iter().filter(|(unknown, _)| *unknown < unknowns)
    {
        values[*unknown] = definition.coefficient(0).cloned().unwrap_or_default();
    }
    Solution::checked(values, rows)
}

/// The basic unknowns and the objectives, in terms of the other unknowns, which are zero.
struct Dictionary {
    basic: Vec<(Unknown, Linear)>,
    objectives: Vec<Linear>,
}

impl Dictionary {
    /// A basic unknown that is negative: the one with the shortest row, or by Bland's rule, which
    /// is slower but cannot cycle.
    fn leaving(&self, bland: bool) -> Option<usize> {
        let mut best: Option<(usize, usize)> = None;
        for (row, (unknown, definition)) in self.basic.iter().enumerate() {
            let rank = if bland { *unknown } else { definition.terms().len() };
            if matches!(definition.terms(), [(0, value), ..] if value.is_negative())
                && best.is_none_or(|(_, least)| rank < least)
            {
                best = Some((row, rank));
            }
        }
        best.map(|(row, _)| row)
    }

    /// The unknown that repairs `row` at the least cost; the first of those that tie.
    fn entering(&self, row: usize) -> Option<Unknown> {
        let price = |objective: &Linear, (unknown, gain): &(Unknown, Rational)| {
            objective.coefficient(*unknown).map_or(Rational::ZERO, |cost| cost / gain)
        };
        let helpful = self.basic[row].1.terms().iter().filter(|(_, gain)| gain.is_positive());
        let cheapest = helpful.min_by(|a, b| {
            let mut orders = self
                .objectives
                .iter()
                .map(|objective| price(objective, a).cmp(&price(objective, b)));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        cheapest.map(|(unknown, _)| *unknown)
    }

    fn pivot(&mut self, row: usize, entering: Unknown, budget: &mut Budget) -> Solved<()> {
        let (leaving, mut equation) = std::mem::take(&mut self.basic[row]);
        equation.add_term(leaving, Rational::MINUS_ONE);
        let gain = equation.remove(entering).ok_or(Unsolved::Rejected)?;
        let definition = equation.scaled(&(&Rational::MINUS_ONE / &gain));
        budget.spend(self.basic.len() + definition.work() * self.objectives.len())?;
        for other in self.basic.iter_mut().map(|(_, other)| other).chain(&mut self.objectives) {
            if let Some(factor) = other.remove(entering) {
                budget.spend(2 * (other.work() + definition.work()))?;
                *other = other.plus(&factor, &definition);
            }
        }
        self.basic[row] = (entering, definition);
        Ok(())
    }
}
