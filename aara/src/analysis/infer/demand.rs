//! An annotation of a typing context whose coefficients are still unknown.

use crate::analysis::lp::Linear;
use crate::analysis::potential::{Index, Indices, Monomial};
use crate::ir::Var;

/// The potential needed at a point: a coefficient, never negative, for each monomial.
#[derive(Clone, Default)]
pub struct Demand {
    /// Ascending by monomial.
    terms: Vec<(Monomial, Linear)>,
}

/// A term with one variable's factor split off.
pub struct Term {
    pub index: Index,
    pub rest: Monomial,
    pub amount: Linear,
}

impl Demand {
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn into_terms(self) -> Vec<(Monomial, Linear)> {
        self.terms
    }

    pub fn add(&mut self, monomial: Monomial, amount: Linear) {
        if amount.is_zero() {
            return;
        }
        let terms = self.terms.as_mut_slice();
        let (mut low, mut high) = (0, terms.len());
        while low < high {
            let middle = (low + high) / 2;
            if terms[middle].0.0 == monomial.0 {
                return terms[middle].1.add(&amount);
            }
            if terms[middle].0.0 < monomial.0 { low = middle + 1 } else { high = middle }
        }
        self.terms.insert(low, (monomial, amount));
    }

    pub fn extend(&mut self, other: Self) {
        other.terms.into_iter().for_each(|(monomial, amount)| self.add(monomial, amount));
    }

    pub fn monomials(&self) -> impl Iterator<Item = Monomial> {
        self.terms.iter().map(|(monomial, _)| *monomial)
    }

    pub fn take_constant(&mut self) -> Linear {
        if matches!(self.terms[..], [(Monomial::ONE, _), ..]) {
            self.terms.remove(0).1
        } else {
            Linear::ZERO
        }
    }

    /// Removes the terms that mention `var`.
    pub fn take(&mut self, var: Var, indices: &mut Indices<'_>) -> Vec<Term> {
        let mut taken = Vec::new();
        let terms = self.terms.as_mut_slice();
        let (mut read, mut kept) = (0, 0);
        while read < terms.len() {
            if indices.mentions(terms[read].0, var) {
                let (index, rest) = indices.split(terms[read].0, var);
                taken.push(Term { index, rest, amount: std::mem::take(&mut terms[read].1) });
            } else {
                if kept < read {
                    terms.swap(kept, read);
                }
                kept += 1;
            }
            read += 1;
        }
        self.terms.truncate(kept);
        taken
    }

    /// A variable that some term mentions and that is `wanted`.
    pub fn find_variable(
        &self,
        indices: &Indices<'_>,
        wanted: impl Fn(Var) -> bool,
    ) -> Option<Var> {
        self.terms.iter().find_map(|(monomial, _)| indices.find_variable(*monomial, &wanted))
    }

    /// Removes the coefficient of one monomial.
    pub fn remove(&mut self, monomial: Monomial) -> Linear {
        let found = self.terms.binary_search_by_key(&monomial.0, |(own, _)| own.0);
        found.map_or(Linear::ZERO, |position| self.terms.remove(position).1)
    }
}
