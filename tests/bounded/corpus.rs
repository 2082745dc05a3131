//! The programs in `tests/programs/rust`, through the attribute, each with its contract.

use crate::values::{Any, Source};
use programs::{collections::*, slices::*, text::*, trees::*};
use raml_runtime::Ticks;
use std::collections::{HashMap, VecDeque};

#[allow(dead_code)]
mod programs {
    include!(concat!(env!("OUT_DIR"), "/corpus.rs"));
}

const N: usize = 1000;

struct Case {
    name: &'static str,
    /// The cost and the bound, on random arguments, or else on the worst of size `N`.
    run: fn(Option<&mut Source>) -> (Ticks, Ticks),
}

/// Each line has a call, its variables with their worst values, and for a method, its other names.
macro_rules! cases {
    ($($name:ident($($argument:expr),*) $([$metered:path, $bound:path, $plain:path])?
        where $($variable:ident: $ty:ty = $worst:expr),*;)*) => {
        [$(Case {
            name: stringify!($name),
            #[allow(unused_mut)]
            run: |mut source| {
                $(let $variable: $ty = source.as_mut().map_or_else(|| $worst, |own| own.any());)*
                let (metered, bound, plain) = cases!(@names $name $($metered, $bound, $plain)?);
                let expected = {
                    $(let mut $variable = $variable.clone();)*
                    (plain($($argument),*), $($variable),*)
                };
                $(let mut $variable = $variable;)*
                let bound = bound($(&$variable),*);
                let (result, cost) = metered($($argument),*);
                assert!((result, $($variable),*) == expected, "{} differs", stringify!($name));
                (cost.ticks(), bound)
            },
        }),*]
    };
    (@names $name:ident) => { ($name::metered, $name::bound, $name) };
    (@names $name:ident $($path:path),*) => { ($($path),*) };
}

fn upto<T: TryFrom<usize>, C: FromIterator<T>>(end: usize) -> C {
    (0..end).flat_map(T::try_from).collect()
}

fn scrambled<T: TryFrom<usize>>() -> Vec<T> {
    (0..N).flat_map(|at| T::try_from(at * 617 % N)).collect()
}

/// Different words, with `N` bytes in all.
fn words() -> String {
    let letter = |at: usize| char::from(b'!' + (at % 90) as u8);
    (0..N / 3).flat_map(|at| [letter(at / 90), letter(at), ' ']).collect()
}

fn negations() -> Expr {
    (1..N).fold(Expr::Number(1), |inner, _| Expr::Negate(Box::new(inner)))
}

fn orders() -> Vec<Order> {
    let order = |id| Order { id, customer: id, lines: vec![Line { sku: "a".into(), cents: id }] };
    scrambled().into_iter().map(order).collect()
}

fn groups_in(bytes: &[u8]) -> Parser<'_> {
    Parser { bytes, at: 0 }
}

fn cases() -> Vec<Case> {
    Vec::from(cases! {
        total(&xs) where xs: Vec<i64> = upto(N);
        even_squares(&xs) where xs: Vec<u32> = vec![2; N];
        pair_with_sum(&xs, wanted) where xs: Vec<i64> = upto(N), wanted: i64 = -1;
        longest_under(&costs, budget) where costs: Vec<u64> = vec![2; N], budget: u64 = 1;
        days_until_warmer(&degrees) where degrees: Vec<i32> = upto(N);
        insertion_sort(&mut xs) where xs: Vec<u32> = (0..N as u32).rev().collect();
        lower_bound(&xs, key) where xs: Vec<u32> = upto(N), key: u32 = 0;
        merge_sort(&xs) where xs: Vec<i64> = scrambled();
        power(base, exponent) where base: u64 = 3, exponent: u64 = N as u64;
        row_sums(&rows) where rows: Vec<Vec<f64>> = vec![vec![1.0; 31]; 31];
        edit_distance(&a, &b) where a: Vec<u8> = vec![0; N / 2], b: Vec<u8> = vec![1; N / 2];
        knapsack(&items, room) where items: Vec<(usize, u64)> = vec![(0, 1); N], room: usize = N;
        block_checksums(&bytes) where bytes: Vec<u8> = vec![1; N];
        rises(&xs) where xs: Vec<i64> = upto(N);
        distinct_signers(&signers) where signers: Vec<u64> = upto(16);

        dedupe_by_scan(&ids) where ids: Vec<u32> = upto(N);
        dedupe_by_hash(&ids) where ids: Vec<u32> = upto(N);
        drain_from_front(jobs.clone()) where jobs: Vec<u64> = upto(N);
        drain_queue(jobs.clone()) where jobs: VecDeque<u64> = upto(N);
        without(&mut kept, &banned) where kept: Vec<u32> = vec![0; N], banned: Vec<u32> = vec![1; N];
        snapshots(&events) where events: Vec<u32> = upto(N);
        largest(&xs, k) where xs: Vec<u64> = upto(N), k: usize = N / 4;
        histogram(&samples) where samples: Vec<u32> = (0..N as u32).map(|at| at * 10).collect();
        word_counts(&text) where text: String = "a ".repeat(N / 2);
        best_customers(&all) where all: Vec<Order> = orders();
        receive(&mut queue) [Queue::receive_metered, Queue::receive_bound, Queue::receive]
            where queue: Queue = Queue { inbox: upto(N), outbox: Vec::new() };
        replay(&mut queue, &script) where queue: Queue = Queue { inbox: upto(N), outbox: Vec::new() },
            script: Vec<Option<u32>> = [Some(1), None].repeat(N / 2);
        reachable(edges.clone(), start) where
            edges: HashMap<u32, Vec<u32>> = (0..N as u32).map(|at| (at, vec![at + 1])).collect(),
            start: u32 = 0;

        tokenize(&source) where source: String = "a".repeat(N);
        count_marks(&bytes) where bytes: Vec<u8> = vec![b'a'; N];
        fields(&table) where table: String = ",".repeat(N);
        has_repeat_by_scan(&tag) where tag: String = words();
        has_repeat_by_hash(&tag) where tag: String = words();
        header_end_from_start(&chunks) where chunks: Vec<Vec<u8>> = vec![vec![1]; N];
        header_end_from_last(&chunks) where chunks: Vec<Vec<u8>> = vec![vec![1]; N];
        links_by_rescan(&text) where text: String = "[".repeat(N);
        links_in_one_pass(&text) where text: String = "[]".repeat(N / 2);
        vowels_by_index(&text) where text: String = "a".repeat(N);
        glue_by_format(&words) where words: Vec<String> = vec!["a".into(); N];
        glue_in_place(&words) where words: Vec<String> = vec!["a".into(); N];
        packets(&bytes) where bytes: Vec<u8> = vec![0; N];

        eval(&expr) [Expr::eval_metered, Expr::eval_bound, Expr::eval] where expr: Expr = negations();
        negated_parts(&expr, &mut found)
            [Expr::negated_parts_metered, Expr::negated_parts_bound, Expr::negated_parts]
            where expr: Expr = negations(), found: Vec<Expr> = Vec::new();
        insert(&mut tree, key) where tree: Option<Box<Node>> = build(&[0; N]), key: u32 = 1;
        build(&keys) where keys: Vec<u32> = upto(N);
        count_nodes(&root) where root: Box<Node> = build(&[0; N]).unwrap();
        groups(&bytes) [groups::metered, groups::bound, groups::plain]
            where bytes: Vec<u8> = vec![b'('; N];
        skip_nested(&bytes, at, depth) where bytes: Vec<u8> = vec![b'('; N], at: usize = 0, depth: u32 = 0;
        price(&program) where program: Vec<Instruction> = vec![Instruction::Hash(vec![0; 8]); N];
        run(&program, fuel) where
            program: Vec<Instruction> = vec![Instruction::Push(0), Instruction::JumpIfZero(0)],
            fuel: u64 = N as u64;
    })
}

/// The method of a parser that borrows these bytes.
mod groups {
    use super::groups_in;
    use raml_runtime::{Cost, Ticks};

    pub fn plain(bytes: &[u8]) -> Option<usize> {
        groups_in(bytes).groups()
    }

    pub fn metered(bytes: &[u8]) -> (Option<usize>, Cost) {
        groups_in(bytes).groups_metered()
    }

    pub fn bound(bytes: &[u8]) -> Ticks {
        groups_in(bytes).groups_bound()
    }
}

#[test]
fn on_random_arguments_metered_agrees_and_keeps_to_the_bound() {
    for Case { name, run } in cases() {
        for seed in 0..200 {
            let (cost, bound) = run(Some(&mut Source::new(seed)));
            assert!(cost <= bound, "{name} costs {cost} on seed {seed}, but its bound is {bound}");
        }
    }
}

#[test]
fn on_the_worst_arguments_nearly_every_bound_is_within_three_times_the_cost() {
    let (cases, mut loose) = (cases(), Vec::<&str>::new());
    for Case { name, run } in &cases {
        let (cost, bound) = run(None);
        println!("{name:24} {cost:>9} {bound:>9} {:5.2}", bound.to_f64() / cost.to_f64());
        assert!(cost <= bound, "{name} costs {cost}, but its bound is {bound}");
        loose.extend((bound > cost + cost + cost).then_some(*name));
    }
    assert_eq!(cases.len(), 50);
    assert!(cases.len() - loose.len() >= 45, "these are loose: {loose:?}");
}

#[test]
fn a_function_without_a_bound_can_still_be_metered() {
    assert_eq!(collatz::metered(27).1.ticks(), u64::from(collatz(27)).into());
    let edges = [vec![1, 1], vec![2, 2], Vec::new()];
    assert_eq!(wander::metered(&edges).0, wander(&edges));
    assert_eq!(packets_stuck_on_error::metered(&[0, 1, 7]).0, packets_stuck_on_error(&[0, 1, 7]));
    let (bytes, cost) = reserve_claimed::metered(300_u64.to_le_bytes());
    assert_eq!((bytes, cost.ticks()), (vec![0; 300], 300.into()));
    let twice = Expr::Negate(Box::new(Expr::Negate(Box::new(Expr::Number(0)))));
    let (value, cost) = twice.eval_twice_metered();
    assert_eq!((value, cost.ticks()), (twice.eval_twice(), 6.into()));
}

impl Any for Order {
    fn any(source: &mut Source) -> Self {
        let lines =
            source.any::<Vec<(String, u64)>>().into_iter().map(|(sku, cents)| Line { sku, cents });
        Self { id: source.any(), customer: source.any(), lines: lines.collect() }
    }
}

impl Any for Queue {
    fn any(source: &mut Source) -> Self {
        Self { inbox: source.any(), outbox: source.smaller() }
    }
}

impl Any for Expr {
    fn any(source: &mut Source) -> Self {
        match source.below(if source.has_room() { 5 } else { 1 }) {
            0 => Self::Number(source.any()),
            1 => Self::Sum(source.smaller()),
            2 => Self::Divide { top: source.any(), bottom: source.any() },
            _ => Self::Negate(source.any()),
        }
    }
}

impl Any for Node {
    fn any(source: &mut Source) -> Self {
        Self { key: source.any(), left: source.any(), right: source.any() }
    }
}

impl Any for Instruction {
    fn any(source: &mut Source) -> Self {
        match source.below(6) {
            0 => Self::Add,
            1 => Self::Hash(source.any()),
            2 => Self::JumpIfZero(source.any()),
            _ => Self::Push(source.below(2) as i64),
        }
    }
}
