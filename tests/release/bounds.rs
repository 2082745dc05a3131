//! `BOUND.sizes()` is as it was for every test program, and no bound has risen.

use aara::__private::formulas;
use aara::{Metric, Options, Program, Rational};
use std::collections::BTreeMap;
use std::path::Path;

/// The values of the sizes at which the table records each bound, by the size's position.
const POINTS: [fn(u64) -> u64; 6] =
    [|_| 0, |_| 1, |_| 2, |i| 3 + 4 * i, |i| 1_000 / (1 + 9 * i), |i| 1 + 999 * i];

fn fraction(text: &str) -> Rational {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let append = |sum: Rational, digit: u8| &(&sum * &10.into()) + &u64::from(digit - b'0').into();
    let whole = |digits: &str| digits.bytes().fold(Rational::from(0), append);
    &whole(numerator) / &whole(denominator)
}

fn check(metric: Metric) {
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs");
    let mut by_file: BTreeMap<&str, Vec<[&str; 3]>> = BTreeMap::new();
    for line in include_str!("bounds.tsv").lines().skip(1) {
        let [own, file, function, sizes, values] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        if own == metric.name() {
            by_file.entry(file).or_default().push([function, sizes, values]);
        }
    }
    assert!(by_file.len() >= 20);
    for (file, rows) in by_file {
        let program = Program::from_file(programs.join(file)).unwrap();
        let found = formulas(&program, Options::default().metric(metric), &POINTS);
        for [function, sizes, values] in rows {
            let (_, own_sizes, own_values) = found
                .iter()
                .find(|(name, ..)| name == function)
                .unwrap_or_else(|| panic!("{file}: `{function}` has lost its bound"));
            assert_eq!(own_sizes.join("; "), sizes, "{file}: {function}");
            for (own, released) in own_values.iter().zip(values.split(' ')) {
                assert!(*own <= fraction(released), "{file}: {function}: {own} > {released}");
            }
        }
    }
}

#[test]
fn under_ticks() {
    check(Metric::Ticks);
}

#[test]
fn under_steps() {
    check(Metric::Steps);
}

#[test]
fn under_heap() {
    check(Metric::Heap);
}
