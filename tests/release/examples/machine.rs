// A Turing machine, compiled to a function with a proved bound.

use raml_runtime::{List, raml};

raml! {
    /// Adds one to a binary number, least significant bit first.
    pub machine increment from carry to stop within n + 1 {
        | carry, 1 => carry, 0, R
        | carry, 0 => stop, 1, R
        | carry, blank => stop, 1, R
    }

    pub fun add_two bits = increment (increment bits)
}

fn main() {
    let seven = List::from([true, true, true]);
    let (eight, cost) = increment::metered(seven.clone());
    println!("{eight:?} in {} ticks, bound {}", cost.ticks(), increment::BOUND);
    println!("{:?}, bound {}", add_two(seven), add_two::BOUND);
}
