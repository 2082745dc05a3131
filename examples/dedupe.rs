//! Two ways to drop repeated ids, in plain Rust. Each build proves what they cost.
//!
//! Give `by_scan` the contract of `by_hash`, and the build fails with the reason.

use raml_runtime::bounded;
use std::collections::HashSet;

#[bounded]
#[bound(O(N^2))]
fn by_scan(ids: &[u32]) -> Vec<u32> {
    let mut seen = Vec::new();
    for id in ids {
        if !seen.contains(id) {
            seen.push(*id);
        }
    }
    seen
}

#[bounded]
#[bound(O(N))]
fn by_hash(ids: &[u32]) -> Vec<u32> {
    let mut seen = HashSet::new();
    ids.iter().copied().filter(|id| seen.insert(*id)).collect()
}

fn main() {
    println!("by_scan takes at most {} steps", by_scan::BOUND);
    println!("by_hash takes at most {} steps", by_hash::BOUND);

    let ids: Vec<u32> = (0..1000).map(|id| id % 800).collect();
    assert_eq!(by_scan(&ids), by_hash(&ids));

    let budget = 10_000.into();
    for outcome in [by_scan::within(budget, &ids), by_hash::within(budget, &ids)] {
        match outcome {
            Ok((kept, cost)) => println!("kept {} ids in {} steps", kept.len(), cost.ticks()),
            Err(refusal) => println!("refused: {refusal}"),
        }
    }
}
