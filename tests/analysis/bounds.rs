//! The bound that each kind of program gets.

mod thorough;

use crate::{WALK, last, only_error};

#[track_caller]
fn check(source: &str, bound: &str) {
    assert_eq!(last(&format!("{WALK}{source}")).bound.as_deref(), Some(bound), "{source}");
}

#[test]
fn sizes_are_named_after_the_parameters() {
    check("fun f (a, (_, b)) = walk a; walk b; walk b", "|a| + 2*|b|");
    check("fun f p = walk (snd p)", "|p.1|");
    check("let f _ = function [] -> () | xs -> walk xs", "|arg2|");
    check("fun f rows = List.iter walk rows", "sum(|rows[*]|)");
    check(
        "type r = { items : int list } fun f (a : r) all = walk a.items; List.iter (fun b => walk b.items) all",
        "|a.items| + sum(|all[*].items|)",
    );
    check(
        "fun f xs = List.iter (function Some _ -> tick 2 | None -> ()) xs",
        "2*count(Some in xs)",
    );
    check("fun f o = case o { Some xs => tick 1; walk xs | None => tick 3 }", "|o.Some| + 3");
    check("fun f n = case n { 0 => () | m + 1 => tick 1; f m }", "n");
    check("fun f xs xs = walk xs", "|xs|");
}

#[test]
fn a_name_in_a_pattern_never_stands_for_more_than_its_own_value() {
    let edges = "type tree = Node of (int list * tree) list
        fun edges es = case es { [] => () | (xs, Node below) :: rest => walk xs; edges below; edges rest }\n";
    let edge = "fun edge ((xs : int list), Node below) = walk xs; edges below";
    check(&format!("{edges}{edge}"), "sum(|arg[*].(int list * tree).0|)");
    let error = only_error(&format!("{WALK}{edges}#[bound(sum(|xs|))] {edge}"));
    assert!(error.contains("not a size of any parameter"), "{error}");
    check(
        "type t = Node of (int * t) list * int * int list fun f ((k : int), Node (_, _, xs)) = walk xs",
        "sum(|arg[*].Node.2|)",
    );
}

#[test]
fn different_sizes_have_different_names() {
    check(
        "fun f (arg2, (y : int)) = function [] -> () | xs -> walk arg2; walk xs",
        "|arg2| + |arg2_|",
    );
    check(
        "type ('a, 'b) turns = End | Turn of 'a * ('b, 'a) turns
         fun f (x : (int list, bool list) turns) = case x { End => () | Turn (a, r) => walk a; g r }
         and g x = case x { End => () | Turn (b, r) => walk b; walk b; f r }
         #[bound(2*sum(|x[*].(int list, bool list) turns Turn.0|) + 2*sum(|x[*].(bool list, int list) turns Turn.0|))]
         fun h x = f x",
        "sum(|x[*].(int list, bool list) turns Turn.0|) + 2*sum(|x[*].(bool list, int list) turns Turn.0|)",
    );
    check(
        "type a = { xs : int list; b : b option } and b = { xs : int list; a : a option }
         fun f (x : a) = walk x.xs",
        "sum(|x[*].a.xs|)",
    );
}

#[test]
fn each_field_of_a_record_pays_for_itself() {
    let size = "type tree = Leaf | Node of node and node = { left : tree; right : tree }
        fun size t = case t { Leaf => 0 | Node n => tick 1; size n.left + size n.right }";
    check(size, "count(tree in t)");
    check(
        "type r = { a : int list; b : int list } fun f c r = (if c then walk r.a else ()); walk r.b",
        "|r.a| + |r.b|",
    );
}

#[test]
fn a_report_says_that_a_returned_function_is_not_covered() {
    let report = last("fun each k = List.map (fun x => tick 1; x + k)");
    assert_eq!(report.assumptions, ["the function that it returns is not called"]);
}

#[test]
fn trees_are_counted_by_constructor_or_as_a_whole() {
    let expr = "type e = Num | Add of e * e | Neg of e\n";
    check(
        &format!(
            "{expr}fun f e = case e {{ Num => () | Add (a, b) => tick 2; f a; f b | Neg a => tick 1; f a }}"
        ),
        "2*count(Add in e) + count(Neg in e)",
    );
    check(
        &format!(
            "{expr}fun f e = case e {{ Num => () | Add (a, b) => tick 1; f a; f b | Neg a => tick 1; f a }}"
        ),
        "|e|",
    );
    check(
        "type t = Rose of int * t list fun f (Rose (_, kids)) = tick 1; List.iter f kids",
        "count(t in arg)",
    );
    check(
        "type a = A of b | End and b = B of a fun f x = case x { End => () | A (B y) => tick 1; f y }",
        "count(a in x)",
    );
    check(
        "type t = Leaf | Node of t * int list * t fun f t = case t { Leaf => () | Node (l, xs, r) => walk xs; f l; f r }",
        "sum(|t[*].Node.1|)",
    );
}

#[test]
fn a_tick_before_a_match_is_paid_by_the_constructor() {
    check(
        "type t = A | B | C of t list fun f t = tick 1; case t { C all => List.iter f all | _ => () }",
        "count(t in t)",
    );
}

#[test]
fn a_matched_value_can_be_used_again_in_one_branch_of_two() {
    check(
        "fun merge a b = case (a, b) { (x :: xs, y :: ys) => tick 1; if x < y then x :: merge xs b else y :: merge a ys | _ => [] }",
        "|a| + |b|",
    );
    check("fun f c p = let (xs, _) = p in if c then walk xs else walk (fst p)", "|p.0|");
    check("fun f c xs = let ys = 1 :: xs in if c then walk ys else (tick 1; walk xs)", "|xs| + 1");
}

#[test]
fn a_call_that_may_fail_releases_potential() {
    check(
        "fun pop xs = case xs { _ :: rest => rest | [] => error } fun drain xs = let rest = pop xs in tick 1; drain rest",
        "|xs|",
    );
}

#[test]
fn many_constructors_are_counted_alike_when_telling_them_apart_is_too_much() {
    let arms = |body: &str| (0..30).map(|i| format!("| C{i} (a, b) => {body}")).collect::<String>();
    let constructors: String = (0..30).map(|i| format!("| C{i} of t * t ")).collect();
    let source = format!(
        "type t = L {constructors} fun size t = case t {{ L => () {} }} fun all t = case t {{ L => () {} }} fun cube t = case t {{ L => () {} }}",
        arms("tick 1; size a; size b"),
        arms("size a; size b; all a; all b"),
        arms("all a; all b; cube a; cube b"),
    );
    check(&source, "1/6*|t|^3 - 1/2*|t|^2 + 1/3*|t|");
}

#[test]
fn arithmetic_on_nats_carries_potential() {
    let spin = "fun spin n = case n { 0 => () | m + 1 => tick 1; spin m }\n";
    for (function, bound) in [
        ("fun f a b = spin (a * b + 3)", "a*b + 3"),
        ("fun f a b = spin (a - b); spin b", "a"),
        ("fun f a b = spin (a / b * b + a mod b)", "2*a"),
        ("fun f a b = let (q, r, b) = Rnat.div_mod a b in spin (q * b + r)", "a"),
        ("fun f (n : nat) = if n = 0 then () else (let m = n - 1 in tick 1; f m)", "n"),
        ("fun f n = Rnat.ifz n (fun () => ()) (fun m => spin m; f m)", "1/2*n^2 - 1/2*n"),
        ("fun f a = spin (a / 32)", "1/32*a"),
        ("fun f a = let q = a / 2 in spin (q * q)", "1/4*a^2"),
        ("fun f (a : nat) = tick (2 * a + 1)", "2*a + 1"),
        ("fun f () = spin (Rnat.of_int 7)", "7"),
        ("fun f n = walk (List.init n (fun i => i))", "n"),
    ] {
        check(&format!("{spin}{function}"), bound);
    }
}

#[test]
fn closures_carry_the_potential_of_their_captures() {
    check(
        "fun make xs = let n = 1 in fun k => walk xs; k + n fun f xs ys = List.map (make xs) ys",
        "|xs|*|ys|",
    );
    check(
        "fun f xs c = let g = if c then (fun () => walk xs) else (fun () => tick 1) in g (); g ()",
        "2*|xs| + 2",
    );
    check(
        "type job = Job of (unit -> unit) fun f rows = List.iter (fun (Job j) => j ()) (List.map (fun r => Job (fun () => walk r)) rows)",
        "sum(|rows[*]|)",
    );
    check(
        "fun f xs ys = let rec each l = case l { [] => () | _ :: r => walk ys; each r } in each xs",
        "|xs|*|ys|",
    );
    check("let f = List.iter (fun _ => tick 2)", "2*|arg|");
}

#[test]
fn each_metric_prices_its_own_operations() {
    check("#[metric(heap)] fun f xs = tick 9; Some (append xs xs, 1)", "|xs| + 2");
    check("#[metric(steps)] fun f p = case p { (a, b) => let c = (b, a) in Left c }", "7");
    check("#[metric(steps)] fun f (a : int list) b = a = b", "2*|a| + 4");
    check("extern g : int -> int = g cost 5/2 fun f xs = List.map g xs", "5/2*|xs|");
}

#[test]
fn the_search_goes_past_the_usual_degree_while_that_is_cheap() {
    let nest =
        |i| format!("fun p{i} xs = case xs {{ [] => () | _ :: r => p{i} r; p{} xs }}\n", i - 1);
    let source = format!("{WALK}fun p1 xs = walk xs\n{}", (2..=6).map(nest).collect::<String>());
    assert_eq!(last(&source).degree, Some(6));
}

#[test]
fn the_preludes_sort_and_concatenation_have_bounds() {
    check("fun f rows = walk (List.concat rows)", "sum(|rows[*]|)");
    check("fun f xs = List.sort (fun (a : int) b => tick 1; compare a b) xs", "|xs|*log(|xs|)");
}

#[test]
fn extreme_numbers_are_exact() {
    check(
        "fun f xs = rec xs { [] => () | _ :: _ with _ => tick 1e-9; tick 1e12 }",
        "1000000000000000000001/1000000000*|xs|",
    );
    let doubling = |count: usize| {
        (0..count).map(|i| format!("fun d{} xs = d{i} xs; d{i} xs\n", i + 1)).collect::<String>()
    };
    check(&format!("fun d0 xs = walk xs\n{}", doubling(64)), "18446744073709551616*|xs|");
    check(
        &format!("fun d0 xs = walk xs\n{}", doubling(256)),
        "115792089237316195423570985008687907853269984665640564039457584007913129639936*|xs|",
    );
}
