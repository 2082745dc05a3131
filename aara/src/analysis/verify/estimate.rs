//! A likely solution, from `minilp`'s floating-point simplex method. Nothing here is trusted.

use crate::analysis::lp::Linear;
use minilp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem, Variable};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::cell::Cell;
use std::panic::{self, UnwindSafe};
use std::sync::Once;

/// `minilp` takes numbers within about this of each other to be equal.
const TOLERANCE: f64 = 1e-8;

/// Outside this range of coefficients, that tolerance makes its answers useless.
const COEFFICIENTS: std::ops::Range<f64> = 1e-6..1e9;

/// Values with the least sum that seem to satisfy `rows`.
pub fn solution(rows: &[Linear], unknowns: usize) -> Option<Vec<BigRational>> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let mut variables: Vec<Option<Variable>> = vec![None; unknowns];
    for &(unknown, _) in rows.iter().flat_map(Linear::terms).filter(|(unknown, _)| *unknown > 0) {
        variables[unknown].get_or_insert_with(|| problem.add_var(1.0, (0.0, f64::INFINITY)));
    }
    for row in rows {
        let (mut sum, mut constant) = (Vec::new(), 0.0);
        for (unknown, coefficient) in row.terms() {
            let coefficient =
                Some(coefficient.to_f64()).filter(|c| COEFFICIENTS.contains(&c.abs()))?;
            match variables[*unknown] {
                Some(variable) => sum.push((variable, coefficient)),
                None => constant = coefficient,
            }
        }
        if !sum.is_empty() {
            problem.add_constraint(LinearExpr::from(sum), ComparisonOp::Ge, -constant);
        }
    }
    let solved = quietly(|| problem.solve().ok())??;
    let value = |variable: &Option<Variable>| {
        variable.map_or(Some(BigRational::zero()), |variable| nearby_fraction(solved[variable]))
    };
    std::iter::once(Some(BigRational::one())).chain(variables[1..].iter().map(value)).collect()
}

/// The first convergent of the continued fraction of `value` that is within the tolerance.
fn nearby_fraction(value: f64) -> Option<BigRational> {
    let (mut earlier, mut latest) = ((0_i64, 1_i64), (1_i64, 0_i64));
    let mut rest = value.max(0.0);
    while rest < i64::MAX as f64 {
        let step = |latest: i64, earlier| latest.checked_mul(rest as i64)?.checked_add(earlier);
        (earlier, latest) = (latest, (step(latest.0, earlier.0)?, step(latest.1, earlier.1)?));
        if (latest.0 as f64 / latest.1 as f64 - value).abs() <= TOLERANCE * value.max(1.0) {
            return Some(BigRational::new(latest.0.into(), latest.1.into()));
        }
        rest = rest.fract().recip();
    }
    None
}

/// The result of `task`, unless it panics, as `minilp` does on a basis that it finds singular.
/// Such a panic is no news to the user, so the hook passes over it, and reports all others as before.
fn quietly<T>(task: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                report(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    let outcome = panic::catch_unwind(task);
    IS_QUIET.set(false);
    outcome.ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_errors_are_undone() {
        let fraction = |value| nearby_fraction(value).map(|fraction| fraction.to_string());
        assert_eq!(fraction(0.1 + 0.2).as_deref(), Some("3/10"));
        assert_eq!(fraction(22.0 / 7.0 + 1e-12).as_deref(), Some("22/7"));
        assert_eq!(fraction(5.0 - 1e-12).as_deref(), Some("5"));
        assert_eq!(fraction(-1e-12).as_deref(), Some("0"));
        assert_eq!([-1.0, f64::NAN, f64::INFINITY].map(fraction), [None, None, None]);
    }

    #[test]
    fn a_panic_is_no_answer() {
        assert_eq!(quietly(|| 1), Some(1));
        assert_eq!(quietly(|| -> i32 { panic!("singular matrix") }), None);
    }
}
