//! A polynomial in sizes that lies above a resource polynomial.
//!
//! A product of binomials of sizes expands exactly into base polynomials. The closed form is a sum
//! of such products whose expansion covers the annotation coefficient by coefficient.

use super::form::ClosedForm;
use super::names::Namer;
use super::places::Place;
use crate::analysis::lp::{Solved, Unsolved};
use crate::analysis::potential::{
    Choice, Index, Indices, Monomial, Pick, ResourcePolynomial, Selection,
};
use crate::base::Rational;
use crate::base::polynomial::{Polynomial, Powers, merged};
use crate::ir::Var;
use std::collections::{BTreeMap, BTreeSet};

pub type Expansion = BTreeMap<Monomial, Rational>;

pub fn closed_form(
    exact: &ResourcePolynomial,
    namer: &Namer,
    indices: &mut Indices<'_>,
) -> Solved<ClosedForm> {
    let mut uncovered = without_tags(exact, indices);
    let leaves = |&monomial: &Monomial| (Place::leaves(&indices.spell_product(monomial)), monomial);
    let mut order: Vec<(Vec<Place>, Monomial)> = uncovered.keys().map(leaves).collect();
    // Larger products first, since they cover some of the smaller ones.
    order.sort_by(|a, b| b.0.len().cmp(&a.0.len()).then_with(|| a.0.cmp(&b.0)));
    let mut polynomial = Polynomial::default();
    for (places, monomial) in order {
        if !uncovered[&monomial].is_positive() {
            continue;
        }
        let choices = merged(places.into_iter().map(|place| (place, 1)));
        let expansion = expand(&choices, true, indices)?;
        let coefficient =
            &uncovered[&monomial] / expansion.get(&monomial).ok_or(Unsolved::Rejected)?;
        for (covered, ways) in &expansion {
            if let Some(left) = uncovered.get_mut(covered) {
                *left = &*left - &(&coefficient * ways);
            }
        }
        polynomial.add_scaled(&Polynomial::binomials(&choices), &coefficient);
    }
    let polynomial = in_whole_types(polynomial, indices);
    Ok(ClosedForm(polynomial.substituted(|place| namer.meaning(place, indices).0)))
}

/// Where every constructor of a type costs the same, its node count says it in one term.
fn in_whole_types(polynomial: Polynomial<Place>, indices: &Indices<'_>) -> Polynomial<Place> {
    let wholes: BTreeSet<Place> =
        polynomial.variables().into_iter().filter_map(|place| place.whole(indices)).collect();
    wholes.into_iter().fold(polynomial, |polynomial, whole| {
        polynomial.in_terms_of_sum(&whole.parts(indices, false), whole).unwrap_or(polynomial)
    })
}

/// The product of `C(place, k)` over `choices`, in base polynomials.
pub fn expand(
    choices: &Powers<Place>,
    coarse: bool,
    indices: &mut Indices<'_>,
) -> Solved<Expansion> {
    let mut product = Expansion::from_iter([(Monomial::ONE, Rational::ONE)]);
    for (place, k) in choices {
        let parts: Vec<Index> = place
            .parts(indices, coarse)
            .iter()
            .map(|part| indices.intern(&part.selection()))
            .collect();
        // C(s, i + 1) = C(s, i) * (s - i) / (i + 1)
        for i in 0..*k {
            let mut terms = Vec::new();
            for (monomial, coefficient) in std::mem::take(&mut product) {
                let share = &coefficient / &(i + 1).into();
                terms.push((monomial, -&(&share * &i.into())));
                for &part in &parts {
                    indices.multiply(
                        monomial,
                        share.clone(),
                        (&[Var::new(place.parameter)], &[part]),
                        &mut terms,
                    )?;
                }
            }
            indices.budget.spend(8 * terms.len())?;
            terms
                .iter()
                .for_each(|(monomial, part)| *product.entry(*monomial).or_default() += part);
            product.retain(|_, coefficient| !coefficient.is_zero());
        }
    }
    Ok(product)
}

/// Assumes the dearest constructor wherever an argument is tested for one. Tests of the same
/// places exclude each other, so only their maximum counts.
fn without_tags(exact: &ResourcePolynomial, indices: &mut Indices<'_>) -> Expansion {
    let mut dearest: BTreeMap<(Monomial, Vec<Place>), Rational> = BTreeMap::new();
    for (factors, coefficient) in &exact.terms {
        let mut tested = Place::leaves(factors);
        tested.retain(|place| place.is_tag(&indices.groups));
        tested
            .iter_mut()
            .filter_map(|place| place.steps.last_mut())
            .for_each(|step| step.choice = Choice::Any);
        let monomial = factors.iter().fold(Monomial::ONE, |product, (parameter, selection)| {
            let index = indices.intern(&untagged(selection, indices));
            indices.with(product, Var::new(*parameter), index)
        });
        let most = dearest.entry((monomial, tested)).or_default();
        *most = coefficient.max(most).clone();
    }
    let mut sum = Expansion::new();
    dearest.iter().for_each(|((monomial, _), most)| *sum.entry(*monomial).or_default() += most);
    sum
}

fn untagged(selection: &Selection, indices: &Indices<'_>) -> Selection {
    match &selection.0[..] {
        [pick] if !indices.is_recursive(pick.ty) => {
            let payload =
                pick.payload.iter().map(|(field, inner)| (*field, untagged(inner, indices)));
            let payload: Vec<_> = payload.filter(|(_, inner)| !inner.0.is_empty()).collect();
            Selection(
                (!payload.is_empty()).then_some(Pick { payload, ..*pick }).into_iter().collect(),
            )
        }
        _ => selection.clone(),
    }
}
