//! Runs the core language, to set real costs beside the bounds.

pub mod interpret;

#[cfg(feature = "cli")]
pub mod evaluate;

pub mod measure;

#[cfg(feature = "cli")]
pub mod worst;
