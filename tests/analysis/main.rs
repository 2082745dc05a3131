//! Tests of the compiler through its library, with no generated code.

#[path = "../support/generator/mod.rs"]
mod generator;
#[path = "../support/tables.rs"]
mod tables;

mod soundness;
mod typability;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

fn setting(variable: &str, default: u64) -> u64 {
    std::env::var(variable).map_or(default, |value| value.parse().expect("a number"))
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
