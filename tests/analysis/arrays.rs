//! Arrays, strings, references and loops: what they mean, and what each metric charges for them.

use crate::errors::check as check_errors;
use crate::language::{check, cost};
use aara::Metric;

#[test]
fn arrays_are_shared_and_mutable() {
    check(
        "",
        &[
            (
                "let a = [| 1; 2 |] in let b = a in b.(0) <- -5; a, [||], [|-1|]",
                "([|-5; 2|], [||], [|-1|])",
            ),
            ("let m = Array.make 2 (Array.make 1 0) in m.(0).(0) <- 1; m", "[|[|1|]; [|1|]|]"),
            ("let m = Array.make_matrix 2 1 0 in m.(0).(0) <- 1; m", "[|[|1|]; [|0|]|]"),
            ("let a = [| 1 |] in let b = Array.copy a in b.(0) <- 2; Array.append a b", "[|1; 2|]"),
            ("let r = ref [1] in case !r { [] => 0 | x :: _ => x }", "1"),
            ("[| match 1 with 0 -> 'a' | _ -> 'b' |]", "[|'b'|]"),
            ("let fs = [| succ; fun x -> 2 * x |] in fs.(1) (fs.(0) 1)", "4"),
            ("[| 1 |].(1)", "index out of bounds"),
            ("[| 1 |].(-1) <- 0", "index out of bounds"),
            ("Array.make (-1) 0", "a length cannot be negative"),
            ("Array.init (-1) (fun _ -> error)", "a length cannot be negative"),
            ("Array.sub [| 1 |] 1 max_int", "range out of bounds"),
            ("Array.fill [| 1 |] 1 max_int 0", "range out of bounds"),
        ],
    );
}

#[test]
fn the_array_functions_are_ocamls() {
    check(
        "let digits () = Array.init 4 succ",
        &[
            ("Array.mapi ( * ) (digits ()), Array.map abs [||]", "([|0; 2; 6; 12|], [||])"),
            ("Array.fold_left (-) 0 (digits ()), Array.fold_right (-) (digits ()) 0", "(-10, -2)"),
            ("Array.to_list (Array.concat [digits (); [| 9 |]])", "[1; 2; 3; 4; 9]"),
            ("let a = digits () in Array.blit a 0 a 1 3; a", "[|1; 1; 2; 3|]"),
            ("let a = digits () in Array.fill a 1 2 0; Array.sort compare a; a", "[|0; 0; 1; 4|]"),
            ("Array.(mem 4 (digits ()), for_all ((<) 1) (digits ()))", "(true, false)"),
            ("Array.find_opt ((<) 2) (digits ()), Array.map2 (+) [|1|] [|2|]", "(Some 3, [|3|])"),
            (
                "let a = Rarray.make 2 'a' in Rarray.set a 1 'b'; Rarray.get a 1, Rarray.length a",
                "('b', 2)",
            ),
        ],
    );
}

#[test]
fn a_string_is_its_bytes() {
    check(
        "",
        &[
            (r#"String.length "é", Char.code "é".[0], "a" ^ "b" ^ "c""#, r#"(2, 195, "abc")"#),
            (r#"String.uppercase_ascii "é a", String.trim "  a b\n""#, r#"("é A", "a b")"#),
            (
                r#"String.split_on_char ',' ",é,b", String.concat "; " ["a"; "b"]"#,
                r#"([""; "é"; "b"], "a; b")"#,
            ),
            (
                r#"String.(starts_with "ab" "abc", ends_with "abc" "bc", index "abc" 'c')"#,
                "(true, false, 2)",
            ),
            ("string_of_int min_int, string_of_int 0", r#"("-9223372036854775808", "0")"#),
            (
                r#"List.map int_of_string_opt ["-9223372036854775808"; "9223372036854775808"; "+1_0"; "-"; "1x"]"#,
                "[Some (-9223372036854775808); None; Some 10; None; None]",
            ),
            (r#"String.sub "é" 0 1"#, "a string must be valid UTF-8"),
            ("String.make 2 'é'", "a string must be valid UTF-8"),
            ("Char.chr (-1)", "no character has this code"),
        ],
    );
}

#[test]
fn references_and_loops() {
    check(
        "let counter () = let n = ref 0 in fun () -> incr n; !n",
        &[
            ("let next = counter () in let a = next () in a, next (), counter () ()", "(1, 2, 1)"),
            ("let r = ref (ref 1) in !r := !!r + 1; r", "{contents = {contents = 2}}"),
            ("let r = ref (0, 0) in if true then r := 1, 2; !r", "(1, 2)"),
            ("let r = ref [] in for i = 3 downto 1 do r := i :: !r done; !r", "[1; 2; 3]"),
            ("let n = ref 3 in for _ = 1 to !n do incr n done; !n", "6"),
            ("for i = 1 to 0 do error done", "()"),
            ("let n = ref 1 in while !n < 100 do n := 2 * !n; done; !n", "128"),
            ("let r = ref 0 in (r := 1; !r), (r := 2 * !r; !r), !r", "(1, 2, 2)"),
            ("let a = [| 0; 0 |] and i = ref 0 in a.(!i) <- (incr i; 7); a", "[|7; 0|]"),
        ],
    );
}

#[test]
fn comparison_looks_inside_and_identity_does_not() {
    check(
        "let same a b = a == b",
        &[
            (
                "[|1; 2|] = [|1; 2|], [|9|] < [|1; 2|], compare [|[1]; [3]|] [|[1]; [2]|]",
                "(true, true, 1)",
            ),
            (
                "let r = ref 1 in r = ref 1, same r (ref 1), same r r, r != r",
                "(true, false, true, false)",
            ),
            ("same [1] [1]", "true"),
        ],
    );
}

#[test]
fn the_new_words_yield_to_a_programs_own() {
    check(
        "type 'a array = 'a list  type result = Ok | Error
         let ref x = x + 1  let (^) a b = a * b  let (!) x = not x  let (+) a b = a - b
         let Array.get a i = 0  let (<=) a b = false  let assert x = x
         let sum to done do = to ^ done ^ do
         let chr = 1  open Char",
        &[
            (
                "ref 1, sum 2 3 4, !true, ([Ok] : result array), assert 1, chr",
                "(2, 24, false, [Ok], 1, 1)",
            ),
            (
                "Array.get [|5|] 0, [|5|].(0), Stdlib.Array.get [|5|] 0, Stdlib.(1 + 1)",
                "(0, 5, 5, 2)",
            ),
            (
                "let n = Stdlib.ref 0 and to = 3 in for i = 1 to to do incr n done; n",
                "{contents = 3}",
            ),
        ],
    );
}

#[test]
fn a_constant_cannot_keep_state() {
    check(
        "let primes = [| 2; 3; 5 |]
         let doubled = List.map (fun x -> let r = ref x in 2 * !r)
         let six = let r = ref 3 in 2 * !r",
        &[("primes.(1), Array.fold_left (+) 0 primes, doubled [six]", "(3, 10, [12])")],
    );
    check_errors(&[
        ("let «count = ref 0", "computed anew at each use"),
        ("let «next = let n = ref 0 in fun () -> incr n; !n", "`let next () = ...`"),
        ("let make () = let n = ref 0 in fun () -> !n  let «read = make ()", "holds an array"),
        ("type t = { n : int ref }  let «all = [{ n = ref 0 }]", "holds an array"),
        ("let «grid = Array.make_matrix 2 2 0", "holds an array"),
        ("let memo = Array.make 9 0  let f i = «memo.(i) <- 1", "can only be read"),
        ("let memo = Array.make 9 0  let f i = Array.fill «memo 0 i 1", "can only be read"),
        ("let memo = [|0|]  let f a = Array.fold_left (fun m _ -> m) «memo a", "can only be read"),
    ]);
}

#[test]
fn mistakes() {
    check_errors(&[
        ("let f () = let r = ref [] in let g x = r := [x] in g 1; g «true", "expected `int`"),
        ("let f (b : bool) = !«b", "write `not`"),
        ("let f () = let n = ref 0 in «n + 1", "read it with `!`"),
        ("let f (s : string) = «s.(0)", "`s.[i]`"),
        ("let f s = s.[0] «<- 'a'", "cannot be changed"),
        ("let f x = x «<- 1", "`r := x`"),
        ("let f n = for i = 0 «do () done", "`to` or `downto`"),
        ("let f (n : nat) = for i = 0 to «n do () done", "`Rnat.to_int`"),
        ("let f x = 1 + («Raml.unknown ()) x", "cannot be or hold a function"),
    ]);
}

#[test]
fn building_a_sequence_costs_its_length() {
    for build in ["Array.make n 0", "Array.sub a 0 n", "String.sub s 0 n"] {
        let program = format!("let f a s n = {build}");
        let call = |n| format!("f (Array.make 9 0) \"123456789\" {n}");
        for (metric, each) in [(Metric::Heap, 1), (Metric::Steps, 1), (Metric::Ticks, 0)] {
            let more = &cost(&program, &call(7), metric) - &cost(&program, &call(2), metric);
            assert_eq!(more, (5 * each).into(), "{build} under {metric:?}");
        }
    }
    assert_eq!(cost("let f x = ref x", "f 1", Metric::Heap), 1.into());
}

#[test]
fn a_tick_can_be_a_size() {
    let program = "let f xs = tick (30 + 6 * List.length xs)  let g n = tick 1; tick n; tick 1";
    assert_eq!(cost(program, "f [1; 2]", Metric::Ticks), 42.into());
    assert_eq!(cost(program, "g (-5)", Metric::Ticks), 2.into());
    assert_eq!(cost(program, "g 5", Metric::Heap), 0.into());
}

#[test]
fn the_stack_counts_every_call_that_is_not_a_jump() {
    let program = "
        fun deep xs = case xs { [] => 0 | _ :: r => 1 + deep r }
        fun even xs = case xs { [] => true | _ :: r => odd r }
        and odd xs = case xs { [] => false | _ :: r => even r }
        fun twice xs = deep xs + deep xs
        fun last xs = even xs
        fun outer xs = case xs { [] => 0 | _ :: r => inner r }
        and inner xs = 1 + outer xs";
    for (function, depth) in [("deep", 3), ("even", 0), ("twice", 4), ("last", 1), ("outer", 6)] {
        let call = format!("{function} [1; 2; 3]");
        assert_eq!(cost(program, &call, Metric::Stack), depth.into(), "{call}");
    }
    let report =
        aara::Program::from_source(program).analyze(aara::Options::default().metric(Metric::Stack));
    assert_eq!(report.function("deep").unwrap().bound.as_deref(), Some("|xs|"));
}

#[test]
fn the_preludes_results_have_known_lengths() {
    let walks = "let each a = Array.iter (fun _ -> tick 1) a
                 let bytes s = String.iter (fun _ -> tick 1) s";
    for (function, bound) in [
        ("n = each (Array.init n (fun _ -> tick 1))", "2*max(0, n)"),
        ("rows = each (Array.copy (Array.concat rows))", "sum(|rows[*]|)"),
        ("s = List.iter (fun s -> tick 1; bytes s) (String.split_on_char ',' s)", "|s| + 1"),
        ("parts = bytes (String.concat \", \" parts)", "2*|parts| + sum(|parts[*]|)"),
        ("s = bytes (String.uppercase_ascii (String.trim s))", "|s|"),
        ("n = bytes (string_of_int n)", "20"),
    ] {
        let report = crate::last(&format!("{walks} let f {function}"));
        assert_eq!(report.bound.as_deref(), Some(bound), "{function}");
    }
}
