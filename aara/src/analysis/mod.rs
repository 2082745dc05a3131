//! From the core language to bounds. A module uses only those in the paragraphs before its own.

pub mod inhpoly;
pub mod lp;
pub mod numbers;
pub mod potential;

pub mod infer;

pub mod bound;
#[cfg(feature = "verify")]
pub mod verify;

pub mod explain;
