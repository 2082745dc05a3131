//! Which of a function's valid annotations is the least.

use crate::analysis::lp::Linear;
use crate::analysis::potential::{Choice, Index, Indices, Monomial};
use crate::base::Rational;
use crate::ir::{DataId, TypeId};
use std::collections::BTreeMap;

/// One objective for each rank, the highest first. The last breaks ties towards fewer terms and
/// earlier parameters.
pub fn objectives(
    indices: &Indices<'_>,
    inputs: &[(Monomial, Linear)],
    rank: &dyn Fn(&Indices<'_>, Monomial) -> usize,
) -> Vec<Linear> {
    let (mut by_rank, mut last) = (BTreeMap::<usize, Linear>::new(), Linear::ZERO);
    for (monomial, amount) in inputs {
        let factors = indices.factors_of(*monomial);
        let typical = factors
            .iter()
            .fold(Rational::ONE, |product, &(_, index)| &product * &weight(indices, index));
        let lateness: usize = factors.iter().map(|(parameter, _)| parameter.at() + 1).sum();
        by_rank.entry(rank(indices, *monomial)).or_default().add(&amount.scaled(&typical));
        last = last.plus(&(lateness + 1).into(), amount);
    }
    by_rank.into_values().rev().chain([last]).collect()
}

/// The leading coefficient of the index's polynomial when all sizes are equal and all tags equally
/// likely. An index that ignores a tag thus weighs as much as the tagged ones together.
fn weight(indices: &Indices<'_>, index: Index) -> Rational {
    let mut product = Rational::ONE;
    for (position, atom) in indices.atoms_of(index).enumerate() {
        let info = &indices.types[atom.ty];
        let group = &indices.groups.members[indices.groups.of[atom.ty.at()]];
        if atom.choice == Choice::Any {
            product = &product * &info.constructors.len().into();
        } else if !indices.is_recursive(atom.ty) {
            product = &product / &info.constructors.len().into();
        } else if group.len() > 1 && info.is(DataId::LIST) {
            // In a type that recurs through lists, there is a cell for a node of any kind.
            let kinds: usize =
                group.iter().map(|&ty| indices.types[TypeId::new(ty)].constructors.len()).sum();
            product = &product * &kinds.into();
        }
        product = atom
            .payload
            .iter()
            .fold(&product / &(position + 1).into(), |p, &inner| &p * &weight(indices, inner));
    }
    product
}
