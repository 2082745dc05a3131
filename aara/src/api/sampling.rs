//! Runs functions on many arguments, for the tests that hold bounds and generated code to account.

use super::{Error, Program};
use crate::base::Rational;
use crate::base::graph::Components;
use crate::base::limits::with_deep_stack;
use crate::base::random::Random;
use crate::driver::run::prepare;
use crate::driver::{Conclusion, Options, Purpose};
use crate::ir;
use crate::run::interpret::{self, Cause, Notation, Value, print};
use crate::run::measure::Arguments;
use crate::run::worst::{Generator, call_text};

/// Many random programs do not end, and those that do end soon.
pub(super) const RANDOM_RUN_STEPS: u64 = 6_000;

/// A function, and what it did.
pub struct Sampled {
    /// Its name.
    pub name: String,
    /// Of its bound, if it has one.
    pub degree: Option<usize>,
    /// That bound, as it is displayed.
    pub formula: Option<String>,
    /// None, if it takes a function.
    pub samples: Vec<Sample>,
}

/// One run.
#[derive(Debug)]
pub struct Sample {
    /// The call, as RaML.
    pub call: String,
    /// Each argument as JSON.
    pub arguments: Vec<String>,
    /// The result as JSON and the net cost, or the program's failure. `None` if it was cut short.
    pub outcome: Option<Result<(String, Rational), String>>,
    /// The high-water mark, as far as the run got.
    pub ticks: Rational,
    /// The inferred annotation on these arguments.
    pub bound: Option<Rational>,
    /// The sizes that the closed form mentions, and its value on them.
    pub closed: Option<(Vec<Rational>, Rational)>,
}

/// Runs each function `runs` times, on random arguments of sizes up to `size`.
pub fn sample_functions(
    program: &Program,
    options: Options,
    seed: u64,
    runs: usize,
    size: usize,
) -> Vec<Sampled> {
    with_deep_stack(|| {
        let analysis = program.checked.analyse(Purpose::Report, options);
        let mut random = Random::new(seed);
        let reports = analysis.reports.iter().filter(|report| !report.is_shadowed);
        let concluded =
            reports.filter_map(|report| Some((&report.name.text, report.outcome.as_ref().ok()?)));
        let sampled = concluded.map(|(name, conclusion)| {
            let core = &analysis.programs[&conclusion.metric()];
            let groups = core.types.recursion();
            let samples = random_arguments(core, conclusion.root.function, runs, size, &mut random)
                .into_iter()
                .map(|arguments| sample(core, &groups, conclusion, arguments, RANDOM_RUN_STEPS))
                .collect();
            Sampled {
                name: name.clone(),
                degree: conclusion.bound.as_ref().map(|bound| bound.shown().closed.degree()),
                formula: conclusion.bound.as_ref().map(|bound| bound.shown().closed.to_string()),
                samples,
            }
        });
        sampled.collect()
    })
}

/// Up to `runs` lists of arguments. Some of their `int`s are negative, large, or about to overflow.
pub(super) fn random_arguments(
    program: &ir::Program,
    function: ir::FnId,
    runs: usize,
    size: usize,
    random: &mut Random,
) -> Vec<Vec<Value>> {
    let Ok(generator) = Generator::new(program, function) else { return Vec::new() };
    let mut all: Vec<_> = (0..runs).filter_map(|_| generator.up_to(size, random)).collect();
    for argument in all.iter_mut().flatten() {
        if let Value::Int(number) = argument {
            *number = match random.below(48) {
                0..6 => -*number,
                6..10 => *number * 37,
                10 => *number * -37,
                11 => i64::MAX - number.abs(),
                12 => i64::MIN + 1 + number.abs(),
                _ => *number,
            };
        }
    }
    all
}

/// Each function's name, what `BOUND.sizes()` gives, and `BOUND.at` where size `i` is `point(i)`.
pub fn formulas(
    program: &Program,
    options: Options,
    points: &[fn(u64) -> u64],
) -> Vec<(String, Vec<String>, Vec<Rational>)> {
    with_deep_stack(|| {
        let analysis = program.checked.analyse(Purpose::Report, options);
        let formula = |report: &crate::driver::Report| {
            let bounds = report.outcome.as_ref().ok()?.bound.as_ref()?;
            let names: Vec<String> = bounds.sizes().iter().map(ToString::to_string).collect();
            let at = |point: &fn(u64) -> u64| {
                let sizes: Vec<Rational> =
                    (0..names.len() as u64).map(|i| point(i).into()).collect();
                bounds.at(&sizes)
            };
            let values = points.iter().map(at).collect();
            Some((report.name.text.clone(), names, values))
        };
        analysis.reports.iter().filter(|report| !report.is_shadowed).filter_map(formula).collect()
    })
}

/// Runs one call.
///
/// # Errors
/// If it is not valid.
pub fn sample_call(program: &Program, call: &str) -> Result<Sample, Error> {
    program.with_call(call, |checked, call| {
        let prepared = prepare(checked, call, Options::default(), interpret::DEFAULT_STEPS)?;
        let groups = prepared.program.types.recursion();
        Ok(sample(
            &prepared.program,
            &groups,
            &prepared.conclusion,
            prepared.arguments,
            interpret::DEFAULT_STEPS,
        ))
    })
}

fn sample(
    program: &ir::Program,
    groups: &Components,
    conclusion: &Conclusion,
    values: Vec<Value>,
    steps: u64,
) -> Sample {
    let (id, types) = (conclusion.root.function, &program.types);
    let (parameters, result) =
        (program.function(id).parameter_types(), program.function(id).result_type());
    let copies = values.iter().map(Value::deep_copy).collect();
    let (ticks, outcome) = match interpret::run(program, id, copies, steps) {
        Ok(run) => {
            (run.ticks, Some(Ok((print(&run.value, result, types, Notation::Serde), run.net))))
        }
        Err(failed) => (
            failed.ticks,
            if let Cause::Program(why) = failed.cause { Some(Err(why)) } else { None },
        ),
    };
    let mut measured = Arguments::new(&values, &parameters, types, groups);
    let bound = conclusion.bound.as_ref();
    Sample {
        call: call_text(program, id, &values),
        arguments: values
            .iter()
            .zip(&parameters)
            .map(|(value, &ty)| print(value, ty, types, Notation::Serde))
            .collect(),
        outcome,
        ticks,
        bound: bound.and_then(|bound| measured.least(bound).ok()),
        closed: bound.and_then(|bound| {
            measured.sizes(bound).ok().map(|sizes| (sizes.clone(), bound.at(&sizes)))
        }),
    }
}
