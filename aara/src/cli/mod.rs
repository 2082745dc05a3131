//! The `aara` command.

mod analyze;
mod diff;
mod explain;
mod output;
mod plot;
mod run;
mod rust;
mod translate;
mod verify;
mod worst;

use crate::base::limits::{DEGREE, SEQUENCE, with_deep_stack};
use crate::driver::{self, Checked, Options};
use crate::front::load::Input;
use crate::ir::Metric;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;

/// Infers worst-case cost bounds for Resource-Aware ML.
#[derive(Parser)]
#[command(name = "aara", version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS: &str = "Exit status: 0; 1 if a bound is missing, unconfirmed or worse, or a run fails; 2 for bad input or usage.";

#[derive(Subcommand)]
enum Command {
    /// Print a bound for every function in a file, a crate or a workspace
    Analyze(analyze::Analyze),
    /// Compare two reports of `aara analyze --json`
    Diff(diff::Diff),
    /// Interpret a call, or the file's main expression, and compare its cost with the bound
    Run(run::Run),
    /// Show which lines a function's cost comes from
    Explain(explain::Explain),
    /// Search for the costliest arguments of a given size
    Worst(worst::Worst),
    /// Draw a function's bound and its measured cost against size, as SVG
    Plot(plot::Plot),
    /// Check every bound in a file again, with another solver
    Verify(verify::Verify),
    /// Print the RaML that the functions of a Rust file are analysed as
    Translate(translate::Translate),
    /// Print the RaML program that a Turing machine is translated to
    Embed {
        /// A RaML program
        file: PathBuf,
        /// The machine's name
        name: String,
    },
}

#[derive(Args)]
struct Common {
    /// A RaML program
    file: PathBuf,
    #[command(flatten)]
    flags: Flags,
}

/// The flags that prevail over a program's attributes.
#[derive(Args)]
struct Flags {
    /// What to count
    #[arg(long, value_parser = PossibleValuesParser::new(Metric::ALL.map(Metric::name)).map(metric_named))]
    metric: Option<Metric>,
    /// The highest degree to try
    #[arg(long, value_name = "N", value_parser = up_to(DEGREE.most))]
    degree: Option<usize>,
    /// Use the univariate type system
    #[arg(long)]
    univariate: bool,
}

fn metric_named(name: String) -> Metric {
    Metric::ALL.into_iter().find(|metric| metric.name() == name).unwrap_or_default()
}

fn up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(..=most as u64)
}

/// A list any longer could not be written in a call.
const MOST_SIZE: usize = SEQUENCE.most;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    Failure,
    BadInput,
}

/// An `Err` is bad input that has no place in the source.
type Outcome = Result<Status, String>;

impl Common {
    fn options(&self) -> Options {
        self.flags.options()
    }
}

impl Flags {
    fn options(&self) -> Options {
        let Self { metric, degree, univariate, .. } = *self;
        Options { metric, degree, univariate, ..Options::default() }
    }
}

/// Reads and checks a file, and prints what is wrong with it.
fn check(file: &std::path::Path, call: Option<&str>) -> Result<Checked, String> {
    let name = file.display().to_string();
    if rust::is_rust(file) {
        return Err(format!(
            "{name:?} is Rust: move the text of its `raml!` to a `.raml` file, and use `raml_file!`"
        ));
    }
    let input = Input::file(file, name.clone())
        .map_err(|cause| format!("cannot read {name:?}: {cause}"))?;
    let checked = driver::check(&input, call);
    output::diagnostics(&checked.diagnostics, &checked.sources);
    Ok(checked)
}

/// `status`, unless the file has errors, even if they did not stand in the way.
fn at_least(status: Status, checked: &Checked) -> Outcome {
    Ok(if checked.has_errors() { Status::BadInput } else { status })
}

fn embed(file: &std::path::Path, name: &str) -> Outcome {
    let checked = check(file, None)?;
    output::print(crate::front::machine::embed(checked.machine(name)?).trim_end());
    at_least(Status::Success, &checked)
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    let outcome = with_deep_stack(|| match &command {
        Command::Analyze(command) => command.execute(),
        Command::Diff(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Explain(command) => command.execute(),
        Command::Worst(command) => command.execute(),
        Command::Plot(command) => command.execute(),
        Command::Verify(command) => command.execute(),
        Command::Translate(command) => command.execute(),
        Command::Embed { file, name } => embed(file, name),
    });
    let status = outcome.unwrap_or_else(|message| {
        output::error(&message);
        Status::BadInput
    });
    ExitCode::from(status as u8)
}
