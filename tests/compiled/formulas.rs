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
