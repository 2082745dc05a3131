//! The judgement, beyond the paper's own examples.

use crate::{WALK, last, only_error};
use aara::Verdict::{self, Guaranteed, No, Unguaranteed};

#[track_caller]
fn check(source: &str, verdict: Verdict, polynomial_in: &[usize]) {
    let function = last(&format!("#![unbounded]{WALK}{source}"));
    assert_eq!(function.inhpoly, Some(verdict), "{source}");
    assert!(
        verdict == No || function.polynomial_in == polynomial_in,
        "{source}: {:?}",
        function.polynomial_in
    );
}

#[test]
fn the_least_v_is_found() {
    check("fun f a b = (b, 1 :: a)", Guaranteed, &[]);
    check("fun f a b = append a b", Guaranteed, &[0]);
    check("fun f a b = walk (append a b)", Guaranteed, &[0, 1]);
    check("fun f a b = case b { [] => () | _ :: rest => walk rest }", Guaranteed, &[1]);
    check("fun f (a : int list) = (a, a)", Guaranteed, &[]);
}

#[test]
fn the_encoding_of_rec_counts_as_rec() {
    check(
        "let rec f a b = match a with [] -> b | x :: r -> Raml.tick 1.0; x :: f r b",
        Guaranteed,
        &[0],
    );
    check(
        "fun f (b, a) = case a { [] => b | x :: r => share r as s, t in let z = f (b, s) in walk t; x :: z }",
        Guaranteed,
        &[0],
    );
    check("fun f a b = case a { [] => b | x :: r => f r (x :: b) }", No, &[]);
    check("fun f a = case a { _ :: _ :: r => f r | _ => () }", No, &[]);
    check("fun f a = case a { [] => () | x :: r => if x then f r }", No, &[]);
}

#[test]
fn the_step_is_confined() {
    check("fun f a b = rec a { [] => [] | _ :: _ with z => append b z }", No, &[]);
    check("fun f a = rec a { [] => [] | _ :: ys with z => append ys z }", Guaranteed, &[0]);
    check("fun f a = rec a { [] => [] | _ :: ys with z => append z ys }", No, &[]);
    check("fun f a = rec a { [] => [] | y :: _ with z => let w = y :: z in walk w; [] }", No, &[]);
}

#[test]
fn restrictions_reach_through_calls() {
    check(
        "fun dup x = (x, x) fun f a = rec a { [] => [] | y :: _ with z => y :: fst (dup z) }",
        Unguaranteed,
        &[0],
    );
    check(
        "fun head rows = case rows { r :: _ => r | [] => [] } fun f rows = walk (head rows)",
        Unguaranteed,
        &[0],
    );
    check("extern load : int -> int list = load cost 1 fun f n = walk (load n)", Unguaranteed, &[]);
}

#[test]
fn the_attribute_demands_the_guarantee() {
    let reverse = "fun f a = rec a { [] => [] | y :: _ with z => append z [y] }";
    assert!(last(&format!("{WALK}{reverse}")).bound.is_some());
    assert!(
        only_error(&format!("{WALK}#[inhpoly] {reverse}"))
            .contains("is not inherently polynomial time")
    );
    assert_eq!(last(&format!("{WALK}#[inhpoly] fun f a = walk a")).bound.as_deref(), Some("|a|"));
}
