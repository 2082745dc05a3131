//! A function's bounds. None need be best on all arguments, so each evaluation takes the least.

use super::compare::is_evidently_at_most;
use super::{Bound, ClosedForm, Size};
use crate::base::Rational;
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
            (!fits, !meets, bound.closed.at_scale(), Some(position) != anchor)
        };
        let shown = match candidates.len() {
            1 => 0,
            count => (0..count).min_by_key(preference)?,
        };
        candidates[..=shown].rotate_right(1);
        let mut all: Vec<Bound> = Vec::new();
        for Candidate { bound, .. } in candidates {
            // A plain annotation sees more of the arguments' shape than its formula does.
            let adds_nothing = |kept: &Bound| {
                is_evidently_at_most(&kept.closed, &bound.closed)
                    && (!bound.is_plain() || kept.exact.terms == bound.exact.terms)
            };
            if !all.iter().any(adds_nothing) {
                all.push(bound);
            }
        }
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
        let mut distinct: Vec<&ClosedForm> = Vec::new();
        for Bound { closed, .. } in &self.all {
            if !distinct.iter().any(|kept| is_evidently_at_most(kept, closed)) {
                distinct.push(closed);
            }
        }
        distinct
    }

    /// The formulas that `BOUND.at` takes the least of, the one that is shown first.
    pub fn formulas(&self) -> Vec<&ClosedForm> {
        let mut formulas = self.distinct();
        formulas.retain(|formula| is_over(formula, &self.sizes));
        formulas
    }

    /// What `BOUND.at` gives for these values of [`Self::sizes`].
    pub fn at(&self, values: &[Rational]) -> Rational {
        let given: BTreeMap<&Size, &Rational> = self.sizes.iter().zip(values).collect();
        let all = self.formulas().into_iter().map(|f| f.evaluate(&|size| given[size].clone()));
        all.min().expect("the formula that is shown is among them")
    }

    /// The one that is best for large inputs, whatever its sizes.
    pub fn best(&self) -> &Bound {
        self.all.iter().min_by_key(|bound| bound.closed.at_scale()).unwrap_or(self.shown())
    }
}

fn is_over(formula: &ClosedForm, sizes: &[Size]) -> bool {
    formula.sizes().iter().all(|size| sizes.contains(size))
}
