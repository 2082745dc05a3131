//! The values of a function's ghost parameters, in sizes of its own.

use super::compare::is_evidently_at_most;
use super::places::{Place, Step};
use super::several::remove_needless;
use super::{Affine, ClosedForm, Namer, Search, Size, search};
use crate::analysis::infer::{Claim, Costs, Inference};
use crate::analysis::lp::Unsolved;
use crate::analysis::numbers::{Distance, Ghost, Ghosted, Largest, Path};
use crate::analysis::potential::Indices;
use crate::base::Rational;
use crate::ir::{DataId, TypeId};
use std::cmp::Reverse;

/// No number or length has more binary digits.
const MOST_DIGITS: usize = 64;

/// A namer that knows the ghosts of `copy`, and the claims that their values rest on.
/// `None` if a distance cannot be written in sizes, or a logarithm is too much work to find.
pub fn name_ghosts(
    inference: &mut Inference<'_>,
    copy: &Ghosted,
    plan: Search,
    namer: &Namer,
) -> Option<(Namer, Vec<Claim>)> {
    let parameters = inference.program.function(copy.function).parameter_types();
    let value = |ghost: &Ghost| match ghost {
        Ghost::Distance(distance) => in_sizes(distance, &parameters, namer, &inference.indices),
        Ghost::Logarithm(_) => Some(ClosedForm::constant(MOST_DIGITS.into())),
    };
    let mut values = copy.ghosts.iter().map(value).collect::<Option<Vec<_>>>()?;
    let (without_logs, mut claims) = (namer.with_ghosts(values.clone()), Vec::new());
    let plan = Search { costs: Costs::All, work: plan.work / 8, open_ended: false, ..plan };
    for (ghost, value) in copy.ghosts.iter().zip(&mut values) {
        match ghost {
            Ghost::Distance(_) => {}
            Ghost::Logarithm(Largest::Limits(limits)) => {
                let size = |limit| in_sizes(limit, &parameters, namer, &inference.indices);
                // A limit in lengths says more than one in numbers.
                let is_numeric =
                    |it: &ClosedForm| it.0.variables().into_iter().any(Size::is_numeric);
                let best = |at: usize| limits[at].iter().filter_map(size).min_by_key(is_numeric);
                *value =
                    ClosedForm::log(covering((0..limits.len()).map(best).collect::<Option<_>>()?));
            }
            Ghost::Logarithm(Largest::CostOf(largest)) => {
                match search(inference, *largest, plan, &without_logs, &[]) {
                    Ok(bound) => {
                        *value = ClosedForm::log(bound.sharp);
                        claims.extend(bound.claims);
                    }
                    // It may well be a size, whose logarithm must not pass for a constant.
                    Err(stopped)
                        if stopped.cause == Unsolved::Exhausted && stopped.ruled_out < Some(2) =>
                    {
                        return None;
                    }
                    Err(_) => {}
                }
            }
        }
    }
    Some((namer.with_ghosts(values), claims))
}

/// A formula that is never below any of `sizes`.
fn covering(mut sizes: Vec<ClosedForm>) -> ClosedForm {
    // The first is never removed, so it had better be the largest.
    sizes.sort_by_key(|size| Reverse(size.at_scale()));
    remove_needless(&mut sizes, is_evidently_at_most);
    let mut sum = ClosedForm::default();
    sizes.iter().for_each(|size| sum.0.add_scaled(&size.0, &Rational::ONE));
    sum
}

/// A formula that is never below `distance`.
fn in_sizes(
    distance: &Distance,
    parameters: &[TypeId],
    namer: &Namer,
    indices: &Indices<'_>,
) -> Option<ClosedForm> {
    let mut affine = Affine::constant(distance.constant.clone());
    for (path, slope) in &distance.terms {
        let (place, is_single) = place_of(path, parameters, indices)?;
        let quantity = namer.quantity(place, indices);
        // A total over many values is at least any one of them, if none can be negative.
        if quantity.is_signed() && !is_single {
            return None;
        }
        if is_single || slope.is_positive() {
            affine.add_term(vec![(quantity, 1)], slope);
        }
    }
    Some(ClosedForm::distance(&affine))
}

/// The place that counts the value at `path`, and whether it counts no other. In types that
/// contain each other, it counts all values of that kind further down as well.
fn place_of(path: &Path, parameters: &[TypeId], indices: &Indices<'_>) -> Option<(Place, bool)> {
    let (mut place, mut ty) = (Place::of(path.parameter), parameters[path.parameter]);
    let mut is_single = true;
    for &field in &path.fields {
        let inner = indices.types.fields(ty, 0)[field];
        is_single &= !indices.is_recursive(ty);
        if !indices.is_child(ty, inner) {
            place = place.then(Step::through(ty, 0, field));
        }
        ty = inner;
    }
    let nests =
        indices.types[ty].is(DataId::LIST) && indices.is_child(ty, indices.types.fields(ty, 1)[0]);
    Some((place.then(Step::measuring(ty, indices.types)?), is_single && !nests))
}
