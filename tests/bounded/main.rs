//! `#[bounded]` on programs that people wrote.

#![deny(warnings)]
// The functions under test use each way of writing a thing, the clumsy ones too.
#![allow(clippy::style, clippy::complexity, clippy::perf)]

mod corpus;
mod costs;
mod imports;
mod interface;
mod language;
mod values;
