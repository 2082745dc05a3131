//! Infers worst-case polynomial cost bounds for Resource-Aware ML, by automatic amortized
//! resource analysis. This is the compiler behind `raml_runtime::raml!` and the `aara` command.
//!
//! ```
//! use aara::{Options, Program};
//!
//! let program = Program::from_source("fun walk xs = rec xs { [] => () | _ :: _ with _ => tick 2 }");
//! let report = program.analyze(Options::default());
//! assert_eq!(report.functions[0].bound.as_deref(), Some("2*|xs|"));
//!
//! let run = program.run("walk [1; 2; 3]", Options::default())?;
//! assert_eq!(run.ticks, 6.into());
//! # Ok::<(), aara::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Without the command line, what only it reads is left unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// The pipeline, in order. A module uses only those in the paragraphs before its own.
mod base;

mod ir;

mod front;

mod analysis;

#[cfg(feature = "api")]
mod run;

mod driver;

mod emit;

#[cfg(feature = "api")]
mod api;
mod expansion;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "api")]
pub use {
    analysis::inhpoly::Verdict,
    api::{Annotation, Annotator, Error, FunctionReport, Program, Report},
    base::Rational,
    driver::{Options, run::Run},
    front::machine::{Halted, Stuck},
    ir::Metric,
};

/// For `raml-macros`, the `aara` binary and the workspace's tests. It may change in any release.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "cli")]
    pub use crate::api::ghosts::compare_ghosts;
    #[cfg(feature = "cli")]
    pub use crate::api::lowering::compare_lowering;
    #[cfg(feature = "cli")]
    pub use crate::api::rust::{RustReport, analyse_rust};
    #[cfg(feature = "cli")]
    pub use crate::api::sampling::{Sample, Sampled, formulas, sample_call, sample_functions};
    #[cfg(feature = "cli")]
    pub use crate::api::verification::{Verified, verify};
    pub use crate::base::random::Random;
    #[cfg(feature = "cli")]
    pub use crate::cli::main;
    #[cfg(feature = "rust")]
    pub use crate::expansion::bounded::{expand_bounded, inspect};
    pub use crate::expansion::{expand_block, expand_file, expand_text};
    pub use crate::front::machine::amplifiers;
    #[cfg(feature = "cli")]
    pub use crate::front::rust::library::manual as standard_library_manual;
}
