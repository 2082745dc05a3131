//! Polynomial-time Turing machines, and their embedding in RaML (section 3 of the paper).

mod embed;
#[cfg(feature = "api")]
mod simulate;
mod validate;

pub use embed::{amplifiers, embed};
#[cfg(feature = "api")]
pub use simulate::{Halted, Stuck, simulate};
pub use validate::validate;

use crate::base::Rational;
use crate::front::raml::syntax::ast::Machine;

/// The machine's time as coefficients of `C(n, 0)`, `C(n, 1)`, ...; the last is not zero.
fn binomial_time(machine: &Machine) -> Vec<Rational> {
    let time = &machine.time.polynomial;
    let mut coefficients = vec![Rational::ZERO; time.degree() + 1];
    for (powers, coefficient) in time.in_binomial_basis() {
        coefficients[powers.first().map_or(0, |&(_, k)| k)] = coefficient;
    }
    coefficients
}
