//! Loops on numbers. Inference handles only `nat`s that count down, so this pass copies a function
//! and gives it a *ghost* `nat` for each distance that matters, such as `n - i`.

use crate::base::Rational;
use crate::ir::{FnId, Program};
use std::sync::Arc;

/// A copy of one function, and of all that it calls, with ghosts.
///
/// It keeps the original's types under their ids, and adds some. A string or an array has one
/// constructor here, whose one field is its length.
pub struct Ghosted {
    pub program: Arc<Program>,
    /// It takes the original's parameters, and then a `nat` for each of `ghosts`.
    pub function: FnId,
    pub ghosts: Vec<Ghost>,
}

/// What a ghost parameter must be at least.
#[derive(Clone, Debug)]
pub enum Ghost {
    Distance(Distance),
    /// The number of binary digits of the largest thing that is halved, and never more than 64.
    /// The cost of `largest`, which has the same parameters, is at least that thing.
    Logarithm {
        largest: FnId,
    },
}

/// `max(0, constant + terms)`, with whole coefficients.
#[derive(Clone, Debug)]
pub struct Distance {
    pub terms: Vec<(Path, Rational)>,
    pub constant: Rational,
}

/// A way through types that have one constructor, to a number, or to a list, string or array,
/// which stands for its length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub parameter: usize,
    pub fields: Vec<usize>,
}

/// What the pass is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The function has no bound without ghosts.
    First,
    /// It has one, so only what may be lower is of interest.
    Better,
}

/// `None` if ghosts cannot help.
pub fn ghosted(_program: &Program, _root: FnId, _goal: Goal) -> Option<Ghosted> {
    None
}
