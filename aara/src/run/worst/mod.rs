//! Searches for the costliest arguments of a given size, from their types and the interpreter alone.

mod generate;
mod numbers;

pub use generate::{Generator, Unfit};

use crate::analysis::bound::Bounds;
use crate::base::Rational;
use crate::base::random::Random;
use crate::ir::{FnId, Program};
use crate::run::interpret::{self, Cause, Notation, Value, print};
use crate::run::measure::Arguments;
use generate::{Drawn, Style};
use numbers::Counters;

/// A call that `aara run` accepts.
pub fn call_text(program: &Program, function: FnId, arguments: &[Value]) -> String {
    let function = program.function(function);
    let is_operator =
        !function.name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let name = if is_operator { format!("( {} )", function.name) } else { function.name.clone() };
    let printed = arguments
        .iter()
        .zip(function.parameter_types())
        .map(|(value, ty)| print(value, ty, &program.types, Notation::Argument));
    std::iter::once(name).chain(printed).collect::<Vec<_>>().join(" ")
}

pub struct Searcher<'a> {
    program: &'a Program,
    function: FnId,
    bound: Option<&'a Bounds>,
    generator: Generator<'a>,
    counters: Counters,
    random: Random,
}

pub struct Found {
    pub arguments: Vec<Value>,
    pub ticks: Rational,
    /// The bound on these arguments.
    pub bound: Option<Rational>,
    tape: Vec<usize>,
}

/// What a search has seen and spent.
struct Tally {
    best: Option<Found>,
    highest_bound: Option<Rational>,
    spent: u64,
    failure: Unfit,
}

impl<'a> Searcher<'a> {
    pub fn new(
        program: &'a Program,
        function: FnId,
        bound: Option<&'a Bounds>,
        seed: u64,
    ) -> Result<Self, Unfit> {
        let generator = Generator::new(program, function)?;
        let counters = bound.map(Counters::new).unwrap_or_default();
        Ok(Self { program, function, bound, generator, counters, random: Random::new(seed) })
    }

    /// Spends about `budget` interpreter steps, and tells `progress` how many so far.
    pub fn worst(
        &mut self,
        size: usize,
        budget: u64,
        progress: &dyn Fn(u64),
    ) -> Result<Found, Unfit> {
        let mut tally =
            Tally { best: None, highest_bound: None, spent: 0, failure: Unfit::TooLarge };
        for styles in self.generator.styles() {
            let drawn = self.draw(size, &styles, &[]);
            self.attempt(drawn, &mut tally);
            progress(tally.spent);
            if tally.spent > budget {
                break;
            }
        }
        let random = vec![Style::RANDOM; self.generator.arity()];
        while tally.spent < budget {
            let tape = match &tally.best {
                // No candidate had a higher bound, so this is as bad as it is likely to get.
                Some(best)
                    if best.tape.is_empty()
                        || Some(&best.ticks) == tally.highest_bound.as_ref() =>
                {
                    break;
                }
                Some(best) => mutated(&best.tape, size, &mut self.random),
                None if tally.failure != Unfit::AlwaysFails => break,
                None => Vec::new(),
            };
            let drawn = self.draw(size, &random, &tape);
            self.attempt(drawn, &mut tally);
            progress(tally.spent);
        }
        tally.best.ok_or(tally.failure)
    }

    /// A run on random arguments of this size, if it finishes.
    pub fn typical(&mut self, size: usize) -> Option<Found> {
        let mut tally =
            Tally { best: None, highest_bound: None, spent: 0, failure: Unfit::TooLarge };
        let drawn = self.draw(size, &vec![Style::RANDOM; self.generator.arity()], &[]);
        self.attempt(drawn, &mut tally);
        tally.best
    }

    fn draw(&mut self, size: usize, styles: &[Style], replay: &[usize]) -> Option<Drawn> {
        let mut drawn = self.generator.draw(size, styles, replay, &mut self.random)?;
        self.counters.set(&mut drawn.arguments, size);
        Some(drawn)
    }

    fn attempt(&self, drawn: Option<Drawn>, tally: &mut Tally) {
        tally.spent += 200;
        let Some(Drawn { arguments, tape }) = drawn else { return };
        tally.spent += 8 * tape.len() as u64;
        let run = match interpret::run(
            self.program,
            self.function,
            arguments.iter().map(Value::deep_copy).collect(),
            interpret::DEFAULT_STEPS,
        ) {
            Ok(run) => run,
            Err(failed) => {
                tally.spent += failed.steps;
                tally.failure = match failed.cause {
                    Cause::Program(_) => Unfit::AlwaysFails,
                    Cause::CallsRust => Unfit::CallsRust,
                    Cause::OutOfSteps => Unfit::TooSlow,
                };
                return;
            }
        };
        tally.spent += run.steps;
        let parameters = self.program.function(self.function).parameter_types();
        let mut measured =
            Arguments::new(&arguments, &parameters, &self.program.types, &self.generator.groups);
        let bound = self.bound.and_then(|bound| measured.least(bound).ok());
        tally.highest_bound = tally.highest_bound.take().max(bound.clone());
        // Equal costs are accepted too, so that the search can cross a plateau.
        if tally.best.as_ref().is_none_or(|best| {
            run.ticks > best.ticks
                || run.ticks == best.ticks && best.bound.as_ref() != Some(&best.ticks)
        }) {
            tally.best = Some(Found { arguments, ticks: run.ticks, bound, tape });
        }
    }
}

/// `tape` with a few choices swapped, copied or drawn again.
fn mutated(tape: &[usize], size: usize, random: &mut Random) -> Vec<usize> {
    let mut tape = tape.to_vec();
    for _ in 0..=random.below(3) {
        let (i, j) = (random.below(tape.len()), random.below(tape.len()));
        match random.below(4) {
            0 | 1 => tape.swap(i, j),
            2 => tape[i] = tape[j],
            _ => tape[i] = random.below(4 * size + 8),
        }
    }
    tape
}
