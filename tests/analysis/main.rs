//! Tests of the compiler through its library, with no generated code.

#[path = "../support/generator/mod.rs"]
mod generator;
#[path = "../support/tables.rs"]
mod tables;

mod annotations;
mod arrays;
mod bounds;
mod causes;
mod contracts;
mod corpus;
mod docs;
mod errors;
mod expansions;
mod files;
mod files_imported;
mod fuzz;
mod independence;
mod inhpoly;
mod language;
mod language_externs;
mod limits;
mod lowering;
mod machines;
mod numbers;
mod promises;
mod rust_bounds;
mod rust_language;
mod rust_manual;
mod sizes;
mod soundness;
mod typability;
mod verify;

use aara::{FunctionReport, Options, Program, Rational};
use generator::{Generated, Language, generate, shrink};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

/// Two functions that many tests build on.
const WALK: &str = "
fun walk xs = rec xs { [] => () | _ :: _ with _ => tick 1 }
fun append xs ys = rec xs { [] => ys | x :: _ with z => x :: z }
";

/// The report on the last function of a program that has no errors.
#[track_caller]
fn last(source: &str) -> FunctionReport {
    let mut report = Program::from_source(source).analyze(Options::default());
    assert_eq!(report.errors, [""; 0], "in {source}");
    report.functions.pop().unwrap()
}

/// The only error of a program.
#[track_caller]
fn only_error(source: &str) -> String {
    let mut errors = Program::from_source(source).analyze(Options::default()).errors;
    assert_eq!(errors.len(), 1, "{errors:#?} in {source:.300}");
    errors.remove(0)
}

/// A new folder with these files in it.
fn folder(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    for (file, bytes) in files {
        let path = folder.join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

fn fraction(text: &str) -> Rational {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    &whole(numerator) / &whole(denominator)
}

/// An integer of any size.
fn whole(text: &str) -> Rational {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let digits = digits.chars().map(|digit| sign * i64::from(digit.to_digit(10).unwrap()));
    digits.fold(0.into(), |high, digit| &(&high * &10.into()) + &digit.into())
}

fn setting(variable: &str, default: u64) -> u64 {
    std::env::var(variable).map_or(default, |value| value.parse().expect("a number"))
}

/// What `check` makes of `count` random programs, or of as many as `RAML_PROGRAMS` says. One that
/// fails is shrunk and shown.
fn search<T: Send>(
    language: Language,
    count: u64,
    check: impl Fn(&Generated, u64) -> Result<T, String> + Sync,
) -> Vec<T> {
    let first = setting("RAML_SEED", 0);
    in_parallel(first..first + setting("RAML_PROGRAMS", count), |seed| {
        let program = generate(language, seed);
        check(&program, seed).unwrap_or_else(|_| {
            let small = shrink(language, program.tape, |small| check(small, seed).is_err());
            panic!("seed {seed}: {}\n{}", check(&small, seed).err().unwrap(), small.text)
        })
    })
}

/// `task` on every seed, on all cores, in no particular order.
fn in_parallel<T: Send>(seeds: Range<u64>, task: impl Fn(u64) -> T + Sync) -> Vec<T> {
    let next = AtomicU64::new(seeds.start);
    let work = || {
        // A worker that ends, by a panic too, leaves no seeds for the others.
        struct Stop<'a>(&'a AtomicU64, u64);
        impl Drop for Stop<'_> {
            fn drop(&mut self) {
                self.0.fetch_max(self.1, Ordering::Relaxed);
            }
        }
        let _stop = Stop(&next, seeds.end);
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&seed| seed < seeds.end)
            .map(&task)
            .collect::<Vec<T>>()
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..std::thread::available_parallelism().map_or(1, usize::from))
            .map(|_| scope.spawn(work))
            .collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    })
}
