//! Runs the core language, to set real costs beside the bounds.

pub mod interpret;

pub mod measure;

#[cfg(feature = "cli")]
pub mod worst;
