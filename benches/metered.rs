//! `f::metered` against `f`, for plain Rust: functions of `tests/programs/rust`, on inputs of size
//! 1,000. `benches/measure metered` makes the table.

use divan::{Bencher, black_box};

#[allow(dead_code, clippy::all)]
mod programs {
    include!(concat!(env!("OUT_DIR"), "/corpus.rs"));
}

fn numbers<T: From<u16>>() -> Vec<T> {
    let states =
        std::iter::successors(Some(48_271_u64), |state| Some(state * 48_271 % 2_147_483_647));
    states.map(|state| T::from((state % 10_000) as u16)).take(1_000).collect()
}

fn bytes() -> Vec<u8> {
    numbers::<usize>().into_iter().map(|n| b"abcde 12,\n[]"[n % 12]).collect()
}

fn text() -> String {
    String::from_utf8(bytes()).unwrap()
}

fn orders() -> Vec<programs::collections::Order> {
    use programs::collections::{Line, Order};
    let lines = |cents| (0..10).map(|_| Line { sku: String::new(), cents }).collect();
    numbers().into_iter().map(|id| Order { id, customer: id % 241, lines: lines(id) }).collect()
}

macro_rules! benchmarks {
    ($($module:ident::$name:ident($($argument:expr),*) where $input:ident = $value:expr;)*) => {$(
        mod $name {
            use super::*;

            #[divan::bench(min_time = 0.05)]
            fn plain(bencher: Bencher<'_, '_>) {
                let $input = $value;
                bencher.bench_local(|| programs::$module::$name($(black_box($argument)),*));
            }

            #[divan::bench(min_time = 0.05)]
            fn metered(bencher: Bencher<'_, '_>) {
                let $input = $value;
                bencher.bench_local(|| programs::$module::$name::metered($(black_box($argument)),*));
            }
        }
    )*};
}

benchmarks! {
    slices::total(&xs) where xs = numbers();
    slices::even_squares(&xs) where xs = numbers();
    slices::longest_under(&xs, 50_000) where xs = numbers();
    slices::days_until_warmer(&xs) where xs = numbers();
    slices::insertion_sort(&mut xs.clone()) where xs = numbers::<u32>();
    slices::merge_sort(&xs) where xs = numbers();
    slices::lower_bound(&xs, 617) where xs = Vec::from_iter(0..1_000);
    slices::edit_distance(&xs[..500], &xs[500..]) where xs = bytes();
    slices::rises(&xs) where xs = numbers();
    collections::dedupe_by_scan(&xs) where xs = numbers();
    collections::dedupe_by_hash(&xs) where xs = numbers();
    collections::largest(&xs, 100) where xs = numbers();
    collections::histogram(&xs) where xs = numbers();
    collections::word_counts(&text) where text = text();
    collections::best_customers(&all) where all = orders();
    text::tokenize(&text) where text = text();
    text::count_marks(&xs) where xs = bytes();
    text::fields(&text) where text = text();
    text::links_in_one_pass(&text) where text = text();
}

fn main() {
    divan::main();
}
