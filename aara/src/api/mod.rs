//! The library's public face.

mod annotation;
mod annotator;
#[cfg(feature = "cli")]
pub mod ghosts;
#[cfg(feature = "cli")]
pub mod lowering;
mod report;
#[cfg(feature = "cli")]
pub mod rust;
#[cfg(feature = "cli")]
pub mod sampling;
#[cfg(feature = "cli")]
pub mod verification;

pub use annotation::Annotation;
pub use annotator::Annotator;
pub use report::{FunctionReport, Report};

use crate::base::limits::with_deep_stack;
use crate::driver::run::{Run, RunError};
use crate::driver::{self, Checked, Options, Purpose};
use crate::front::load::Input;
use crate::front::machine::{self, Halted, Stuck};
use crate::run::interpret::DEFAULT_STEPS;
use std::fmt;
use std::path::{Path, PathBuf};

/// What went wrong, in words for a person.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// A RaML program. It may have errors: the functions that they leave alone can still be analysed.
pub struct Program {
    input: Input,
    checked: Checked,
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("name", &self.input.source.name).finish_non_exhaustive()
    }
}

impl Program {
    /// Reads a program from text. Its `include`s start from the current directory.
    pub fn from_source(text: &str) -> Self {
        Self::new(Input::inline("<source>", text.to_owned(), PathBuf::new()))
    }

    /// Reads a program from a file.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn from_file(path: impl AsRef<Path>) -> std::io::Result<Self> {
        Ok(Self::new(Input::file(path.as_ref(), path.as_ref().display().to_string())?))
    }

    fn new(input: Input) -> Self {
        Self { checked: with_deep_stack(|| driver::check(&input, None)), input }
    }

    /// Infers a bound for every function.
    pub fn analyze(&self, options: Options) -> Report {
        with_deep_stack(|| {
            Report::new(&self.checked, &self.checked.analyse(Purpose::Report, options))
        })
    }

    /// Interprets an expression such as `sort [3; 1; 2]`. Of a call, only the function's body is counted.
    ///
    /// # Errors
    /// If the expression is not valid, or if it fails or passes the step limit.
    pub fn run(&self, call: &str, options: Options) -> Result<Run, Error> {
        self.with_call(call, |checked, call| {
            driver::run::run(checked, call, options, DEFAULT_STEPS)
        })
    }

    fn with_call<T: Send>(
        &self,
        call: &str,
        task: impl FnOnce(&Checked, crate::ir::DefId) -> Result<T, RunError> + Send,
    ) -> Result<T, Error> {
        with_deep_stack(|| {
            let checked = driver::check(&self.input, Some(call));
            let Some(call) = checked.typed.call else {
                let errors = checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
                return Err(Error(
                    errors
                        .map(|error| error.located(&checked.sources))
                        .collect::<Vec<_>>()
                        .join("\n"),
                ));
            };
            task(&checked, call).map_err(|(RunError::Invalid(error) | RunError::Failed(error))| {
                Error(error.located(&checked.sources))
            })
        })
    }

    /// Prepares to infer resource-annotated types for one function.
    ///
    /// # Errors
    /// If there is no such function, or it has an error.
    pub fn annotator(&self, function: &str, options: Options) -> Result<Annotator, Error> {
        let (program, conclusion) =
            with_deep_stack(|| self.checked.analyse_one(function, options)).map_err(Error)?;
        Ok(Annotator::new(program, &conclusion))
    }

    /// The RaML program that a `machine` is translated to.
    ///
    /// # Errors
    /// If there is no such machine.
    pub fn embed(&self, machine: &str) -> Result<String, Error> {
        self.checked.machine(machine).map(machine::embed).map_err(Error)
    }

    /// Runs a `machine` directly, without its translation.
    ///
    /// # Errors
    /// If there is no such machine.
    pub fn simulate(&self, machine: &str, input: &[bool]) -> Result<Result<Halted, Stuck>, Error> {
        Ok(machine::simulate(self.checked.machine(machine).map_err(Error)?, input))
    }
}
