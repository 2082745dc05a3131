//! Runs functions with their ghosts, for the tests that hold the pass on numbers to account.

use super::Program;
use super::sampling::{RANDOM_RUN_STEPS, random_arguments};
use crate::analysis::numbers::{Goal, runnable};
use crate::base::Rational;
use crate::base::limits::with_deep_stack;
use crate::base::random::Random;
use crate::front::raml::lower::Lowerer;
use crate::ir::{self, FnId, Metric};
use crate::run::interpret::{self, Cause, Notation, Value, print};
use crate::run::worst::call_text;

/// Runs each function that has ghosts on `runs` random arguments, with and without them, and tells
/// how many runs it compared. A ghost that is too small, or a fact that is false, fails the run.
///
/// # Errors
/// With the first call on which the two differ.
pub fn compare_ghosts(
    program: &Program,
    metric: Metric,
    seed: u64,
    runs: usize,
) -> Result<usize, String> {
    with_deep_stack(|| {
        let typed = &program.checked.typed;
        let mut lowerer = Lowerer::new(typed, metric);
        let definitions = typed.entries.iter().filter_map(|entry| entry.definition.clone().ok());
        let roots: Vec<FnId> = definitions.map(|own| lowerer.root(own).function).collect();
        let (core, mut random, mut compared) = (lowerer.finish(), Random::new(seed), 0);
        let is_defective =
            core.transitively(|function| function.defect.is_some(), |all, one| *all |= one);
        let sound = roots.into_iter().filter(|root| !is_defective[root.at()]);
        let goals = [Goal::First, Goal::Thorough, Goal::Better];
        for (root, goal) in sound.flat_map(|root| goals.map(|goal| (root, goal))) {
            let Some((copy, ghosted)) = runnable(&core, root, goal) else { continue };
            for arguments in random_arguments(&core, root, runs, 9, &mut random) {
                let Some(plain) = run(&core, root, &arguments, RANDOM_RUN_STEPS) else { continue };
                let Some(own) = run(&copy, ghosted, &arguments, 50 * RANDOM_RUN_STEPS) else {
                    continue;
                };
                if own == plain {
                    compared += 1;
                } else if own.outcome != Err("integer overflow".to_owned()) {
                    // Only here can a ghost overflow. Those of the analysis are unbounded.
                    let call = call_text(&core, root, &arguments);
                    return Err(format!("`{call}` gives {plain:?}, but with ghosts {own:?}"));
                }
            }
        }
        Ok(compared)
    })
}

#[derive(Debug, PartialEq)]
struct Ending {
    outcome: Result<String, String>,
    ticks: Rational,
}

/// `None` if it is cut short.
fn run(program: &ir::Program, id: FnId, arguments: &[Value], steps: u64) -> Option<Ending> {
    let arguments = arguments.iter().map(Value::deep_copy).collect();
    match interpret::run(program, id, arguments, steps) {
        Ok(run) => {
            let result = print(
                &run.value,
                program.function(id).result_type(),
                &program.types,
                Notation::Serde,
            );
            Some(Ending { outcome: Ok(result), ticks: run.ticks })
        }
        Err(failed) => match failed.cause {
            Cause::Program(why) => Some(Ending { outcome: Err(why), ticks: failed.ticks }),
            _ => None,
        },
    }
}
