//! Generated code and the interpreter agree on values, ticks and bounds.

use crate::tables;
use aara::__private::{Sample, sample_call, sample_functions};
use aara::{Options, Program};
use raml_runtime::{Bound, Cost, Ticks};
use std::cell::Cell;
use std::panic;
use std::sync::Once;

/// Calls a generated function on arguments in JSON.
type Adapter = fn(&[String]) -> Outcome;

struct Outcome {
    /// The plain result, the metered one, and the cost; or the message it panicked with.
    run: Result<(String, String, Cost), String>,
    bounds: Option<(Ticks, Bound)>,
}

pub struct Module {
    name: &'static str,
    source: &'static str,
    functions: &'static [(&'static str, Adapter)],
}

macro_rules! adapter {
    ($kind:ident $f:ident [$($generic:tt)*] $($argument:ident)*) => {
        |arguments| {
            use crate::agreement::{Outcome, caught, json};
            let [$($argument),*] = arguments else { panic!("{arguments:?}") };
            // The plain call shares its arguments and the metered one owns them, so both ways of
            // taking data apart are run. Each has its own, since a call may write to an array.
            let run = caught(|| {
                let plain = {
                    $(let $argument = serde_json::from_str($argument).unwrap();)*
                    json(&$f::<$($generic)*>($(Clone::clone(&$argument)),*))
                };
                $(let $argument = serde_json::from_str($argument).unwrap();)*
                let (metered, cost) = $f::metered::<$($generic)*>($($argument),*);
                (plain, json(&metered), cost)
            });
            Outcome { run, bounds: adapter!(@$kind $f [$($generic)*] $($argument)*) }
        }
    };
    (@unbounded $($ignored:tt)*) => { None };
    (@bounded $f:ident [$($generic:tt)*] $($argument:ident)*) => {{
        $(let $argument = serde_json::from_str($argument).unwrap();)*
        let bound = $f::bound($(&$argument),*);
        // Never called: it only tells the arguments' types.
        let _ = || $f::within::<$($generic)*>(bound, $($argument),*);
        Some((bound, $f::BOUND))
    }};
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap()
}

/// The result of `task`, or the message of its panic, which is not printed: with `RUST_BACKTRACE`
/// set, thousands of expected failures would take a minute.
fn caught<T>(task: impl FnOnce() -> T + panic::UnwindSafe) -> Result<T, String> {
    thread_local!(static IS_EXPECTED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_EXPECTED.get() {
                report(panic);
            }
        }));
    });
    IS_EXPECTED.set(true);
    let outcome = panic::catch_unwind(task);
    IS_EXPECTED.set(false);
    // The interpreter gives the place of a failure apart from its message.
    let without_place = |message: &str| message.split(" (at ").next().unwrap().to_owned();
    outcome.map_err(|panic| without_place(panic.downcast_ref::<String>().unwrap()))
}

mod corpus {
    use super::Module;
    include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

    pub fn modules() -> &'static [Module] {
        MODULES
    }
}

mod batch {
    use super::Module;
    include!(concat!(env!("OUT_DIR"), "/batch.rs"));

    pub fn modules() -> &'static [Module] {
        MODULES
    }
}

impl Module {
    /// Tells whether the sample could be compared: the interpreter may have cut it short.
    fn compare(&self, function: &str, sample: &Sample) -> bool {
        let Some(expected) = sample
            .outcome
            .as_ref()
            .filter(|run| !matches!(run, Ok((value, _)) if value.len() > 1 << 20))
        else {
            return false;
        };
        let adapter = self.functions.iter().find(|(name, _)| *name == function).unwrap().1;
        let (Outcome { run, bounds }, context) =
            (adapter(&sample.arguments), format!("{}: {}", self.name, sample.call));
        let expected = expected.clone().map(|(value, net)| {
            let compact = value.replace(", ", ",").replace(": ", ":");
            (compact.clone(), compact, sample.ticks.to_string(), net.to_string())
        });
        let found = run.clone().map(|(plain, metered, cost)| {
            (plain, metered, cost.ticks().to_string(), cost.net().to_string())
        });
        assert_eq!(found, expected, "{context}");
        assert_eq!(
            bounds.map(|(bound, _)| bound.to_string()),
            sample.bound.as_ref().map(ToString::to_string),
            "{context}"
        );
        if let (Some((bound, closed)), Some((sizes, expected))) = (bounds, &sample.closed) {
            let closed = closed.at(&sizes
                .iter()
                .map(|size| size.to_string().parse().unwrap())
                .collect::<Vec<_>>());
            assert_eq!(closed.to_string(), expected.to_string(), "{context}");
            assert!(
                run.map_or(Ticks::ZERO, |(.., cost)| cost.ticks()) <= bound && bound <= closed,
                "{context}"
            );
        }
        true
    }

    fn compare_on_random_inputs(&self, runs: usize) -> usize {
        let functions =
            sample_functions(&Program::from_source(self.source), Options::default(), 7, runs, 6);
        let samples = functions
            .iter()
            .flat_map(|function| function.samples.iter().map(|sample| (&function.name, sample)));
        samples.filter(|(name, sample)| self.compare(name, sample)).count()
    }
}

#[test]
fn on_the_listed_calls() {
    for row in tables::rows("cases.tsv") {
        let stem = format!("::{}", row.1.file_stem().unwrap().to_str().unwrap());
        let module = corpus::modules().iter().find(|module| module.name.ends_with(&stem)).unwrap();
        let sample = sample_call(&Program::from_source(module.source), &row["call"]).unwrap();
        assert!(
            module.compare(row["call"].split(' ').next().unwrap(), &sample),
            "{}",
            &row["call"]
        );
    }
}

#[test]
fn on_random_inputs_to_the_corpus() {
    for module in corpus::modules() {
        assert!(module.compare_on_random_inputs(20) >= 20, "{}", module.name);
    }
}

#[test]
fn on_random_programs() {
    let compared: usize =
        batch::modules().iter().map(|module| module.compare_on_random_inputs(20)).sum();
    assert!(compared >= 30 * batch::modules().len(), "only {compared} runs were compared");
}

#[test]
fn higher_order_functions_of_the_corpus_take_rust_closures() {
    use corpus::{captures, combinators};
    let xs = raml_runtime::List::from([3, 1, 2]);
    assert_eq!(combinators::map(|x| x * 2, xs.clone()).to_vec(), [6, 2, 4]);
    assert_eq!(combinators::fold(|sum, x| sum + x, 0, xs.clone()), 6);
    assert_eq!(combinators::sort_by(|a, b| a < b, xs.clone()).to_vec(), [1, 2, 3]);
    assert_eq!(combinators::compose(|n: usize| n + 1, str::len, "four"), 5);
    let (total, cost) = captures::sum_then::metered(xs.clone(), |total| -total);
    assert_eq!((total, cost.ticks()), (-6, captures::sum_then::bound(&xs, &|total| total)));
}
