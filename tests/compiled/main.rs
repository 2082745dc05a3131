//! Tests of what the macros emit, and of the runtime.

#[path = "../support/tables.rs"]
mod tables;

mod agreement;
mod arrays;
mod deep;
mod failures;
mod features;
mod formulas;
mod hygiene;
mod imports;
mod in_place;
mod interface;
mod large;
mod loops;
mod machines;
mod numbers;
mod runtime;
pub mod surroundings;
mod tokens;
