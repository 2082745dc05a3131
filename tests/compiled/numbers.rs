//! Extreme costs are exact or saturate upwards, and arithmetic fails alike in every profile.

use raml_runtime::{List, Ticks, raml};

raml! {
    fun wide xs = rec xs { [] => () | _ :: _ with _ => tick 1e-9; tick 1e12 }
    fun word xs = rec xs { [] => () | _ :: _ with _ => tick 18446744073709551616 }
    fun huge xs = rec xs { [] => () | _ :: _ with _ => tick 1e77 }
    fun huge_and_back xs = rec xs { [] => () | _ :: _ with _ => tick 1e77; tick (-1e77) }
    fun carries xs = rec xs { [] => () | _ :: _ with _ => tick 1e10 }
    fun refund () = tick 1; tick (-3.5)
    fun spin n = case n { 0 => () | m + 1 => tick 1; spin m }
    fun cube n = spin (n * n * n)
    fun divide (a : int) b = a / b
    fun square (n : int) = n * n
    fun bits a b = (a land b, a lor b, a lxor b, a lsl b, a lsr b, a asr b, -a, a mod b)
    fun floats x c = (-. x /. 2. +. 1e999, int_of_float x, float_of_int (Char.code c), compare x (0. /. 0.))
}

fn units(count: usize) -> List<()> {
    vec![(); count].into()
}

#[test]
fn ticks_of_very_different_sizes_are_exact() {
    let exact = Ticks::new(3_000_000_000_000_000_000_003, 1_000_000_000);
    assert_eq!(
        [wide::metered(units(3)).1.ticks(), wide::bound(&units(3)), wide::BOUND.at(&[3])],
        [exact; 3]
    );
    assert_eq!(
        [word::metered(units(3)).1.ticks(), word::bound(&units(3))],
        [Ticks::new(3 << 64, 1); 2]
    );
    assert_eq!(carries::metered(units(5)).1.ticks(), 50_000_000_000.into());
}

#[test]
fn what_is_too_large_saturates_and_fits_no_budget() {
    let all = [
        huge::metered(units(2)).1.ticks(),
        huge::bound(&units(2)),
        huge::BOUND.at(&[1]),
        huge_and_back::metered(units(2)).1.ticks(),
    ];
    assert_eq!(all, [Ticks::SATURATED; 4]);
    assert!(huge::within(Ticks::SATURATED, units(1)).is_err());
    assert!(huge::within(Ticks::ZERO, units(0)).is_ok());
    assert_eq!(huge::BOUND.to_string(), format!("1{}*|xs|", "0".repeat(77)));
    assert_eq!([cube::bound(&u64::MAX), cube::BOUND.at(&[u64::MAX])], [Ticks::SATURATED; 2]);
    assert_eq!([cube::bound(&(1 << 40)), cube::BOUND.at(&[1 << 40])], [Ticks::new(1 << 120, 1); 2]);
}

#[test]
fn the_net_cost_can_be_negative() {
    let cost = refund::metered().1;
    assert_eq!(
        (cost.ticks().to_string(), cost.net().to_string(), cost.net().ceil()),
        ("1".into(), "-5/2".into(), 0)
    );
    assert!(cost.net() < Ticks::ZERO && cost.net() + cost.net() < cost.net());
}

#[test]
fn scalar_operations() {
    assert_eq!(bits(-6, 4), (0, -2, -2, -96, (1 << 60) - 1, -1, 6, -2));
    assert_eq!(floats(2.9, 'a'), (f64::INFINITY, 2, 97.0, 2));
}

#[test]
#[should_panic(expected = "integer overflow")]
fn overflow_fails() {
    square(1 << 32);
}

#[test]
#[should_panic(expected = "a `nat` cannot be negative")]
fn a_negative_nat_fails() {
    raml_runtime::raml! { fun before (n : nat) = n - 1 }
    before(0);
}

#[test]
#[should_panic(expected = "a shift must be by 0 to 63 places")]
fn a_shift_too_far_fails() {
    bits(1, 64);
}

#[test]
#[should_panic(expected = "division by zero")]
fn division_by_zero_fails() {
    divide(1, 0);
}

#[test]
fn a_call_within_its_budget_never_reports_more() {
    raml! {
        fun swings () = tick (-2e38); tick (-2e38); tick 2e38; tick 2e38; tick 1
    }
    assert_eq!(swings::within(1.into()).unwrap().1.ticks(), 1.into());
    raml! {
        fun tiny () = tick 0.001
        fun coarse xs = rec xs { [] => () | _ :: _ with _ => tick 1e35 }
    }
    let budget = Ticks::new(u128::MAX - 1, 1);
    assert_eq!(coarse::within(budget, units(3)).unwrap().1.ticks(), coarse::bound(&units(3)));
    // The meter counts thousandths, and cannot count this far.
    assert!(coarse::within(budget, units(4)).is_err());
}
