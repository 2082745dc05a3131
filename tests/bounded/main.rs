//! `#[bounded]` on programs that people wrote.

#![deny(warnings)]

mod corpus;
mod costs;
mod imports;
mod interface;
mod language;
mod values;
