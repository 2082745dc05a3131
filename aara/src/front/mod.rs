//! From what a programmer writes to the core language. Each module uses only those before it.

pub mod raml;

pub mod machine;

#[cfg(feature = "rust")]
pub mod rust;

pub mod load;
