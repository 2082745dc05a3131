//! Random programs: `metered` does what the function does, and costs no more than its bound.
//!
//! `RAML_BATCH=500..700` chooses other seeds.

use crate::values::{Any, Source};
use raml_runtime::Ticks;
use std::cell::Cell;
use std::collections::HashMap;
use std::convert::identity;

/// How many rounds and calls of closures a run may take.
const FUEL: u64 = 3000;

thread_local!(static SPENT: Cell<u64> = const { Cell::new(0) });

fn spend() {
    SPENT.set(SPENT.get() + 1);
    assert!(SPENT.get() <= FUEL);
}

fn coin() -> bool {
    SPENT.get() % 3 == 1
}

fn limit(size: usize) {
    assert!(size < 300);
}

/// `None` if it panics.
fn attempt<T>(run: impl FnOnce() -> T) -> Option<T> {
    SPENT.set(0);
    crate::quietly(run)
}

struct Program {
    name: &'static str,
    metric: &'static str,
    text: &'static str,
    run: fn(&mut Source) -> Run,
}

struct Run {
    arguments: String,
    agrees: bool,
    cost: Option<Ticks>,
    bound: Ticks,
}

fn arguments_of<A: Any, B: Any, C: Any, D: Any, R>(
    _: fn(A, B, C, D) -> R,
    source: &mut Source,
) -> (A, B, C, D) {
    (source.any(), source.any(), source.any(), source.any())
}

type Graph = (Vec<Vec<usize>>, HashMap<usize, Vec<usize>>, Vec<bool>, usize);

/// The same edges in both tables, and each leads to a row.
fn graph((mut rows, _, mut flags, start): Graph) -> Graph {
    rows.push(vec![0]);
    let count = rows.len();
    rows.iter_mut().flatten().for_each(|node| *node %= count);
    flags.truncate(count / 3);
    flags.resize(count, false);
    (rows.clone(), rows.into_iter().enumerate().collect(), flags, start % count)
}

macro_rules! program {
    ($module:ident, $metric:literal, $text:literal, $prepare:ident, $($argument:ident)*) => {
        Program {
            name: stringify!($module),
            metric: $metric,
            text: $text,
            run: |source| {
                let ($($argument),*) = $prepare(arguments_of($module::run, source));
                let expected = attempt(|| $module::run($($argument.clone()),*));
                let (arguments, bound) = (format!("{:?}", ($(&$argument),*)), $module::run::bound($(&$argument),*));
                let (result, cost) = attempt(|| $module::run::metered($($argument),*)).unzip();
                Run { arguments, agrees: result == expected, cost: cost.map(|cost| cost.ticks()), bound }
            },
        }
    };
}

/// Each module has types of its own.
macro_rules! any {
    ($ty:ident in $module:ident) => {
        impl Any for $module::$ty {
            fn any(source: &mut Source) -> Self {
                any!($ty, source)
            }
        }
    };
    (Pair, $source:ident) => {
        Self { left: $source.any(), right: $source.any(), count: $source.any() }
    };
    (Tree, $source:ident) => {
        Self { items: $source.any(), children: $source.smaller() }
    };
    (Slot, $source:ident) => {
        match $source.below(3) {
            0 => Self::Empty,
            1 => Self::One($source.any()),
            _ => Self::Two($source.any(), $source.any()),
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/programs.rs"));

/// The first fault that random arguments show, and else how many runs came to an end.
fn check(program: &Program) -> Result<usize, String> {
    let mut ended = 0;
    for seed in 0..60 {
        let Run { arguments, agrees, cost, bound } = (program.run)(&mut Source::new(seed));
        // A run that was cut off has taken a step for each unit of fuel.
        let least = cost.or((program.metric == "steps").then(|| SPENT.get().into()));
        // How often a sort calls its closure is left open.
        if !agrees && !program.text.contains("sort_by(") {
            return Err(format!("`metered` differs on {arguments}"));
        }
        if let Some(cost) = least.filter(|&cost| cost > bound) {
            return Err(format!("it costs {cost} on {arguments}, but its bound is {bound}"));
        }
        ended += usize::from(cost.is_some());
    }
    Ok(ended)
}

#[test]
fn no_random_program_costs_more_than_its_bound() {
    let (mut faults, mut ended) = (String::new(), 0);
    for program in PROGRAMS {
        match check(program) {
            Ok(runs) => ended += runs,
            Err(fault) => faults += &format!("\n{}: {fault}\n{}", program.name, program.text),
        }
    }
    println!("{} of {SEEDS} programs have a bound, and {ended} runs ended", PROGRAMS.len());
    assert!(faults.is_empty(), "{faults}");
    assert!(3 * PROGRAMS.len() >= SEEDS && ended >= 30 * PROGRAMS.len(), "too little was tested");
}
