//! Tests of what the macros emit.

#[path = "../support/tables.rs"]
mod tables;

mod agreement;
