//! Generated code against hand-written Rust. The caller keeps its input, and each time includes
//! dropping the result. `benches/measure run-time` adds OCaml and makes the table.

mod by_hand;

use divan::{Bencher, black_box};
use raml_runtime::List;
use std::collections::BTreeSet;

mod generated {
    raml_runtime::raml_file!("run_time/programs.raml");
}
use generated as raml;

fn numbers() -> impl Iterator<Item = i64> {
    std::iter::successors(Some(48_271), |state| Some(state * 48_271 % 2_147_483_647))
        .map(|n| n % 10_000)
        .take(1_000)
}

const ENVIRONMENT: [(i64, i64); 4] = [(0, 1), (1, 2), (2, 3), (3, 4)];

/// A full tree of the given depth, in either version's `Expr`.
macro_rules! expression {
    ($name:ident, $module:ident) => {
        fn $name(depth: u32, n: i64) -> $module::Expr {
            let part = |n| $name(depth - 1, n).into();
            match depth {
                0 if n % 3 == 0 => $module::Expr::Lookup(n % 4),
                0 => $module::Expr::Literal(n),
                _ if n % 2 == 0 => $module::Expr::Add(part(2 * n), part(2 * n + 1)),
                _ => $module::Expr::Subtract(part(2 * n), part(2 * n + 1)),
            }
        }
    };
}
expression!(raml_expression, raml);
expression!(hand_expression, by_hand);

fn list() -> List<i64> {
    numbers().collect()
}

fn hand_list() -> by_hand::List<i64> {
    by_hand::List::collect(numbers())
}

fn vector() -> Vec<i64> {
    numbers().collect()
}

fn raml_program() -> (List<(i64, i64)>, raml::Expr) {
    (ENVIRONMENT.into(), raml_expression(10, 1))
}

fn hand_program() -> (by_hand::List<(i64, i64)>, by_hand::Expr) {
    (by_hand::List::collect(ENVIRONMENT.into_iter()), hand_expression(10, 1))
}

fn time<I, O>(bencher: Bencher<'_, '_>, input: I, task: impl Fn(&I) -> O) {
    bencher.bench_local(|| drop(black_box(task(black_box(&input)))));
}

macro_rules! benchmarks {
    ($($group:ident { $($name:ident: $input:expr, $task:expr;)* })*) => {$(
        mod $group {
            use super::*;
            $(#[divan::bench(min_time = 0.15)]
            fn $name(bencher: Bencher<'_, '_>) {
                time(bencher, $input, $task);
            })*
        }
    )*};
}

benchmarks! {
    append {
        plain: list(), |xs| raml::append(xs.clone(), xs.clone());
        metered: list(), |xs| raml::append::metered(xs.clone(), xs.clone());
        hand: hand_list(), |xs| by_hand::append(xs, xs.clone());
        vec: vector(), |xs| [&xs[..], xs].concat();
    }
    reverse {
        plain: list(), |xs| raml::reverse(xs.clone());
        metered: list(), |xs| raml::reverse::metered(xs.clone());
        hand: hand_list(), by_hand::reverse;
        vec: vector(), |xs| xs.iter().rev().copied().collect::<Vec<_>>();
    }
    map {
        plain: list(), |xs| raml::map(|x| x + 1, xs.clone());
        metered: list(), |xs| raml::map::metered(|x| x + 1, xs.clone());
        hand: hand_list(), |xs| by_hand::map(|x| x + 1, xs);
        vec: vector(), |xs| xs.iter().map(|x| x + 1).collect::<Vec<_>>();
    }
    insertion_sort {
        plain: list(), |xs| raml::insertion_sort(xs.clone());
        metered: list(), |xs| raml::insertion_sort::metered(xs.clone());
        hand: hand_list(), by_hand::insertion_sort;
        vec: vector(), |xs| xs.iter().fold(Vec::new(), |mut sorted: Vec<i64>, &x| {
            sorted.insert(sorted.iter().position(|&y| x <= y).unwrap_or(sorted.len()), x);
            sorted
        });
    }
    quicksort {
        plain: list(), |xs| raml::quicksort(xs.clone());
        metered: list(), |xs| raml::quicksort::metered(xs.clone());
        hand: hand_list(), |xs| by_hand::quicksort(xs.clone());
        vec: vector(), |xs| {
            let mut sorted = xs.clone();
            sorted.sort_unstable();
            sorted
        };
    }
    tree_insertion {
        plain: list(), |xs| raml::add_all(xs.clone(), raml::Tree::Leaf);
        metered: list(), |xs| raml::add_all::metered(xs.clone(), raml::Tree::Leaf);
        hand: hand_list(), by_hand::add_all;
        vec: vector(), |xs| xs.iter().fold(BTreeSet::new(), |mut set, &x| {
            set.insert(x);
            set
        });
    }
    evaluator {
        plain: raml_program(), |(env, e)| raml::eval(env.clone(), e.clone());
        metered: raml_program(), |(env, e)| raml::eval::metered(env.clone(), e.clone());
        hand: hand_program(), |(env, e)| by_hand::eval(env, e);
    }
    bound {
        plain: list(), raml::quicksort::bound;
        hand: list(), |xs| xs.iter().sum::<i64>();
    }
}

/// The versions that are compared must compute the same.
fn check() {
    let same = |ours: List<i64>, theirs: by_hand::List<i64>| assert!(ours.iter().eq(theirs.iter()));
    same(raml::append(list(), list()), by_hand::append(&hand_list(), hand_list()));
    same(raml::reverse(list()), by_hand::reverse(&hand_list()));
    same(raml::insertion_sort(list()), by_hand::insertion_sort(&hand_list()));
    same(raml::quicksort(list()), by_hand::quicksort(hand_list()));
    let ((env, e), (hand_env, hand_e)) = (raml_program(), hand_program());
    assert_eq!(raml::eval(env, e), by_hand::eval(&hand_env, &hand_e));
}

fn main() {
    check();
    divan::main();
}
