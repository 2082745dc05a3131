//! Plain Rust as a source language. Each module uses only those in the paragraphs before its own.
//!
//! Nothing here reports a type error: that is rustc's job. What cannot be inferred is unknown, and
//! what cannot be followed is a [`tree::Refusal`] in the tree.

pub mod items;
pub mod library;
pub mod macro_rules;
pub mod nesting;
pub mod tree;
pub mod types;

mod stand_ins;
pub mod typing;

pub mod translate;

#[cfg(test)]
mod tests;
