//! Interprets a call, and evaluates the called function's bound on its arguments.

use super::{Checked, Conclusion, Interest, Options};
use crate::base::{Diagnostic, Rational};
use crate::front::raml::lower::{Lowerer, Root, called_by};
use crate::ir::{DefId, Program};
use crate::run::interpret::{self, Cause, Failed, Notation, Value};
use crate::run::measure::Arguments;

/// A finished run of the reference interpreter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The result, in OCaml's notation.
    pub value: String,
    /// The high-water mark of the cost.
    pub ticks: Rational,
    /// The cost less its refunds.
    pub net: Rational,
    /// The called function's bound on these arguments, if it has one.
    pub bound: Option<Rational>,
}

pub enum RunError {
    /// The call could not be compiled.
    Invalid(Diagnostic),
    Failed(Diagnostic),
}

/// A call whose arguments have been evaluated, and whose function has been analysed.
pub struct Prepared {
    pub program: Program,
    pub conclusion: Conclusion,
    pub arguments: Vec<Value>,
}

/// Takes apart the constant `call`. Unless it is `f a b`, it is itself the function.
pub fn prepare(
    checked: &Checked,
    call: DefId,
    options: Options,
    most_steps: u64,
) -> Result<Prepared, RunError> {
    let callee = called_by(&checked.typed, call);
    // Listing the arguments with the root has them checked for defects too.
    let lower = |lowerer: &mut Lowerer<'_>| {
        let split = lowerer.split_call(call);
        Root { function: split.callee, appliers: vec![split.arguments] }
    };
    let (program, conclusion) = checked
        .conclude_alone(callee, options, Interest::Quiet, &lower)
        .map_err(RunError::Invalid)?;
    let evaluated = interpret::run(&program, conclusion.root.appliers[0], Vec::new(), most_steps);
    let arguments = evaluated
        .map_err(|failed| describe(failed, checked, call, most_steps))?
        .value
        .fields()
        .to_vec();
    Ok(Prepared { program, conclusion, arguments })
}

/// Runs the constant `call`. If it is `f a b`, only `f`'s body is counted.
pub fn run(
    checked: &Checked,
    call: DefId,
    options: Options,
    most_steps: u64,
) -> Result<Run, RunError> {
    let Prepared { program, conclusion, arguments } = prepare(checked, call, options, most_steps)?;
    let function = program.function(conclusion.root.function);
    let (parameters, groups) = (function.parameter_types(), program.types.recursion());
    let mut measured = Arguments::new(&arguments, &parameters, &program.types, &groups);
    let bound = conclusion.bound.and_then(|bounds| measured.least(&bounds).ok());
    let finished = interpret::run(&program, conclusion.root.function, arguments, most_steps);
    let finished = finished.map_err(|failed| describe(failed, checked, call, most_steps))?;
    Ok(Run {
        value: interpret::print(
            &finished.value,
            function.result_type(),
            &program.types,
            Notation::Ocaml,
        ),
        ticks: finished.ticks,
        net: finished.net,
        bound,
    })
}

fn describe(failed: Failed, checked: &Checked, call: DefId, most_steps: u64) -> RunError {
    let span = if checked.sources.is_users(failed.span) {
        failed.span
    } else {
        checked.typed.definition(call).extent
    };
    RunError::Failed(match failed.cause {
        Cause::Program(why) => Diagnostic::error(span, format!("the run failed: {why}")),
        Cause::CallsRust => Diagnostic::error(
            span,
            "the run reached an `extern`, which only compiled code can call",
        )
        .help("call this function from Rust, through `raml!` or `raml_file!`"),
        Cause::OutOfSteps => {
            Diagnostic::error(span, format!("the run was stopped at the step limit ({most_steps})"))
                .help("if it does end, raise the limit with `--max-steps`")
        }
    })
}
