//! What programs mean.

use crate::last;
use aara::{Metric, Options, Program, Rational};

#[track_caller]
pub fn cost(definitions: &str, call: &str, metric: Metric) -> Rational {
    Program::from_source(definitions).run(call, Options::default().metric(metric)).unwrap().ticks
}

#[track_caller]
pub fn check(definitions: &str, cases: &[(&str, &str)]) {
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

#[test]
fn ocamls_other_forms_load() {
    check(
        r#"(* the closer is "*)", and '"' is a quote *)
           let first = function (a, _) as pair :: _ -> Some (a, pair) | [] -> None
           let second = function _ as a, b -> b, a
           let parse n : (int, string) result = if n < 0 then Error "negative" else Ok n
           type 'a maybe = 'a option = None | Some of 'a
           type (+'a, -'b) box = Box of 'a [@@deriving show { with_path = [] }]
           let[@inline] compare a b = Stdlib.compare b a [@@@warning "-32"]
           let last xs = List.(hd (rev xs))
           let rec id : 'a. 'a -> 'a = fun x -> x
           let _ : int = 1"#,
        &[
            ("first [(1, 2)], second (1, 2)", "(Some (1, (1, 2)), (2, 1))"),
            ("parse 1, Result.map succ (parse (-1))", r#"(Ok 1, Error "negative")"#),
            ("compare 1 2, last [1; 2], id (Some 1 : int maybe)", "(1, 2, Some 1)"),
            ("let open Rnat in divide 7 2", "(3, 1)"),
            ("max_int + 1", "integer overflow"),
            ("assert (1 < 2); 1 + assert false", "an assertion failed"),
        ],
    );
    check(r#"(* 5" *) let s = "a" (* 6" *)"#, &[("s", r#""a""#)]);
}

#[test]
fn ranges_of_characters_may_overlap() {
    let kind = |c| match c {
        'c' => 0,
        'a'..='f' if c != 'e' => 1,
        'd'..='k' | '0'..='9' => 2,
        'j'..='z' | '\0'..=' ' => 3,
        _ => 4,
    };
    let definition = r"let kind c = match c with 'c' -> 0 | 'a'..'f' when c <> 'e' -> 1
        | 'd' .. 'k' | '9' .. '0' -> 2 | 'j' .. 'z' | '\000' .. ' ' -> 3 | _ -> 4";
    let expected: Vec<_> = ('\0'..='~').map(|c| kind(c).to_string()).collect();
    let call = "List.init 127 (fun code -> kind (Char.chr code))";
    check(definition, &[(call, &format!("[{}]", expected.join("; ")))]);
}

#[test]
fn a_false_guard_skips_its_whole_arm() {
    let definition = "let f p = match p with (x, _) | (_, x) when (tick 1; x > 0) -> x | _ -> 0";
    check(definition, &[("f (0, 5), f (4, 5)", "(0, 4)")]);
    assert_eq!(cost(definition, "f (0, 5)", Metric::Ticks), 1.into());
}

#[test]
fn annotated_recursion_and_inline_records_have_bounds() {
    for (source, bound) in [
        (
            "let rec count : int list -> int = function [] -> 0 | _ :: r -> tick 1; 1 + count r",
            "|arg|",
        ),
        ("let rec total = let add a b = tick 1; a + b in List.fold_left add 0", "|arg|"),
        (
            "type 'a chain = Stop | Link of { item : 'a; next : 'a chain }
             let rec size t = match t with Stop -> 0 | Link { next; _ } -> tick 1; 1 + size next",
            "|t|",
        ),
    ] {
        assert_eq!(last(source).bound.as_deref(), Some(bound), "{source}");
    }
}

#[test]
fn an_inline_records_fields_are_its_own() {
    check(
        "type point = { x : int }
         type shape = Dot of { x : float } | Line of { x : int; length : int }
         let longer = function Line l -> Line { l with length = l.length + l.x } | dot -> dot",
        &[(
            "{ x = 1 }, longer (Line { x = 1; length = 2 })",
            "({x = 1}, Line {x = 1; length = 3})",
        )],
    );
}

#[test]
fn the_heap_counts_what_is_built() {
    let program = "fun both x = let p = x and q = x in p + q
                   fun pair x y = Rnat.divide x y
                   fun whole x y = match Rnat.divide x y with (_, _) as both -> both
                   fun triple x y = Rnat.div_mod x y";
    for (call, cells) in [("both 1", 0), ("pair 7 2", 1), ("whole 7 2", 1), ("triple 7 2", 1)] {
        assert_eq!(cost(program, call, Metric::Heap), cells.into(), "{call}");
    }
}

#[test]
fn every_function_that_the_manual_lists_is_there() {
    let manual = include_str!("../../docs/language.md");
    let table = manual.split("## The prelude").nth(1).unwrap().split("\n## ").next().unwrap();
    let mut uses = Vec::new();
    for row in table.lines().filter(|line| line.starts_with('|') && line.contains('`')) {
        let (module, names) = row[1..].split_once('|').unwrap();
        let module = module.trim().trim_matches('`');
        let prefix = if module.is_empty() { String::new() } else { format!("{module}.") };
        let names = names.split('`').nth(1).unwrap().split(' ');
        uses.extend(names.map(|name| format!("ignore {prefix}{name}")));
    }
    assert!(uses.len() > 150);
    for uses in uses.chunks(20) {
        check("", &[(&uses.join("; "), "()")]);
    }
}
