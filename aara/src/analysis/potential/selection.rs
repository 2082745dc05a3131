//! Indices and resource polynomials as plain trees, for use once the analysis is over.

use super::index::{Choice, Index, Indices};
use super::monomial::Monomial;
use crate::base::Rational;
use crate::ir::TypeId;

/// An index, spelled out. The empty one is the constant 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Selection(pub Vec<Pick>);

/// An atom, spelled out.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pick {
    pub ty: TypeId,
    pub choice: Choice,
    /// The fields whose index is not constant, in order.
    pub payload: Vec<(usize, Selection)>,
}

/// A sum of products of base polynomials over a function's parameters, by position.
#[derive(Clone, Debug, Default)]
pub struct ResourcePolynomial {
    pub terms: Vec<(Vec<(usize, Selection)>, Rational)>,
}

impl Indices<'_> {
    pub fn spell(&self, index: Index) -> Selection {
        let picks = self.atoms_of(index).map(|atom| {
            let fields = atom.payload.iter().enumerate().filter(|(_, index)| !index.is_constant());
            let payload = fields.map(|(field, &index)| (field, self.spell(index))).collect();
            Pick { ty: atom.ty, choice: atom.choice, payload }
        });
        Selection(picks.collect())
    }

    pub fn spell_product(&self, monomial: Monomial) -> Vec<(usize, Selection)> {
        self.factors_of(monomial)
            .into_iter()
            .map(|(var, index)| (var.at(), self.spell(index)))
            .collect()
    }

    pub fn spell_polynomial(&self, terms: &[(Monomial, Rational)]) -> ResourcePolynomial {
        let mut terms: Vec<_> =
            terms.iter().map(|(monomial, c)| (self.spell_product(*monomial), c.clone())).collect();
        terms.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
        ResourcePolynomial { terms }
    }

    pub fn intern(&mut self, selection: &Selection) -> Index {
        selection.0.iter().rfold(Index::CONSTANT, |tail, pick| {
            let fields = if let Choice::Only(constructor) = pick.choice {
                self.types.fields(pick.ty, constructor)
            } else {
                &[]
            };
            let mut payload = vec![Index::CONSTANT; fields.len()];
            for (field, inner) in &pick.payload {
                payload[*field] = self.intern(inner);
            }
            self.prepend(pick.ty, pick.choice, &payload, tail)
        })
    }
}
