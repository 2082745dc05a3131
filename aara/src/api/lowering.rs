//! Holds lowering against the evaluator of the typed tree, for the tests.

use super::Program;
use super::sampling::{RANDOM_RUN_STEPS, random_arguments};
use crate::base::limits::with_deep_stack;
use crate::base::random::Random;
use crate::front::raml::lower::Lowerer;
use crate::front::raml::typing::tree::Typed;
use crate::ir::{self, DefId, FnId, Metric};
use crate::run::evaluate::{Datum, Evaluator};
use crate::run::interpret::{self, Cause, Value};
use crate::run::worst::call_text;

/// Runs each function both ways on `runs` random arguments, and tells how many runs it compared.
///
/// # Errors
/// With the first call on which they differ.
pub fn compare_lowering(
    program: &Program,
    metric: Metric,
    seed: u64,
    runs: usize,
) -> Result<usize, String> {
    with_deep_stack(|| {
        let typed = &program.checked.typed;
        let mut lowerer = Lowerer::new(typed, metric);
        let definitions = typed.entries.iter().filter_map(|entry| entry.definition.clone().ok());
        let roots: Vec<_> = definitions.map(|own| (own, lowerer.root(own).function)).collect();
        let (core, mut random, mut compared) = (lowerer.finish(), Random::new(seed), 0);
        let is_defective =
            core.transitively(|function| function.defect.is_some(), |all, one| *all |= one);
        for (definition, function) in roots.into_iter().filter(|(_, own)| !is_defective[own.at()]) {
            let both = Both { typed, definition, core: &core, function, metric };
            for arguments in random_arguments(&core, function, runs, 6, &mut random) {
                let call = call_text(&core, function, &arguments);
                compared +=
                    usize::from(both.compare(arguments).map_err(|why| format!("`{call}`: {why}"))?);
            }
        }
        Ok(compared)
    })
}

/// One function, before and after lowering.
struct Both<'a> {
    typed: &'a Typed,
    definition: DefId,
    core: &'a ir::Program,
    function: FnId,
    metric: Metric,
}

impl Both<'_> {
    /// Tells whether the run was short enough to compare.
    fn compare(&self, arguments: Vec<Value>) -> Result<bool, String> {
        let types = self.core.function(self.function).parameter_types();
        let data =
            arguments.iter().zip(types).map(|(value, ty)| Datum::new(value, ty, &self.core.types));
        let data = data.collect();
        let (peak, end) =
            match interpret::run(self.core, self.function, arguments, RANDOM_RUN_STEPS) {
                Ok(run) => (run.ticks, Some((run.value, run.net))),
                Err(failed) if matches!(failed.cause, Cause::Program(_)) => (failed.ticks, None),
                Err(_) => return Ok(false),
            };
        let mut evaluator = Evaluator::new(self.typed, self.metric, 100 * RANDOM_RUN_STEPS);
        match (evaluator.call(self.definition, data).ok(), end) {
            (Some(own), Some((value, _))) if !own.agrees_with(&value, &mut 10_000) => {
                Err("the results differ".to_owned())
            }
            (Some(_), Some((_, net))) if net != evaluator.net => {
                Err(format!("the net cost is {}, but {net} after lowering", evaluator.net))
            }
            (Some(_), None) | (None, Some(_)) => Err("only one of the runs fails".to_owned()),
            _ if peak != evaluator.peak => {
                Err(format!("the cost is {}, but {peak} after lowering", evaluator.peak))
            }
            _ => Ok(true),
        }
    }
}
