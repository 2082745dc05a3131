//! A missing bound is blamed on a cause that is there. In a program here, `«` marks the error.

use crate::errors::check;
use crate::only_error;

const WALK: &str = "fun walk xs = List.iter (fun _ => tick 1) xs\n";
const TREE: &str = "type tree = Leaf | Node of tree * tree\n";

/// As [`check`], after a definition of `walk`.
#[track_caller]
fn check_with_walk(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(marked, words)| check(&[(&format!("{WALK}{marked}"), words)]));
}

#[test]
fn a_missing_bound_is_reported_once_where_it_is_missing() {
    let spin = "fun spin x = tick 1; «spin x\n";
    check(&[
        (&format!("{spin}fun f x = spin x\nfun g x = List.map f x"), "is known to get smaller"),
        ("fun ping x = tick 1; pong x and pong x = «ping x", "is known to get smaller"),
        (
            &format!("#[unbounded] {}fun f x = «spin x", spin.replace('«', "")),
            "which is `#[unbounded]`",
        ),
        (
            "fun forever f x = «forever f (f x)\nfun g x = forever (fun y => tick 1; y) x",
            "no bound was found for `g`",
        ),
    ]);
}

#[test]
fn a_number_that_no_test_reads_is_not_blamed() {
    let smaller = "(List.filter (fun (y : int) => y < List.hd xs) xs)";
    let words = "no argument is known to get smaller";
    check(&[
        (
            &format!(
                "fun f (rank : int) xs = case xs {{ [] | [_] => rank | _ => tick 1; «f (rank / 2) {smaller} }}"
            ),
            words,
        ),
        (&format!("fun f xs = case xs {{ [] | [_] => 0 | _ => tick 1; «f {smaller} }}"), words),
        (
            "fun f (mode : int) xs = case xs { x :: r when mode > 0 => tick 1; «f mode (r @ [x]) | _ => () }",
            words,
        ),
    ]);
}

#[test]
fn of_several_recursive_calls_the_one_that_stalls_is_named() {
    check(&[
        (
            "fun f c xs = case xs { [] => () | _ :: r => tick 1; if c then f c r else «f c xs }",
            "on the path where `c` is false",
        ),
        (
            &format!(
                "{TREE}fun f t = case t {{ Leaf => () | Node (l, r) => tick 1; f l; «f t; f r }}"
            ),
            "is known to get smaller",
        ),
        (
            "fun f c xs = case xs { [] => () | _ :: r => tick 1; let next = if c then r else xs in «f c next }",
            "on the path where `c` is false",
        ),
        ("fun f n = case n { m + 2 => tick 1; «f (m + 2) | _ => 1 }", "is known to get smaller"),
    ]);
}

#[test]
fn recursive_calls_that_are_each_fine_alone() {
    check(&[
        ("fun f n = case n { m + 2 => tick 1; f (m + 1) + «f m | _ => 1 }", "the same input"),
        (
            "fun f (n : nat) = if n < 2 then 1 else (tick 1; f (n - 1) + «f (n - 2))",
            "the same input",
        ),
        (
            "fun f xs = case xs { [] => () | _ :: r => tick 1; f (List.rev r); «f r }",
            "the same input",
        ),
        (
            "fun f c a b = case (a, b) {
                | (x :: s, y :: t) => tick 1; if c then f c s (x :: b) else «f c (y :: a) t
                | _ => ()
            }",
            "may undo the progress of another",
        ),
    ]);
}

#[test]
fn a_recursive_call_that_a_loop_repeats() {
    check(&[
        (
            &format!("{TREE}fun f ks t = case t {{ Leaf => () | Node (l, _) => tick 1; List.iter (fun _ => «f ks l) ks }}"),
            "`List.iter` repeats this recursive call",
        ),
        (
            "fun f xs = case xs { [] => [] | _ :: r => tick 1; List.concat_map (fun _ => «f r) xs }",
            "`List.concat_map` repeats this recursive call",
        ),
        (
            "fun f xs = case xs {
                | [] => ()
                | _ :: r => let rec each l = case l { [] => () | _ :: m => tick 1; «f r; each m } in each xs
            }",
            "`each` repeats this recursive call",
        ),
    ]);
}

#[test]
fn an_accumulator_that_grows() {
    let glue = "fun glue a b = case a { [] => b | x :: rest => tick 1; x :: glue rest b }\n";
    check_with_walk(&[
        (
            &format!(
                "{glue}fun f xs = List.fold_left (fun acc x => let more = x :: acc in «glue more more) [] xs"
            ),
            "`more` is used twice, so the accumulator of `List.fold_left` may double",
        ),
        (
            "fun f acc xs = case xs { [] => walk acc | _ :: r => f «(acc @ acc) r }",
            "the accumulator `acc` is used twice, so it may double",
        ),
        (
            "fun grow xs acc = case xs { [] => acc | _ :: r => grow r «(acc @ acc) }
            fun f xs = walk (List.rev (grow xs [1]))",
            "the accumulator `acc` is used twice",
        ),
        (
            "fun f acc xs = case xs { [] => walk acc | _ :: r => «f (List.concat_map (fun x => [x; x]) acc) r }",
            "the accumulator `acc` may grow by a factor",
        ),
    ]);
}

#[test]
fn a_recursive_result_is_said_to_double_only_if_each_use_is_harmless_alone() {
    let stutter = "fun stutter xs = rec xs { [] => [] | x :: _ with z => tick 1; x :: x :: z }\n";
    check_with_walk(&[
        (
            "fun g xs = rec xs { [] => [1] | _ :: _ with z => «z @ z }\nfun f xs = walk (List.map (fun x => x) (g xs))",
            "the recursive result `z` is used twice, so it may double",
        ),
        (
            &format!(
                "{stutter}fun f xs = rec xs {{ [] => [] | x :: _ with «z => stutter (x :: z) }}"
            ),
            "the recursive result `z` may grow by a factor",
        ),
        (
            &format!(
                "{stutter}fun f xs = rec xs {{ [] => [1] | _ :: _ with «z => walk z; stutter z }}"
            ),
            "the recursive result `z` may grow by a factor",
        ),
    ]);
}

#[test]
fn only_the_unknown_value_that_matters_is_named() {
    let load = "extern load : int -> int list = load cost 1\n";
    check_with_walk(&[
        (&format!("{load}fun f n = let _ = load 0 in walk «(load n)"), "what an `extern` returns"),
        (
            "fun f (a : int list array) = let row = a«.(0) in walk row",
            "depends on `row`, and what is read from an array",
        ),
        ("fun f xs = let cell = ref xs in walk «!cell", "what is read from a reference"),
        (&format!("{load}fun f xs = let _ = load 0 in walk xs; «f xs"), "is known to get smaller"),
    ]);
}

#[test]
fn a_loop_that_costs_nothing_is_not_blamed() {
    check_with_walk(&[(
        "fun idle c = if c then idle c else ()\nfun f xs = idle false; walk xs; «f xs",
        "is known to get smaller",
    )]);
}

#[test]
fn without_a_cause_the_cost_is_shown_and_no_repair_is_guessed() {
    let error = only_error(&format!(
        "{WALK}fun g xs = rec xs {{ [] => [1] | _ :: _ with z => z @ z }}
        fun h xs = rec xs {{ [] => [1] | _ :: _ with z => z @ z }}
        fun f xs = walk (g xs @ h xs)"
    ));
    assert!(error.lines().next().unwrap().ends_with("no bound was found for `f`"), "{error}");
    assert!(error.contains("how often this runs (<source>:1:35)"), "{error}");
    assert!(error.ends_with("help: `#[unbounded]` compiles a function without a bound"), "{error}");
}

#[test]
fn a_degree_that_is_too_low_is_named_and_no_callee_is_blamed() {
    check_with_walk(&[(
        "fun pairs xs = List.iter (fun _ => walk xs) xs
        #[degree(2)] fun «f xs = List.iter (fun _ => pairs xs) xs",
        "write `#[degree(3)]`",
    )]);
}
