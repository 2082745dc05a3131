//! Functions near the limits, which Rust must compile too.

include!(concat!(env!("OUT_DIR"), "/large.rs"));

#[test]
fn a_long_chain_of_tests() {
    let (value, cost) = opcode::metered(479);
    assert_eq!((value, cost.ticks(), opcode::bound(&0)), (958, 479.into(), 479.into()));
    assert_eq!([0, 7, 480].map(opcode_plus), [1, 15, 1]);
}

#[test]
fn thousands_of_variables() {
    assert_eq!(table(2).iter().flatten().sum::<i64>(), 2 * 50 * 100);
}
