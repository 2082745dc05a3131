//! What programs mean.

use aara::{Options, Program};

#[track_caller]
fn check(definitions: &str, cases: &[(&str, &str)]) {
    let program = Program::from_source(definitions);
    for (expression, value) in cases {
        let found = program
            .run(expression, Options::default())
            .map_or_else(|error| error.to_string(), |run| run.value);
        assert!(
            found == *value || found.ends_with(&format!("the run failed: {value}")),
            "{expression} gives {found}"
        );
    }
}

#[test]
fn operators_have_ocamls_precedence() {
    check(
        "",
        &[
            ("1 + 2 * 3 - 4 / 2 - -1", "6"),
            ("-7 mod 2, - (1 + 2), 7 / -2", "(-1, -3, -3)"),
            ("1 :: [2] @ [3], 1 < 2 = true", "([1; 2; 3], true)"),
            ("false && error || not false", "true"),
            ("if true then 1, 2 else 3, 4", "(1, 2)"),
            ("1.5 *. 2. +. float_of_int 1, int_of_float 2.9, Char.code 'a'", "(4., 2, 97)"),
            ("6 land 3, 6 lor 1, 6 lxor 2, 1 lsl 4, -8 asr 1, -1 lsr 63", "(2, 7, 4, 16, -4, 1)"),
            ("[1; 2] |> List.rev |> List.map ((+) 1)", "[3; 2]"),
            (
                "[1, 'a'; 2, '\\n';], \"a\\\"b\", Some (-1), 0x10",
                "([(1, 'a'); (2, '\\n')], \"a\\\"b\", Some (-1), 16)",
            ),
        ],
    );
}

#[test]
fn arithmetic_fails_instead_of_wrapping() {
    check(
        "",
        &[
            ("9223372036854775807 + 1", "integer overflow"),
            ("-9223372036854775808 / -1", "integer overflow"),
            ("-9223372036854775808 mod -1", "0"),
            ("1 mod 0", "division by zero"),
            ("1 lsl 64", "a shift must be by 0 to 63 places"),
            ("(1 : nat) - 2", "a `nat` cannot be negative"),
            ("Rnat.of_int (0 - 1)", "a `nat` cannot be negative"),
        ],
    );
}

#[test]
fn evaluation_is_strict_and_from_the_left() {
    check(
        "exception E of int type r = { a : int; b : int }",
        &[
            ("(failwith \"first\", failwith \"second\")", "first"),
            ("[raise (E 1); error]", "exception E"),
            ("{ b = failwith \"b\"; a = failwith \"a\" }", "b"),
            ("let _ = List.map (failwith \"early\") in 1", "early"),
            ("match [1] with [] -> 0", "no arm of a `match` applies"),
        ],
    );
}

#[test]
fn patterns_nest_and_are_tried_in_order() {
    check(
        "type shape = Dot | Line of int | Box of int * int
         type r = { shape : shape; name : string }
         fun f r = case r {
           | { shape = Line 0 | Box (0, _) | Box (_, 0); _ } => \"flat\"
           | { shape = Box (a, b); name } when a = b => name
           | { name = \"x\"; shape = _ as s } => if s = Dot then \"dot\" else \"x\"
           | _ => \"other\" }
         fun half n = case n { 0 | 1 => 0 | m + 2 => half m + 1 }",
        &[
            (
                "List.map (fun shape => f { shape; name = \"x\" }) [Box (1, 0); Box (2, 2); Dot; Line 1]",
                "[\"flat\"; \"x\"; \"dot\"; \"x\"]",
            ),
            (
                "{ ({ shape = Dot; name = \"a\" }) with shape = Line 1 }",
                "{shape = Line 1; name = \"a\"}",
            ),
            ("half 7", "3"),
        ],
    );
}

#[test]
fn structured_values_compare_as_in_ocaml() {
    check(
        "type t = B of int | A | C of t * t",
        &[
            (
                "[1; 2] < [1; 3], [] < [0], (1, \"b\") > (1, \"a\"), None < Some 0",
                "(true, true, true, true)",
            ),
            ("compare A (B 0), compare (C (A, B 2)) (C (A, B 1)), compare [A] [A]", "(-1, 1, 0)"),
            (
                "let nan = 0. /. 0. in [nan] = [nan], [nan] <= [nan], [nan] >= [nan]",
                "(false, false, false)",
            ),
        ],
    );
}

#[test]
fn functions_come_in_both_spellings() {
    check(
        "open List
         let twice f x = f (f x);;
         let twice f = twice (twice f)
         fun even n = if n = 0 then true else odd (n - 1) and odd n = n <> 0 && even (n - 1)
         let ( +! ) a b = a + 2 * b
         let origin = (0, 0)",
        &[
            ("twice (fun x => x + 1) 0, even 10, 1 +! 2, origin", "(4, true, 5, (0, 0))"),
            ("let id x = x in id 1, id true", "(1, true)"),
            ("fun down n = if n = 0 then [] else n :: down (n - 1) in down 2", "[2; 1]"),
            ("let g = fun f n = if n = 0 then 1 else n * f (n - 1) in g 4", "24"),
            ("let a = 1 and b = 2 in begin map (function 1 -> a | _ -> b) [1; 5] end", "[1; 2]"),
            ("share origin as a, b in [a; b]", "[(0, 0); (0, 0)]"),
            ("Some twice", "Some <fun>"),
        ],
    );
}

#[test]
fn soft_keywords_can_be_names() {
    check(
        "let case share machine = share + machine (* a (* nested *) comment *) // and another
         let tick n = n + 1
         let error' = 3 let error = 4",
        &[
            ("case 1 2, tick error, error'", "(3, 5, 3)"),
            ("case (case 1 1) { 2 => true | _ => false }", "true"),
        ],
    );
}

#[test]
fn the_prelude_agrees_with_ocaml() {
    check(
        "let xs = [3; 1; 2] let big x = x > 1 let pairs = [(1, 'a'); (2, 'b')]",
        &[
            (
                "List.length xs, List.hd xs, List.tl xs, List.nth xs 2, List.nth_opt xs 3, List.is_empty xs",
                "(3, 3, [1; 2], 2, None, false)",
            ),
            (
                "List.append xs [0], List.rev_append xs [0], List.flatten [xs; [0]], List.cons 0 []",
                "([3; 1; 2; 0], [2; 1; 3; 0], [3; 1; 2; 0], [0])",
            ),
            (
                "List.init 3 succ, List.mapi ( * ) xs, List.map2 (-) xs xs, List.rev_map pred xs",
                "([1; 2; 3], [0; 1; 4], [0; 0; 0], [1; 0; 2])",
            ),
            (
                "List.fold_left (-) 0 xs, List.fold_right (-) xs 0, List.concat_map (fun x => [x; x]) [1]",
                "(-6, 4, [1; 1])",
            ),
            (
                "List.filter big xs, List.partition big xs, List.filter_map (List.nth_opt xs) xs",
                "([3; 2], ([3; 2], [1]), [1; 2])",
            ),
            (
                "List.for_all big xs, List.exists big xs, List.mem 1 xs, List.find big xs",
                "(false, true, true, 3)",
            ),
            (
                "List.assoc 2 pairs, List.mem_assoc 3 pairs, List.split pairs, List.combine [1] [2]",
                "('b', false, ([1; 2], ['a'; 'b']), [(1, 2)])",
            ),
            (
                "List.take 2 xs, List.drop 2 xs, List.sort compare xs, min 1 2, max 1 2, abs (-1)",
                "([3; 1], [2], [1; 2; 3], 1, 2, 1)",
            ),
            (
                "List.stable_sort (fun a b => compare (fst a) (fst b)) [(1, 2); (0, 0); (1, 1)]",
                "[(0, 0); (1, 2); (1, 1)]",
            ),
            (
                "Option.map succ (Some 1), Option.bind None Option.some, Option.value None 2, Option.to_list (Some 1)",
                "(Some 2, None, 2, [1])",
            ),
            (
                "Option.is_none Option.none, Option.join (Some None), Option.get (Some 1), Option.iter ignore None",
                "(true, None, 1, ())",
            ),
            (
                "Rnat.minus (Rnat.mult 2 3) (Rnat.succ Rnat.zero), Rnat.minusc 1 (Rnat.add 1 2), Rnat.div_mod 7 2",
                "((5, 1), (2, 1), (3, 1, 2))",
            ),
            ("List.assoc 3 pairs", "exception Not_found"),
        ],
    );
}

#[test]
fn the_main_expressions_are_bounded_together() {
    let main = crate::last("let f x = tick 2; x;; f 1;; let _ = f 'a' let () = tick 1");
    assert_eq!((main.name.as_str(), main.bound.as_deref()), ("<main>", Some("5")));
}

#[test]
fn where_a_definition_ends_does_not_depend_on_layout() {
    for gap in [" ", "\n", "\n    "] {
        let definitions = [
            "fun pay x = tick 1;",
            "fun g xs = let y = 1 in tick 100; y;",
            "let h x = tick 1;",
            "let y =",
            "let z = x in z in y;",
            "let k = fun double n = 2 * n",
            "fun adder x = (tick 1;",
            "fun add y = x + y)",
            "fun local x = tick 1;",
            "fun inner y = share y as a, b in a + b in inner x",
        ];
        check(
            &definitions.join(gap),
            &[("pay 0, g 0, h 2, k 2, adder 2 3, local 3", "((), 1, 2, 4, 5, 6)")],
        );
    }
}
