//! From an input annotation to a bound that people can read, declare and evaluate.

mod closed;
mod contract;
mod search;
mod sizes;

pub use contract::Contract;
pub use search::{Search, Stopped, USUAL_DEGREE, search};
pub use sizes::{Namer, Size};

use crate::analysis::infer::Claim;
use crate::analysis::potential::ResourcePolynomial;
use crate::base::polynomial::Polynomial;

#[derive(Clone, Debug)]
pub struct Bound {
    /// The inferred input annotation.
    pub exact: ResourcePolynomial,
    /// Never below `exact`.
    pub closed: ClosedForm,
    /// The degree of the type system in which it was derived.
    pub derived_at: usize,
    /// The annotated types that it rests on.
    pub claims: Vec<Claim>,
}

/// A polynomial whose variable `i` is `sizes[i]`. It mentions them all.
#[derive(Clone, Debug, Default)]
pub struct ClosedForm {
    pub sizes: Vec<Size>,
    pub polynomial: Polynomial,
}

impl ClosedForm {
    /// Keeps the sizes that `polynomial` mentions, and puts them in the order of the parameters.
    fn new(sizes: &[Size], polynomial: &Polynomial) -> Self {
        let mut used: Vec<usize> =
            polynomial.terms().flat_map(|(powers, _)| powers).map(|&(size, _)| size).collect();
        used.sort_by_key(|&size| &sizes[size].place);
        used.dedup_by_key(|size| &sizes[*size].place);
        let position =
            |size: usize| used.partition_point(|&other| sizes[other].place < sizes[size].place);
        Self {
            polynomial: polynomial.renamed(position),
            sizes: used.iter().map(|&size| sizes[size].clone()).collect(),
        }
    }

    pub fn names(&self) -> Vec<&str> {
        self.sizes.iter().map(|size| size.name.as_str()).collect()
    }
}

impl std::fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.polynomial.display(&self.names()))
    }
}
