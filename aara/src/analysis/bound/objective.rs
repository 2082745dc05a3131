//! Other choices among a function's valid annotations than the one of least degree.

use super::form::{ClosedForm, Growth};
use super::places::Place;
use super::sizes::Size;
use super::{Bound, Namer};
use crate::analysis::infer::{Inference, Problem};
use crate::analysis::lp::Solved;
use crate::analysis::potential::{Combination, Indices, Monomial};
use crate::base::Rational;
use crate::base::polynomial::Polynomial;
use std::collections::{BTreeMap, BTreeSet};

/// This many of the structures in a bound are each given a bound that relies on them least.
const MOST_AVOIDED: usize = 4;

/// What a base polynomial counts, tests of constructors aside. Their product is never below it.
fn counted(monomial: Monomial, indices: &Indices<'_>) -> Vec<Place> {
    let mut places = Place::leaves(&indices.spell_product(monomial));
    places.retain(|place| !place.is_tag(&indices.groups));
    places
}

/// A formula that is never below a base polynomial.
pub fn ceiling(monomial: Monomial, namer: &Namer, indices: &Indices<'_>) -> ClosedForm {
    let one = Polynomial::constant(Rational::ONE);
    let meanings = counted(monomial, indices).into_iter().map(|p| namer.meaning(&p, indices));
    ClosedForm(meanings.fold(one, |product, meaning| product.times(&meaning.0)))
}

/// The less the better: how fast it grows, how many of its factors are numbers, and its degree.
type Weight = (Growth, usize, usize);

pub fn weight(monomial: Monomial, namer: &Namer, indices: &Indices<'_>) -> Weight {
    let (mut growth, mut numbers) = (Growth::default(), 0);
    for place in counted(monomial, indices) {
        let Some(ghost) = place.parameter.checked_sub(namer.arity()) else {
            growth.degree += 1;
            continue;
        };
        let value = &namer.ghosts()[ghost];
        let Growth { degree, logs } = value.growth();
        growth = Growth { degree: growth.degree + degree, logs: growth.logs + logs };
        numbers += usize::from(value.0.variables().into_iter().any(Size::is_numeric));
    }
    (growth, numbers, indices.total_measure(monomial).degree)
}

/// The annotation that puts the least on the base polynomials with the highest `key`, and so on down.
pub fn least_by<K: Ord>(
    inference: &mut Inference<'_>,
    problem: &Problem,
    key: impl Fn(Monomial, &Indices<'_>) -> K,
) -> Solved<Combination<Monomial>> {
    let keys: BTreeMap<Monomial, K> =
        problem.inputs.iter().map(|&(input, _)| (input, key(input, &inference.indices))).collect();
    let ascending = Vec::from_iter(keys.values().collect::<BTreeSet<_>>());
    inference.solve_ranked(problem, &|_, input| ascending.partition_point(|k| *k < &keys[&input]))
}

pub fn slowest_growing(
    inference: &mut Inference<'_>,
    problem: &Problem,
    namer: &Namer,
) -> Solved<Combination<Monomial>> {
    least_by(inference, problem, |monomial, indices| weight(monomial, namer, indices))
}

/// Bounds in the same type system as `least` that are lower on some arguments: `|ys|` beside `|xs|`
/// for `zip`, or `|p|*|s|` beside `|s|^2/2` for a search. Running out of work only ends the list.
pub fn alternatives(inference: &mut Inference<'_>, least: &Bound, namer: &Namer) -> Vec<Bound> {
    let mut found = Vec::new();
    if least.closed.degree() > 0 {
        let _ = add_alternatives(inference, least, namer, &mut found);
    }
    found
}

fn add_alternatives(
    inference: &mut Inference<'_>,
    least: &Bound,
    namer: &Namer,
    found: &mut Vec<Bound>,
) -> Solved<()> {
    let (claim, rules) = (&least.claims[0], least.rules());
    let problem = inference.problem(claim.function, rules, &[])?;
    if problem.unknowns == 1 {
        return Ok(());
    }
    let own = claim.intern(&mut inference.indices).input;
    let indices = &inference.indices;
    let structures = |monomial| -> Vec<Place> {
        counted(monomial, indices).iter().map(|place| place.structure(&indices.groups)).collect()
    };
    // Each input's weight, and the structures that it counts in.
    let inputs: BTreeMap<Monomial, (Weight, Vec<Place>)> = (problem.inputs.iter())
        .map(|&(input, _)| (input, (weight(input, namer, indices), structures(input))))
        .collect();
    let available: BTreeSet<&Place> = inputs.values().flat_map(|(_, within)| within).collect();
    let used: BTreeSet<&Place> = own.iter().flat_map(|(input, _)| &inputs[input].1).collect();
    let avoided = used.into_iter().filter(|_| available.len() > 1).take(MOST_AVOIDED).map(Some);
    // Avoiding nothing gives the slowest growth, which differs from the least degree on nested data.
    let is_nested = inputs.values().any(|&((growth, _, degree), _)| growth.degree < degree);
    let slowest =
        (is_nested && namer.ghosts().is_empty() && !rules.thorough && least.closed.degree() > 1)
            .then_some(None);
    for structure in slowest.into_iter().chain(avoided) {
        let key = |input: Monomial| {
            let (weight, within) = &inputs[&input];
            (within.iter().filter(|&place| Some(place) == structure).count(), *weight)
        };
        let annotation = least_by(inference, &problem, |input, _| key(input))?;
        let leading = |annotation: &[(Monomial, Rational)]| {
            leading_term(annotation, |input| (key(input).0, key(input).1.0))
        };
        if leading(&annotation) < leading(&own) {
            found.push(Bound::new(inference, claim.function, rules, &annotation, namer)?);
        }
    }
    Ok(())
}

/// The highest key in an annotation, and the most that it has on a base polynomial with that key.
fn leading_term<K: Ord>(
    annotation: &[(Monomial, Rational)],
    key: impl Fn(Monomial) -> K,
) -> Option<(K, Rational)> {
    annotation.iter().map(|(input, amount)| (key(*input), amount.clone())).max()
}
