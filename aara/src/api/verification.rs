//! The second check, for the tests that put every program to it.

use super::Program;
use crate::base::limits::with_deep_stack;
use crate::driver::{Options, Purpose};

/// What the second check made of a program.
#[derive(Debug, Default)]
pub struct Verified {
    /// How many bounds were confirmed.
    pub confirmed: usize,
    /// An error for each function with a bound that was not.
    pub unconfirmed: Vec<String>,
    /// How many linear programs were solved.
    pub programs: usize,
    /// How many of them were left to the exact solver.
    pub fallbacks: usize,
}

/// Does what `aara verify` does.
pub fn verify(program: &Program, options: Options) -> Verified {
    let checked = &program.checked;
    let verification = with_deep_stack(|| checked.analyse(Purpose::Report, options).verify());
    let errors = verification.outcomes.iter().filter_map(|outcome| outcome.as_ref().err());
    Verified {
        confirmed: verification.outcomes.iter().flatten().sum(),
        unconfirmed: errors.map(|error| error.located(&checked.sources)).collect(),
        programs: verification.tally.programs,
        fallbacks: verification.tally.fallbacks,
    }
}
