//! A function's bounds. None need be best on all arguments, so each evaluation takes the least.

use super::compare::is_evidently_at_most;
use super::{Bound, ClosedForm, Quantity, Size};
use crate::base::Rational;
use crate::base::random::Random;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub struct Bounds {
    /// The one that is shown comes first.
    all: Vec<Bound>,
    sizes: Vec<Size>,
}

/// A bound, and whether it meets the function's contract. Without a contract, all do.
pub(super) struct Candidate {
    pub bound: Bound,
    pub meets: bool,
}

impl Bounds {
    /// `anchor` is the candidate whose sizes are to be the function's, whatever the others are in.
    pub(super) fn new(mut candidates: Vec<Candidate>, anchor: Option<usize>) -> Option<Self> {
        let anchored = anchor.map(|anchor| candidates[anchor].bound.closed.sizes());
        let preference = |&position: &usize| {
            let Candidate { bound, meets } = &candidates[position];
            let fits = anchored.as_ref().is_none_or(|sizes| is_over(&bound.closed, sizes));
            // Values compare only in the same sizes. Otherwise, what was found first is the least.
            let (growth, is_numeric, value) = bound.closed.at_scale();
            (!fits, !meets, growth, is_numeric, anchor.map(|anchor| (value, position != anchor)))
        };
        let shown = match candidates.len() {
            1 => 0,
            count => (0..count).min_by_key(preference)?,
        };
        candidates[..=shown].rotate_right(1);
        let mut all: Vec<Bound> = candidates.into_iter().map(|candidate| candidate.bound).collect();
        // An annotation can be far below its formula. So one that a program may always have had
        // stays, unless another has the very same.
        remove_needless(&mut all, |own, other| match own.is_usual() {
            true => other.is_usual() && own.exact.terms == other.exact.terms,
            false => seems_at_most(&other.closed, &own.closed),
        });
        let sizes = anchored.unwrap_or_else(|| all[0].closed.sizes());
        Some(Self { all, sizes })
    }

    /// Of those over [`Self::sizes`] that meet the contract, the best for large inputs.
    pub fn shown(&self) -> &Bound {
        &self.all[0]
    }

    pub fn all(&self) -> &[Bound] {
        &self.all
    }

    /// What `BOUND.at` takes a value for.
    pub fn sizes(&self) -> &[Size] {
        &self.sizes
    }

    /// The formula that is shown, and then each that may be lower somewhere.
    pub fn distinct(&self) -> Vec<&ClosedForm> {
        without_higher(self.all.iter().map(|bound| &bound.closed).collect())
    }

    /// The formulas that `BOUND.at` takes the least of, the one that is shown first.
    pub fn formulas(&self) -> Vec<&ClosedForm> {
        let all = self.all.iter().map(|bound| &bound.closed);
        without_higher(all.filter(|formula| is_over(formula, &self.sizes)).collect())
    }

    /// What `BOUND.at` gives for these values of [`Self::sizes`].
    pub fn at(&self, values: &[Rational]) -> Rational {
        let given: BTreeMap<&Size, &Rational> = self.sizes.iter().zip(values).collect();
        let all = self.formulas().into_iter().map(|f| f.evaluate(&|size| given[size].clone()));
        all.min().expect("the formula that is shown is among them")
    }

    /// The one that grows slowest, whatever its sizes.
    pub fn best(&self) -> &Bound {
        self.all.iter().min_by_key(|bound| bound.closed.growth()).unwrap_or(self.shown())
    }
}

/// Removes each but the first that another, which stays, makes needless.
pub(super) fn remove_needless<T>(all: &mut Vec<T>, is_needless_beside: impl Fn(&T, &T) -> bool) {
    for position in (1..all.len()).rev() {
        let mut others = (0..all.len()).filter(|&other| other != position);
        if others.any(|other| is_needless_beside(&all[position], &all[other])) {
            all.remove(position);
        }
    }
}

fn without_higher(mut formulas: Vec<&ClosedForm>) -> Vec<&ClosedForm> {
    remove_needless(&mut formulas, |own, other| is_evidently_at_most(other, own));
    formulas
}

/// Whether `low <= high` on a sample of arguments. It only decides which bounds are worth keeping,
/// so it needs no proof.
fn seems_at_most(low: &ClosedForm, high: &ClosedForm) -> bool {
    const SAMPLES: usize = 48;
    const VALUES: [i64; 7] = [0, 1, 3, 10, 100, 3_000, 1_000_000];
    let (quantities, mut random) = (&low.quantities() | &high.quantities(), Random::new(0));
    let holds_at_one = |_| {
        let mut draw = |quantity: &Quantity| {
            let sign = if quantity.is_signed() && random.below(3) == 0 { -1 } else { 1 };
            Rational::from(sign * VALUES[random.below(VALUES.len())])
        };
        let point: BTreeMap<&Quantity, Rational> =
            quantities.iter().map(|&q| (q, draw(q))).collect();
        let value = |size: &Size| size.evaluate(&|quantity| point[quantity].clone());
        low.evaluate(&value) <= high.evaluate(&value)
    };
    is_evidently_at_most(low, high) || (0..SAMPLES).all(holds_at_one)
}

fn is_over(formula: &ClosedForm, sizes: &[Size]) -> bool {
    formula.sizes().iter().all(|size| sizes.contains(size))
}
