//! The README's RaML example: a sort whose cost is known before it runs.

use raml_runtime::{List, raml};

raml! {
    /// Sorts, at one tick for each comparison.
    #[bound(O(N*log(N)))]
    pub fun sort (xs : int list) = List.sort (fun a b => tick 1; compare a b) xs
}

const FOR_100: u128 = sort::BOUND.at(&[100]).ceil(); // 700

fn main() {
    let (sorted, cost) = sort::within(50.into(), List::from([3, 2, 1])).expect("it is in budget");
    println!("{sorted:?} in {} ticks, bound {}", cost.ticks(), sort::BOUND);
    println!("100 elements never take more than {FOR_100}");
}
