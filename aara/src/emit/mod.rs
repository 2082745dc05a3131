//! Core to Rust, in two passes.
//!
//! [`plan`] makes every decision. It recurses over the program, so it runs on the deep stack, and
//! it knows nothing of tokens. [`write`] turns a plan into tokens. Those cannot leave the macro's
//! own thread, so it recurses only as deep as the Rust that it writes.

pub mod bounds;
pub mod exchange;
pub mod host;
#[cfg(feature = "rust")]
pub mod metered;
pub mod plan;
pub mod tokens;
pub mod write;
