//! A missing bound is blamed on a cause that is there. In a program here, `«` marks the error.

use crate::errors::check;
use crate::generator::Language;
use crate::{only_error, search};
use aara::{Options, Program};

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
        ("fun f o = case o { Some «n => tick (n + 0) | None => () }", "a tree or a variant"),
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

#[test]
fn a_loop_on_numbers_names_the_distance_that_does_not_shrink() {
    check(&[
        ("fun f n = if n > 0 then (tick 1; «f n) else ()", "`n` is not known to shrink"),
        (
            "fun f i n k = if i >= n - 1 then () else (tick 1; «f (i + k) n k)",
            "`n - 1 - i` is not known",
        ),
        (
            "fun f i j n = if i + j < n then (tick 1; «f (i + 1) (j - 1) n) else ()",
            "`n - (i + j)` is not known",
        ),
        (
            "fun f i n = if n > 0 && not (i >= n) then (tick 1; «f (2 * i) n) else ()",
            "`n - i` is not known",
        ),
        (
            "fun f s i = if i < String.length s then (tick 1; «f s i) else ()",
            "`|s| - i` is not known",
        ),
        (
            "fun f xs = let rec go i = if i < List.length xs then (tick 1; «go i) else () in go 0",
            "`List.length xs - i` is not known",
        ),
    ]);
}

#[test]
fn a_loop_on_numbers_names_the_path_on_which_it_stalls() {
    let path = "on the path where `c` is false";
    check(&[
        (
            "fun f i n c = if i < n then (tick 1; if c then f (i + 1) n c else «f i n c) else ()",
            path,
        ),
        (
            "fun f i n c = if i < n then (tick 1; let j = if c then i + 1 else i in «f j n c) else ()",
            path,
        ),
        (
            "fun f i n o = if i < n then (tick 1; case o { Some _ => «f i n o | None => f (i + 1) n o }) else ()",
            "on the path where `o` is a `Some`",
        ),
    ]);
}

#[test]
fn a_test_for_equality_is_offered_a_repair_only_if_that_works() {
    check(&[
        ("fun f n = if n = 0 then () else (tick 1; «f (n - 1))", "end it when `n <= 0`"),
        ("fun f i n = if i <> n then (tick 1; «f (i + 2) n) else ()", "end it when `i >= n`"),
        (
            "let rec left n xs = match n, xs with 0, _ -> 0 | n, xs -> tick 1; right (n - 1) xs
            and right n xs = match n, xs with 0, _ -> 0 | n, xs -> tick 1; «left (n - 1) xs",
            "only when `n` equals `0`",
        ),
        (
            "fun f n = if n = 1 then () else (tick 1; if n mod 2 = 0 then f (n / 2) else «f (3 * n + 1))",
            "`n` is not known to get nearer to `1`",
        ),
    ]);
}

#[test]
fn a_good_loop_on_numbers_is_not_blamed_for_what_it_is_given() {
    let count = "for i = 1 to n do tick 1 done";
    check_with_walk(&[
        (&format!("fun f a = let n = a«.(0) in {count}"), "`n`, and what is read from an array"),
        (&format!("fun f ns = case ns {{ [] => () | «n :: _ => {count} }}"), "an `int` in a list"),
        (
            &format!("fun f k n = if k <= 0 then ({count}) else «f (k - 1) (n * 2)"),
            "`n` may grow by a factor",
        ),
        (
            "fun f n acc = if n <= 0 then walk acc else f (n - 1) «(acc @ acc)",
            "`acc` is used twice",
        ),
    ]);
}

#[test]
fn a_while_loop_is_told_to_count() {
    check(&[
        (
            "fun f n = let i = ref 0 in «while !i < n do tick 1; incr i done",
            "reads from a reference",
        ),
        ("fun f () = «while true do tick 1 done", "nothing is known to end this loop"),
    ]);
}

#[test]
fn most_random_programs_without_a_bound_are_told_a_cause() {
    for language in [Language::Whole, Language::Numbers] {
        let errors = search(language, 15, |program, _| {
            Ok(Program::from_source(&program.text).analyze(Options::default()).errors)
        });
        let headlines: Vec<&str> =
            errors.iter().flatten().filter_map(|error| error.lines().next()).collect();
        let with_cause = headlines.iter().filter(|headline| headline.contains("`: ")).count();
        println!("{with_cause} of {} errors name a cause", headlines.len());
        assert!(4 * with_cause > 3 * headlines.len(), "{headlines:#?}");
    }
}
