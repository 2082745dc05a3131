//! What `metered` counts, against figures that are worked out from the manual.

use raml_runtime::{Cost, Ticks, bounded};
use std::collections::BTreeMap;

fn ticks<T>((_, cost): (T, Cost)) -> u128 {
    cost.ticks().ceil()
}

fn strings(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

#[bounded]
mod steps {
    use std::collections::BTreeMap;

    pub fn nothing(a: u32) -> u32 {
        a / 2
    }

    pub fn rounds_and_calls(xs: &[u32]) {
        for &x in xs {
            nothing(x);
        }
    }

    pub fn closures(xs: &[u32]) -> Vec<u32> {
        xs.iter().copied().map(nothing).filter(|&x| x > 0).collect()
    }

    pub fn remove(mut xs: Vec<u32>, at: usize) -> u32 {
        xs.remove(at)
    }

    pub fn copy(words: &Vec<String>) -> Vec<String> {
        words.clone()
    }

    pub fn borrowed_copy<'a>(words: &Vec<&'a str>) -> Vec<&'a str> {
        words.clone()
    }

    pub fn compare(a: &str, b: &str) -> bool {
        a == b
    }

    pub fn find(text: &str) -> Option<usize> {
        text.find(',')
    }

    pub fn show(a: &str, b: &str, width: usize) -> String {
        format!("{a}{0}{0}{c:width$}", b, c = 1)
    }

    pub fn look_up(map: &BTreeMap<String, u32>, key: &str) -> u32 {
        map[key]
    }

    pub fn skip(xs: &[u32]) -> Option<&u32> {
        xs.iter().skip(3).min()
    }

    pub fn apply(xs: &[u32], f: impl Fn(u32) -> u32) {
        for &x in xs {
            f(x);
        }
    }

    pub fn apply_closure(xs: &[u32]) {
        apply(xs, |x| x / 2);
    }
}

#[test]
fn rounds_calls_and_draws_are_a_step_each() {
    assert_eq!(ticks(steps::nothing::metered(1)), 0);
    assert_eq!(ticks(steps::rounds_and_calls::metered(&[1; 5])), 5 + 5);
    // A function as a value is a closure that calls it. Two items reach `collect`.
    assert_eq!(ticks(steps::closures::metered(&[0, 2, 4])), 3 * 2 + 3 + 2);
    assert_eq!(ticks(steps::skip::metered(&[1; 5])), 5 + 2);
    assert_eq!(ticks(steps::apply::metered(&[1; 5], |x| x)), 5 + 5);
    assert_eq!(ticks(steps::apply_closure::metered(&[1; 5])), 1 + 5 + 5);
}

#[test]
fn an_operation_costs_what_it_goes_over() {
    assert_eq!(ticks(steps::remove::metered(vec![0; 10], 3)), 7);
    assert_eq!(ticks(steps::copy::metered(&strings(&["ab", "cde"]))), 2 + 5);
    assert_eq!(ticks(steps::borrowed_copy::metered(&vec!["ab", "cde"])), 2);
    assert_eq!(ticks(steps::compare::metered("abc", "abcdef")), 1 + 3);
    assert_eq!(ticks(steps::find::metered("ab,cd")), 3);
    assert_eq!(ticks(steps::find::metered("abcde")), 5);
    assert_eq!(ticks(steps::show::metered("a", "bcd", 20)), 1 + 1 + 2 * 3 + 20);
    let map: BTreeMap<_, _> = strings(&["a", "b", "c", "de"]).into_iter().zip(0..).collect();
    assert_eq!(ticks(steps::look_up::metered(&map, "de")), 1 + (1 + 2) * 3);
}

fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

#[bounded]
mod prices {
    use raml_runtime::{charge, tick};

    #[metric(ticks)]
    pub fn borrow_and_return(xs: &[u8]) {
        for _ in xs {
            tick!(2.5);
            tick!(-2);
        }
    }

    #[metric(ticks)]
    pub fn per_byte(rows: &[Vec<u8>]) -> u8 {
        rows.iter().fold(0, |all, row| {
            tick!(3 + row.len());
            all ^ charge!(2 * row.len(), super::checksum(row))
        })
    }

    pub fn per_byte_in_steps(rows: &[Vec<u8>]) -> u8 {
        per_byte(rows)
    }

    #[metric(stack)]
    pub fn descend(xs: &[u8]) {
        if let [_, rest @ ..] = xs {
            descend(rest);
        }
    }
}

#[test]
fn ticks_may_be_fractions_refunds_and_sizes() {
    let ((), cost) = prices::borrow_and_return::metered(&[0; 3]);
    assert_eq!((cost.ticks(), cost.net()), (Ticks::new(7, 2), Ticks::new(3, 2)));
    assert!(cost.ticks() <= prices::borrow_and_return::bound(&[0; 3]));

    let rows = [vec![1; 4], vec![2; 1]];
    assert_eq!(ticks(prices::per_byte::metered(&rows)), 2 * 3 + 5 + 2 * 5);
    assert!(prices::per_byte::bound(&rows) >= 21.into());
    assert_eq!(ticks(prices::per_byte_in_steps::metered(&rows)), 1 + 2 + 2 * 5);
}

#[test]
fn the_stack_is_the_deepest_nesting() {
    assert_eq!(ticks(prices::descend::metered(&[0; 9])), 9);
    assert_eq!(prices::descend::bound(&[0; 9]), 9.into());
}

#[bounded]
mod overflow {
    pub fn operators(which: u8, a: i8, b: &i8) -> i8 {
        let mut own = a;
        match which {
            0 => own = a + b,
            1 => own -= b,
            2 => own *= *b,
            3 => own = -a,
            4 => own = a << b,
            5 => own = a.abs(),
            6 => own = a.pow(2),
            7 => own = [a, *b].iter().sum(),
            _ => own = [a, *b].into_iter().product(),
        }
        own
    }

    pub fn count_from(start: u8, xs: &[u8]) -> usize {
        xs.iter().zip(start..).count()
    }
}

/// The message tells the copy's own check, which every profile has, from that of a debug build.
#[test]
fn overflow_is_checked_by_the_copy_itself() {
    let message = |run: &dyn Fn()| {
        let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).unwrap_err();
        *panic.downcast::<&str>().unwrap()
    };
    for (which, b) in (0..).zip([-1, 1, 2, 0, 8, 0, 0, -1, 2]) {
        let run = || _ = overflow::operators::metered(which, i8::MIN, &b);
        assert_eq!(message(&run), "arithmetic overflow in a metered call", "case {which}");
        assert_eq!(overflow::operators::metered(which, 5, &2).0, overflow::operators(which, 5, &2));
    }
    assert_eq!(overflow::count_from::metered(250, &[0; 5]).0, 5);
    assert!(message(&|| _ = overflow::count_from::metered(250, &[0; 6])).contains("overflow"));
}
