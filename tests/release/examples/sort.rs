// The README's example: a sort whose cost is known before it runs.

use raml_runtime::{List, raml};

raml! {
    fun insert (x : int) sorted = case sorted {
        | [] => [x]
        | y :: rest => tick 1; if x <= y then x :: sorted else y :: insert x rest
    }

    /// Insertion sort, at one tick per comparison.
    #[bound(|xs|^2)]
    pub fun sort xs = rec xs { [] => [] | x :: _ with sorted => insert x sorted }
}

const FOR_100: u128 = sort::BOUND.at(&[100]).ceil(); // 4950

fn main() {
    let xs = List::from([3, 2, 1]);
    let limit = sort::bound(&xs);
    let (sorted, cost) = sort::metered(xs);
    assert!(cost.ticks() <= limit);
    println!("{sorted:?} in {} ticks, bound {}", cost.ticks(), sort::BOUND);
    println!("100 elements never take more than {FOR_100}");
}
