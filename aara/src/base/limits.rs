//! Every limit on what is compiled. They count and never time, so builds are reproducible.

use super::{Diagnostic, Span};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    name: &'static str,
    pub most: usize,
    advice: &'static str,
}

const fn limit(name: &'static str, most: usize, advice: &'static str) -> Limit {
    Limit { name, most, advice }
}

const SPLIT: &str = "move a part into a function of its own";

pub const SOURCE_BYTES: Limit = limit("file size in bytes", 4_000_000, "split the file");
pub const ERRORS: Limit = limit("errors", 100, "fix those above; the rest was not read");
pub const INCLUDE_DEPTH: Limit = limit("include depth", 64, "include the files side by side");
pub const NESTING: Limit = limit("nesting depth", 500, SPLIT);
/// Rust's parser overflows its stack at about twice this.
pub const RUST_NESTING: Limit = limit("branches inside one another", 200, SPLIT);
pub const RUST_SYNTAX_DEPTH: Limit =
    limit("operators and brackets inside one another", 4_000, SPLIT);
pub const RUST_EXPANSION: Limit =
    limit("tokens that macros expand to", 50_000, "call a function in place of a macro");
pub const RUST_CALLEES: Limit = limit(
    "functions that one Rust function reaches",
    200,
    "state the cost of some of its calls with `charge!`",
);
pub const SEQUENCE: Limit =
    limit("elements written in a row", 1_000, "pass large data as an argument");
pub const TYPE_SIZE: Limit = limit("type size", 2_000, "keep repeated parts in a list");
pub const MATCH_SIZE: Limit = limit("tests in one match", 5_000, "match on fewer values at a time");
pub const FUNCTION_SIZE: Limit = limit("operations in one function", 10_000, SPLIT);
pub const SPECIALISATIONS: Limit = limit(
    "specialisations",
    20_000,
    "call polymorphic and higher-order functions with fewer distinct types and lambdas",
);
pub const DEGREE: Limit = limit("degree", 24, "use a lower degree");
pub const TERMS: Limit = limit("terms in a polynomial", 2_000, "write a simpler polynomial");
pub const DIGITS: Limit = limit("digits in a number", 1_000, "use a coarser unit of cost");
pub const MACHINE_STATES: Limit = limit("states of a machine", 400, "split it into two machines");
pub const MACHINE_TIME: Limit =
    limit("coefficients of a machine's time", 1_000_000_000, "declare a smaller time");
pub const WORK: Limit = limit(
    "analysis work per function",
    5_000_000,
    "split the function, give it simpler argument types, or try `#[univariate]`",
);

impl Limit {
    pub fn exceeded(self, span: Span) -> Diagnostic {
        Diagnostic::error(span, self.to_string()).help(self.advice)
    }

    pub fn check(self, amount: usize, span: Span) -> Result<(), Diagnostic> {
        if amount > self.most { Err(self.exceeded(span)) } else { Ok(()) }
    }

    pub fn advice(self) -> &'static str {
        self.advice
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the limit on {} ({}) is exceeded", self.name, self.most)
    }
}

/// Runs `task` on a stack deep enough for any program within the limits.
/// The memory is only reserved; a page is paid for when it is touched.
pub fn with_deep_stack<R: Send>(task: impl FnOnce() -> R + Send) -> R {
    let (mut task, mut result) = (Some(task), None);
    on_deep_stack(&mut || result = task.take().map(|task| task()));
    result.expect("the task has run")
}

/// Not generic, so that the code to start a thread is compiled once.
fn on_deep_stack(task: &mut (dyn FnMut() + Send)) {
    std::thread::scope(|scope| {
        let thread = deep_thread().spawn_scoped(scope, task);
        let outcome = thread.expect("the system refused to start a thread").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    });
}

pub fn deep_thread() -> std::thread::Builder {
    const BYTES: usize = 256 << 20;
    std::thread::Builder::new().stack_size(BYTES)
}
