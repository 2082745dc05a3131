//! Declared bounds.

use crate::{WALK, last, only_error};
use aara::{Options, Program};

const ZIP: &str =
    "fun zip xs ys = case (xs, ys) { (x :: a, y :: b) => tick 1; (x, y) :: zip a b | _ => [] }";
const TRIANGLE: &str = "fun f xs = case xs { [] => () | _ :: r => walk xs; f r }";

#[track_caller]
fn passes(declared: &str, function: &str, bound: &str) {
    assert_eq!(
        last(&format!("{WALK}#[bound({declared})] {function}")).bound.as_deref(),
        Some(bound)
    );
}

#[track_caller]
fn fails(declared: &str, function: &str) {
    let error = only_error(&format!("{WALK}#[bound({declared})] {function}"));
    assert!(error.contains("was not proved"), "{error}");
}

#[test]
fn any_valid_annotation_will_do() {
    passes("|xs|", ZIP, "|xs|");
    passes("|ys|", ZIP, "|ys|");
    passes("|xs|/2 + |ys|/2", ZIP, "1/2*|xs| + 1/2*|ys|");
    fails("|xs|/2 + |ys|/3", ZIP);
    let program = Program::from_source(&format!("#[bound(|ys|)] {ZIP}"));
    assert_eq!(program.run("zip [1; 2; 3] [4]", Options::default()).unwrap().bound, Some(1.into()));
}

#[test]
fn values_on_the_way_may_need_a_higher_degree_than_the_declared_bound() {
    let through_nested_lists = "fun f xs ys = zip (List.concat [xs]) (List.concat [ys])";
    let report = last(&format!("{ZIP} #[bound(|ys|)] {through_nested_lists}"));
    assert_eq!(report.bound.as_deref(), Some("|ys|"));
}

#[test]
fn a_call_runs_at_types_where_the_declared_sizes_have_other_names() {
    let source = format!("{WALK}type rose = Rose of rose list #[bound(|xs|)] fun f xs = walk xs");
    let run = Program::from_source(&source).run("f [Rose []]", Options::default()).unwrap();
    assert_eq!(run.ticks, 1.into());
}

#[test]
fn a_looser_bound_passes_and_the_tighter_is_kept() {
    passes("|xs|^2", TRIANGLE, "1/2*|xs|^2 + 1/2*|xs|");
    passes("|xs|*(|xs| + 1)/2", TRIANGLE, "1/2*|xs|^2 + 1/2*|xs|");
    passes("|xs|^3 + 7", TRIANGLE, "1/2*|xs|^2 + 1/2*|xs|");
    fails("1/2*|xs|^2", TRIANGLE);
    fails("1000*|xs|", TRIANGLE);
}

#[test]
fn a_higher_term_pays_for_a_lower_one_only_if_it_always_can() {
    let thrice = "fun f xs = walk xs; walk xs; walk xs";
    passes("|xs|^2 + 2", thrice, "|xs|^2 + 2");
    fails("|xs|^2 + 1", thrice);
    let product = "fun f xs ys = List.iter (fun _ => walk ys) xs";
    passes("(|xs|^2 + |ys|^2)/2", product, "1/2*|xs|^2 + 1/2*|ys|^2");
    fails("(|xs|^2 + |ys|^2)/3", product);
}

#[test]
fn sizes_of_nested_and_declared_data_can_be_named() {
    passes("|rows| * sum(|rows[*]|)", "fun f rows = List.iter walk rows", "|rows|*sum(|rows[*]|)");
    passes(
        "2*|xs|",
        "fun f xs = List.iter (function Some _ -> tick 2 | None -> tick 1) xs",
        "2*|xs|",
    );
    passes("|n|", "fun f n = case n { 0 => () | m + 1 => tick 1; f m }", "n");
    let eval = "type e = Num | Add of e * e | Neg of e #[bound(BOUND)] fun f e = case e { Num => () | Add (a, b) => tick 2; f a; f b | Neg a => tick 1; f a }";
    assert_eq!(last(&eval.replace("BOUND", "2*|e|")).bound.as_deref(), Some("2*|e|"));
    assert!(only_error(&eval.replace("BOUND", "|e| + 100")).contains("was not proved"));
}

const DEDUPE: &str = "fun f (xs : int list) = List.fold_left (fun seen x => tick 1; if List.mem x seen then seen else x :: seen) [] xs";

#[test]
fn an_order_is_met_by_any_bound_of_that_order() {
    passes("O(N^2)", TRIANGLE, "1/2*|xs|^2 + 1/2*|xs|");
    passes("O(|ys|)", ZIP, "|ys|");
    passes(
        "O(N)",
        "fun f rows = List.iter (fun row => tick 9; walk row) rows",
        "9*|rows| + sum(|rows[*]|)",
    );
    passes("O(1)", "fun f xs = walk (List.take 5 xs)", "5");
    passes("O(log(max(0, n)))", "fun f n = if n > 0 then (tick 1; f (n / 2))", "log(max(0, n))");
}

#[test]
fn a_broken_order_offers_one_that_passes() {
    let cases = [
        ("O(N*log(N))", TRIANGLE, "O(|xs|^2)"),
        (
            "O(sum(|rows[*]|))",
            "fun f rows = walk rows; List.iter walk rows",
            "O(|rows| + sum(|rows[*]|))",
        ),
        ("O(N)", "fun f (n : nat) = case n { 0 => () | m + 1 => tick 1; f m }", "O(n)"),
        ("O(N)", "fun f n = if n > 0 then (tick 1; f (n / 2))", "O(log(max(0, n)))"),
        ("O(1)", "fun f i n = if i <= n then (tick 1; f (i + 3) n)", "O(max(0, n - i))"),
    ];
    for (declared, function, passing) in cases {
        let error = only_error(&format!("{WALK}#[bound({declared})] {function}"));
        assert!(error.ends_with(&format!("write `#[bound({passing})]`")), "{error}");
        last(&format!("{WALK}#[bound({passing})] {function}"));
    }
}

#[test]
fn a_broken_contract_points_at_the_call_and_says_what_repeats_it() {
    let source = format!("#[metric(steps)] #[bound(O(N))] {DEDUPE}");
    let error = only_error(&source);
    assert!(
        error.starts_with(&format!("<source>:1:{}:", source.find("List.mem").unwrap() + 1)),
        "{error}"
    );
    assert!(error.contains("`List.mem` goes over `seen` once for each element of `xs`"), "{error}");
}

#[test]
fn loops_without_a_tick_are_reported_if_they_grow_faster() {
    let spin = "fun spin x = spin x";
    let cases = [
        (DEDUPE, Some("may take `O(|xs|^2)`")),
        ("fun f xs ys = walk xs; append ys xs", Some("|ys|)`")),
        ("fun f n = tick 1; for i = 1 to n do () done", Some("may take `O(max(0, n))`")),
        ("fun f n = tick 1; Array.make n 0", Some("may take `O(max(0, n))`")),
        ("fun f xs = List.iter (fun _ => tick 1; tick (-1)) xs", Some("may take `O(|xs|)`")),
        (spin, Some("no bound was found")),
        (TRIANGLE, None),
        ("fun f xs = walk (append xs xs)", None),
        ("fun f rows = List.iter walk rows", None),
        ("fun f (xs : int list) = List.sort (fun a b => tick 1; a - b) xs", None),
        (&format!("#[metric(heap)] {DEDUPE}"), None),
    ];
    for (function, words) in cases {
        let time = last(&format!("{WALK}{function}")).running_time;
        let is_as_expected = match (&time, words) {
            (Some(time), Some(words)) => time.contains(words),
            (time, words) => time.is_none() && words.is_none(),
        };
        assert!(is_as_expected, "{function}: {time:?}");
    }
}

#[test]
fn a_caller_can_have_a_bound_where_its_callee_alone_has_none() {
    let source =
        "fun by i n step = if i < n then (tick 1; by (i + step) n step) fun f n = by 0 n 2";
    let report = Program::from_source(source).analyze(Options::default());
    let bounds: Vec<_> =
        report.functions.iter().map(|function| function.bound.as_deref()).collect();
    assert_eq!(bounds, [None, Some("1/2*max(0, n) + 1/2")]);
}

#[test]
fn a_contract_with_very_many_logarithms_is_refused_and_does_not_hang() {
    let logs: Vec<String> = (1..=300).map(|k| format!("log(|xs| + {k})")).collect();
    let error = only_error(&format!("{WALK}#[bound({})] fun f xs = walk xs", logs.join(" + ")));
    assert!(error.contains("the declared bound of `f` was not proved"), "{error:.300}");
}
