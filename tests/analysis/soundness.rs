//! Soundness by search: no random program, on any random input, costs more than its bound.
//!
//! `RAML_PROGRAMS=100000 cargo test --release soundness -- --nocapture` is the
//! long run, and `RAML_SEED` says where it starts.

use crate::generator::{Generated, Language, generate, shrink};
use crate::search;
use aara::__private::sample_functions;
use aara::{Metric, Options, Program};

/// How many analyses of a function ended in no bound, a constant one and a growing one.
#[derive(Debug, Default)]
struct Tally {
    unbounded: usize,
    constant: usize,
    growing: usize,
    runs: usize,
}

/// Checks `ticks`, and one other metric or type system that the seed picks.
/// Tries the smallest inputs first, so that a violation is reported on a small one.
fn check(text: &str, seed: u64) -> Result<Tally, String> {
    let text = &format!("#![unbounded]\n{text}");
    let (program, mut tally) = (Program::from_source(text), Tally::default());
    let under = |metric| Options::default().metric(metric).degree(3);
    let (ticks, steps, heap) = (under(Metric::Ticks), under(Metric::Steps), under(Metric::Heap));
    let others = [
        steps,
        heap,
        under(Metric::Stack),
        steps,
        ticks.univariate(),
        steps.univariate(),
        heap.univariate(),
    ];
    for options in [ticks, others[seed as usize % others.len()]] {
        let functions = sample_functions(&program, options, seed, 10, 6);
        if functions.len() != text.matches("\nfun ").count() + text.matches("\nand ").count() {
            return Err(format!("it does not compile: {:?}", program.analyze(options).errors));
        }
        for mut function in functions {
            *match function.degree {
                None => &mut tally.unbounded,
                Some(0) => &mut tally.constant,
                Some(_) => &mut tally.growing,
            } += 1;
            function.samples.sort_by_key(|sample| sample.call.len());
            for sample in function.samples {
                let (Some(bound), Some((_, closed))) = (&sample.bound, &sample.closed) else {
                    continue;
                };
                if sample.ticks > *bound || bound > closed {
                    return Err(format!(
                        "under {options:?}, `{}` costs {} with bound {bound} and BOUND {closed}",
                        sample.call, sample.ticks
                    ));
                }
                tally.runs += 1;
            }
        }
    }
    Ok(tally)
}

fn no_run_exceeds_its_bound(language: Language) {
    let tallies = search(language, 140, |program, seed| check(&program.text, seed));
    let count = tallies.len();
    let total = |count: fn(&Tally) -> usize| tallies.iter().map(count).sum::<usize>();
    let interesting = total(|tally| usize::from(tally.growing > 0));
    println!(
        "{count} programs, {interesting} with a non-constant bound; analyses of a function: {} non-constant, {} constant, {} unbounded; {} runs checked",
        total(|tally| tally.growing),
        total(|tally| tally.constant),
        total(|tally| tally.unbounded),
        total(|tally| tally.runs)
    );
    assert!(2 * interesting > tallies.len(), "the generator has gone dull");
}

#[test]
fn on_data() {
    no_run_exceeds_its_bound(Language::Whole);
}

#[test]
fn on_numbers() {
    no_run_exceeds_its_bound(Language::Numbers);
}

#[test]
fn shrinking_keeps_the_failure_and_little_else() {
    let has_fold = |program: &Generated| program.text.contains("List.fold_left");
    let program = (0..)
        .map(|seed| generate(Language::Whole, seed))
        .find(|p| has_fold(p) && p.text.len() > 1_500)
        .unwrap();
    let small = shrink(Language::Whole, program.tape, has_fold);
    assert!(has_fold(&small) && small.text.len() < program.text.len() / 2, "{}", small.text);
}
