//! `extern`s with sizes, and the attributes that a type passes on to Rust.

use crate::errors::check as check_errors;
use crate::last;
use aara::{Metric, Options, Program};

#[test]
fn an_externs_cost_is_a_formula() {
    for (declaration, bound) in [
        ("(xs : &int list) : int = e cost 3*|xs| + 0.5", "3*|xs| + 1/2"),
        ("(xs : int list * int list) : int = e cost |xs.0|*|xs.1|", "|xs.0|*|xs.1|"),
        ("(xs : int list list) : int = e cost sum(|xs[*]|) + |xs|", "|xs| + sum(|xs[*]|)"),
        ("(xs : nat) : int = e cost xs^2", "xs^2"),
        ("(xs : r) : int = e cost |xs.items|", "|xs.items|"),
    ] {
        let source =
            format!("type r = {{ items : int list }} extern e {declaration} fun f xs = e xs");
        assert_eq!(last(&source).bound.as_deref(), Some(bound), "{declaration}");
    }
}

#[test]
fn measuring_the_arguments_is_free() {
    let program = Program::from_source(
        "extern e (xs : int list) : int list = e cost 2*|xs| size |xs|  fun f xs = e xs",
    );
    for (metric, bound) in
        [(Metric::Steps, "2*|xs| + 1"), (Metric::Heap, "2*|xs|"), (Metric::Stack, "1")]
    {
        let report = program.analyze(Options::default().metric(metric));
        assert_eq!(report.functions[0].bound.as_deref(), Some(bound));
    }
}

#[test]
fn a_declared_size_carries_potential() {
    for (declaration, then, bound) in [
        ("int list = e cost 0 size 2*|xs| + 1", "List.iter (fun _ => tick 1)", "2*|xs| + 1"),
        ("int list = e cost |xs| size |xs|/2", "List.iter (fun _ => tick 4)", "3*|xs|"),
        ("nat = e cost 0 size |xs|", "(fun n => List.init n (fun _ => tick 1))", "|xs|"),
    ] {
        let source = format!("extern e (xs : &int list) : {declaration} fun f xs = {then} (e xs)");
        assert_eq!(last(&source).bound.as_deref(), Some(bound), "{declaration}");
    }
}

#[test]
fn mistakes_in_externs() {
    check_errors(&[
        ("extern e : int list -> int = e cost «|xs|", "name the parameters"),
        ("extern e (n : int) : int = e cost «n", "`max(0, n)`"),
        ("extern e (n : nat) : int = e cost «n^2 - n", "negative term"),
        ("extern e (n : nat) : int = e cost «O(n)", "not an amount"),
        ("extern e (n : nat) : bool = e cost 1 size «n", "can be given a size"),
        ("extern e (xs : nat list) : int = e cost «|xs[*]|", "go together"),
        ("extern e : «&string -> int = e cost 1", "named parameter"),
        ("extern e (n : nat) : int = e cost n  fun f xs = «Extern.length xs", "unknown name"),
    ]);
}

#[test]
fn attributes_and_raw_names() {
    crate::language::check(
        r#"#[serde(rename_all = "camelCase")] #[source_order]
           type t = #[serde(skip)] A #[doc(hidden)] | B of #[serde(default)] { r#type : int }
           #[non_exhaustive] type r = { #[cfg_attr(test, a::b([1]))] r#type : t }
           #[metric(steps)] let kind r = r.r#type"#,
        &[("kind { r#type = B { r#type = 1 } }", "B {type = 1}")],
    );
    check_errors(&[
        ("#[«serde(skip)] fun f x = x", "unknown attribute `serde`"),
        ("type t = A | #[«cfg(test)] B", "`cfg_attr` works"),
        ("type t = A | #[«bound(1)] B", "whole definition"),
        ("type t = A | #[serde(a«] B", "expected `)`"),
        ("type t = { «type : int }", "`r#type`"),
    ]);
}

#[test]
fn strings_and_distances_are_sizes_too() {
    for (source, bound) in [
        (
            "extern e (s : &string) : string = e cost |s| size 2*|s|
          fun f s = String.iter (fun _ => tick 1) (e s)",
            "3*|s|",
        ),
        (
            "extern e (lo : int) (hi : int) : int = e cost max(0, hi - lo) size max(0, hi)
          fun f a b = for _ = 1 to e a b do tick 1 done",
            "max(0, b - a) + max(0, b)",
        ),
        (
            "extern e (xs : int list) : int = e cost |xs|*log(|xs|)  fun f xs = e xs",
            "|xs|*log(|xs|)",
        ),
    ] {
        assert_eq!(last(source).bound.as_deref(), Some(bound), "{source}");
    }
}
