//! Base polynomials: one index theory for all data.
//!
//! A value is read as the pre-order sequence of the constructors of its recursive group of types,
//! each with its *payload*, the fields outside the group. An index is a sequence of *atoms*, each a
//! constructor with an index for each payload field. Its base polynomial counts the ways to
//! select, in order, one matching constructor for each atom, weighted by the payloads' own
//! polynomials. On lists this is the paper's definition; a type that is not recursive is a
//! sequence of length one.
//!
//! A type with `c` constructors has `c^k` indices of degree `k`. Where that is too many, the
//! coarse theory counts all its constructors alike.

mod algebra;
mod index;
mod monomial;
mod selection;
mod table;

pub use algebra::{Combination, Counting};
pub use index::{Choice, Index, Indices, Measure};
pub use monomial::Monomial;
pub use selection::{Pick, ResourcePolynomial, Selection};
