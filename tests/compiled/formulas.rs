//! `BOUND` and `bound` with several formulas, distances and logarithms.

use raml_runtime::{List, Ticks, raml};

raml! {
    fun zip xs ys = case (xs, ys) { (x :: a, y :: b) => tick 1; (x, y) :: zip a b | _ => [] }

    fun starts (p : char list) s = case (p, s) {
        | ([], _) => true
        | (x :: a, y :: b) => tick 1; x = y && starts a b
        | _ => false
    }
    fun find p s = starts p s || case s { [] => false | _ :: rest => find p rest }

    type doc = Section of (int list * customer_identifier * shipping_address_line * billing_address * doc) list
                        * (int list * customer_identifier * shipping_address_line * billing_address * int * doc) list
    and customer_identifier = { a : int } and shipping_address_line = { b : int } and billing_address = { c : int }
    fun each xs = List.iter (fun (_ : int) => tick 1) xs
    #[bound(sum(|d[*].tuple1.0|) + 3*sum(|d[*].tuple2.0|))]
    fun walk d = case d { Section (xs, ys) =>
        List.iter (fun (l, _, _, _, d) => each l; walk d) xs;
        List.iter (fun (l, _, _, _, _, d) => each l; each l; each l; walk d) ys }
}

raml! {
    type window = { from : int; to_ : int; name : string }

    fun up lo hi = if lo < hi then (tick 1; up (lo + 1) hi) else ()
    fun across w = up w.from (w.to_ + String.length w.name)
    fun bits n = if n > 0 then (tick 1; bits (n / 2)) else ()
    fun letters lines = List.iter (fun line => up 0 (String.length line)) lines
    fun cells (a : int array) = up 0 (Array.length a)
    fun page xs = List.iter (fun _ => tick 1) (List.take 16 xs)
    fun sort (xs : int list) = List.sort (fun a b => tick 1; compare a b) xs
}

fn numbers(length: i64) -> List<i64> {
    (0..length).collect()
}

#[test]
fn bound_is_the_least_of_several() {
    assert_eq!(zip::bound(&numbers(9), &numbers(4)), 4.into());
    assert_eq!(zip::bound(&numbers(2), &numbers(4)), 2.into());
    assert_eq!((zip::BOUND.to_string().as_str(), zip::BOUND.sizes()), ("|xs|", &["|xs|"][..]));
}

#[test]
fn a_short_pattern_in_a_long_text_fits_a_linear_budget() {
    let (pattern, text): (List<char>, List<char>) =
        ("ab".chars().collect(), std::iter::repeat_n('a', 10_000).collect());
    assert_eq!(find::bound(&pattern, &text), 20_002.into());
    assert_eq!(find::BOUND.at(&[10_000]), 50_005_000.into());
    let (found, cost) = find::within(20_002.into(), pattern, text).unwrap();
    assert_eq!((found, cost.ticks()), (false, 19_999.into()));
}

#[test]
fn sizes_in_types_with_long_names_are_told_apart() {
    let &[first, second] = walk::BOUND.sizes() else { panic!("{:?}", walk::BOUND.sizes()) };
    assert_eq!(walk::BOUND.at_named(&[(first, 0), (second, 10)]), Ticks::from(30));
}

#[test]
fn a_distance_is_one_size() {
    assert_eq!((up::BOUND.sizes(), up::BOUND.degree()), (&["max(0, hi - lo)"][..], 1));
    for (lo, hi, distance) in [(-3, 4, 7), (4, -3, 0), (-9, -2, 7), (i64::MIN, i64::MAX, u64::MAX)]
    {
        assert_eq!(up::bound(&lo, &hi), distance.into());
    }
    let window = Window { from: -2, to_: 3, name: "é".into() };
    assert_eq!(across::bound(&window), 7.into());
    assert_eq!(across::metered(window).1.ticks(), 7.into());
}

#[test]
fn strings_and_arrays_have_lengths() {
    assert_eq!(letters::BOUND.to_string(), "sum(|lines[*]|)");
    assert_eq!(letters::bound(&["ab", "", "é"].map(Into::into).into_iter().collect()), 4.into());
    assert_eq!(cells::bound(&vec![0; 5].into()), 5.into());
}

#[test]
fn a_logarithm_is_computed_from_its_sizes_in_a_const() {
    const DIGITS: [Ticks; 3] = [
        bits::BOUND.at(&[0]),
        bits::BOUND.at(&[8]),
        bits::BOUND.at_named(&[("max(0, n)", u64::MAX)]),
    ];
    assert_eq!((DIGITS, bits::BOUND.degree()), ([0, 4, 64].map(Ticks::from), 0));
    assert_eq!([-8, 7, 8].map(|n| bits::bound(&n)), [0, 3, 4].map(Ticks::from));
}

#[test]
fn a_better_formula_keeps_the_sizes_and_never_raises_a_figure() {
    assert_eq!((page::BOUND.to_string().as_str(), page::BOUND.sizes()), ("16", &["|xs|"][..]));
    assert_eq!([3, 99].map(|n| page::BOUND.at(&[n])), [3, 16].map(Ticks::from));
    assert_eq!((sort::BOUND.to_string().as_str(), sort::BOUND.degree()), ("|xs|*log(|xs|)", 1));
    assert_eq!([3, 10_000].map(|n| sort::BOUND.at(&[n])), [3, 140_000].map(Ticks::from));
    assert_eq!(sort::bound(&numbers(10_000)), 140_000.into());
}
