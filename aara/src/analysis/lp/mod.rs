//! Linear programs over non-negative unknowns, in exact arithmetic throughout.
//!
//! A row is a [`Linear`] that must be at least zero. A macro runs unoptimised, and an iterator then
//! costs several calls for each element. So the few loops that lead its profile, here and in
//! `potential` and `infer`, go through slices by hand.

mod eliminate;
mod linear;
mod simplex;

pub use eliminate::project;
pub use linear::{Linear, Unknown};
pub use simplex::minimise;

use crate::base::budget::Exhausted;

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsolved {
    Infeasible,
    Exhausted,
    /// An answer failed its check, which only a bug in this crate can cause.
    Rejected,
}

impl From<Exhausted> for Unsolved {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

pub type Solved<T> = Result<T, Unsolved>;

#[cfg(test)]
mod tests;
