//! Boils a function's constraints down to what a caller needs.

use super::constraints::Constraints;
use crate::analysis::lp::{Linear, Solved, Unknown, project};
use crate::analysis::potential::{Index, Indices, Monomial};
use crate::base::Rational;
use std::rc::Rc;

/// All the annotated types of a function. Its unknowns are the constant, then the amounts demanded
/// of the result in the order of the query, then `inner` others.
pub struct Summary {
    pub inputs: Vec<Input>,
    pub rows: Vec<Linear>,
    pub inner: usize,
}

pub struct Input {
    pub monomial: Monomial,
    /// The monomial's index on each parameter.
    pub factors: Rc<[Index]>,
    /// Never negative.
    pub amount: Linear,
}

impl Summary {
    pub(super) fn new(
        constraints: Constraints,
        arity: usize,
        indices: &mut Indices<'_>,
    ) -> Solved<Self> {
        let Constraints { own, mut rows, unknowns, .. } = constraints;
        let (leading, first_input) = (1 + own.output.len(), unknowns - own.input.len());
        let input = |(monomial, amount)| Input {
            monomial,
            factors: indices.on_parameters(monomial, arity),
            amount,
        };
        let mut inputs: Vec<Input> = own.input.into_iter().map(input).collect();
        let mut kept = vec![false; unknowns];
        kept[..leading].fill(true);
        kept[first_input..].fill(true);
        let used = compact(&mut rows, &mut inputs, &kept);
        let kept: Vec<bool> = used.iter().map(|&unknown| kept[unknown]).collect();
        let mut rows = project(rows, &kept, &mut indices.budget)?;
        solve_for_inputs(&mut rows, &mut inputs, kept.len());
        let is_leading: Vec<bool> = (0..kept.len()).map(|unknown| unknown < leading).collect();
        let inner = compact(&mut rows, &mut inputs, &is_leading).len() - leading;
        Ok(Self { inputs, rows, inner })
    }
}

/// An input in no row is not needed, and one whose only row gives its least value is that value.
/// Most calls then add no unknown and no row to their caller.
fn solve_for_inputs(rows: &mut Vec<Linear>, inputs: &mut Vec<Input>, unknowns: usize) {
    let mut uses = vec![(0, 0); unknowns];
    for (position, row) in rows.iter().enumerate() {
        for (unknown, _) in row.terms() {
            uses[*unknown] = (uses[*unknown].0 + 1, position);
        }
    }
    inputs.retain_mut(|input| {
        let unknown = input.amount.terms()[0].0;
        let (count, position) = uses[unknown];
        if count == 1 && rows[position].has_one_positive_term() {
            let mut row = std::mem::take(&mut rows[position]);
            let own = row.remove(unknown).unwrap_or(Rational::ONE);
            input.amount = row.scaled(&(&Rational::MINUS_ONE / &own));
        }
        count > 0
    });
    rows.retain(|row| !row.is_zero());
}

/// Numbers the unknowns that occur or are `kept` from zero, in order; gives their old numbers.
fn compact(rows: &mut [Linear], inputs: &mut [Input], kept: &[bool]) -> Vec<Unknown> {
    let mut all: Vec<&mut Linear> =
        rows.iter_mut().chain(inputs.iter_mut().map(|input| &mut input.amount)).collect();
    let mut occurs = kept.to_vec();
    for linear in &all {
        for (unknown, _) in linear.terms() {
            occurs[*unknown] = true;
        }
    }
    let (mut old, mut new) = (Vec::new(), vec![0; kept.len()]);
    for unknown in 0..kept.len() {
        if occurs[unknown] {
            new[unknown] = old.len();
            old.push(unknown);
        }
    }
    all.iter_mut().for_each(|linear| linear.renumber(&new));
    old
}
