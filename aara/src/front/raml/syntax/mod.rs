//! Text to syntax tree. One lexer and one parser serve the macros, files and the command line.

pub mod ast;
mod block;
pub mod formula;
mod lexer;
mod literals;
mod parser;

pub use block::Block;
pub use parser::{parse_expression, parse_file, parse_formula};
