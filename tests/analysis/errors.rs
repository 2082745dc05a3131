//! Each mistake is one message, on the right token. In a program here, `«` marks that token.

use crate::only_error;
use aara::{Options, Program};

#[track_caller]
pub fn check(cases: &[(&str, &str)]) {
    for (marked, words) in cases {
        let before = marked.split('«').next().unwrap();
        let (line, column) = (
            before.matches('\n').count() + 1,
            before.rsplit('\n').next().unwrap().chars().count() + 1,
        );
        let error = only_error(&marked.replace('«', ""));
        assert!(
            error.starts_with(&format!("<source>:{line}:{column}: ")) && error.contains(words),
            "{marked}\n{error}"
        );
    }
}

#[test]
fn syntax() {
    check(&[
        ("fun f x = (x + «)\nfun g y = f y", "expected an expression"),
        ("fun f x = case x { [] «1 }", "expected `=>` or `->`"),
        ("«fn f(x) { x }", "write `fun name x y = body`"),
        ("fun f x = «match x { [] => 1 }", "`case` takes braces"),
        ("fun f x = if x then tick 1«; 1 else 2", "put the branch in parentheses"),
        ("fun f x = Some x «x", "as one argument"),
        ("fun f x = «\u{201C}a\u{201D}", "typographic quote"),
        ("fun f x = «\"a", "never closed"),
        ("fun f x = x «(* a", "never closed"),
        ("fun f x = «1u8", "not a number"),
        ("let «(a, b) = (1, 2)", "must bind one name"),
        ("#[«metrc(steps)] fun f x = x", "did you mean `metric`"),
        ("#[bound(1)] #[«unbounded] fun f x = x", "cannot be both"),
        ("#[bound(1 / «|x|)] fun f x = x", "a divisor must be a number"),
        ("extern f : int -> int = «f", "cost 1"),
        ("pub fun total(o: int) «-> int = o", "a result type follows a colon"),
        ("#[bound(«0)] extern e : int -> int = e cost 5", "can have a contract"),
        ("#[bound(«0)] let _ = tick 5", "can have a contract"),
        ("type t = A #[«inhpoly] and u = B", "can have a contract"),
        ("let rec «f = let n = 1 in fun x -> f n", "needs a parameter"),
    ]);
}

#[test]
fn habits_from_rust() {
    check(&[
        ("fun f xs = case xs { [] => 0«, x :: r => 1 }", "put `|` between arms"),
        ("fun f xs = case xs { [] => (0, 0)«, (x, y) :: r => (x, y) }", "put `|` between arms"),
        ("type p = { x : int; y : int } fun f a = { x = a, «y = 2 }", "put `;` between fields"),
        ("fun f x = let y = x + 1; y * «2", "a `;` does not end a `let`"),
        ("fun f x = «if x > 0 { 1 } else { 2 }", "`if c then a else b`"),
        ("fun f x = let mut n = 0 in «n", "there is no `mut`"),
        ("fun f xs = «List::length xs", "write `List.length`"),
        ("type shape = Dot fun f x = «Shape::Dot", "a constructor's name alone"),
        ("fun add a b = a + b fun g x = add«(x, 1)", "as in `add a b`"),
        ("fun add(a: int«, b: int) = a + b", "(a : int) (b : int)"),
        ("type shape = Dot | Line«(int)", "follow `of`"),
        ("«enum Shape { Dot, Line(i64) }", "write `type shape"),
        ("fun f xs = case xs { x :: _ «if x > 0 => 1 | _ => 0 }", "`when`"),
        ("fun f xs = List.map («|x| x + 1) xs", "`fun x => e`"),
        ("fun f x = ( «* a comment * ) x", "`// ...`"),
    ]);
}

#[test]
fn names() {
    check(&[
        ("fun length x = x fun f x = «lenght x", "did you mean `length`"),
        ("fun f x = «rev x", "did you mean `List.rev`"),
        ("let f x = «f x", "`let rec`"),
        ("fun f x = «g x fun g x = x", "further down"),
        ("fun f x = «Som x", "did you mean `Some`"),
        ("type r = { size : int } fun f (x : r) = x.«sise", "did you mean `size`"),
        ("fun f (x : «i64) = x", "write `int`"),
        ("fun f (x, «x) = x", "appears twice"),
        ("fun f o = case o { Some «x | None => 1 }", "only one side"),
        ("#[bound(«|ys|)] fun f (xs : int list) = 1", "did you mean `|xs|`"),
        ("#[bound(«xs)] fun f (xs : int list) = 1", "a length is written `|xs|`"),
        ("#[bound(«n)] fun f n = n + 1", "write `max(0, n)`"),
    ]);
}

#[test]
fn types() {
    check(&[
        ("fun f x = [1; «true]", "expected `int`, found `bool`"),
        ("fun f x = if «1 then 2 else 3", "expected `bool`, found `int`"),
        ("fun f xs = let n : nat = «List.length xs in n", "`Rnat.of_int`"),
        ("fun f x = «1.5 + x", "`+.`"),
        ("fun g x = x + 1 fun f x = g x «x", "takes 1 argument"),
        ("fun f x = f («x, x)", "polymorphic recursion"),
        ("fun f n = tick «(n +. 1.)", "needs a constant, an `int` or a `nat`"),
        ("fun f n = «9223372036854775808", "out of range"),
        ("type t = A of int * int fun f x = «A 1", "has 2 fields, not 1"),
        ("type r = { a : int; b : int } fun f x = «{ a = x }", "lacks `b`"),
        ("type «t = t list", "contains itself"),
        ("fun f x = (fun y => y) «= (fun y => x)", "functions cannot be compared"),
        ("extern f : «'a -> int = f cost 1", "type variables"),
    ]);
}

#[test]
fn missing_cases_are_shown() {
    check(&[
        ("fun f x = «case x { [] => 0 | [_] => 1 }", "`_ :: _ :: _`"),
        (
            "fun f x = «case x { (Some true, _) => 0 | (None, Left _) => 1 | (Some false, _) => 2 }",
            "`(None, Right _)`",
        ),
        ("fun f x = «case x { 0 => 0 | n + 2 => 1 }", "`1`"),
        ("fun f x = «case x { 'a' => 0 }", "`_`"),
        ("fun f x = «case x { Some y when y => 0 | None => 1 }", "`when`"),
    ]);
}

#[test]
fn what_is_lacking_is_refused_by_name_and_the_rest_is_analysed() {
    let cases = [
        ("let f x = «Raml.flip 1 2", "probabilities"),
        ("let f x = «try x with _ -> x", "`try`"),
        ("let f x = «lazy x", "`lazy`"),
        ("let f «~by x = by * x", "labelled"),
        ("let f «?(by = 1) x = by * x", "optional"),
        ("let f g = g «~by:2 3", "labelled"),
        ("type t = «by:int -> int", "labelled"),
        ("let f = «`Plain", "polymorphic variants"),
        ("let f = function\n  | «`A -> 1\n  | `B -> 2", "polymorphic variants"),
        ("type t = «[ `A\n  | `B ]", "polymorphic variants"),
        ("type t = { «mutable n : int }", "mutable fields"),
        ("type t = A «: t", "GADTs"),
        ("let f = function «[| x |] -> x", "array patterns"),
        ("let f x = match x with «exception Not_found -> 0", "exception handlers"),
        ("let f x = let«* y = x in y", "binding operators"),
        ("let f x = let «module M = List in x", "modules"),
        ("let f x = x«#size", "objects"),
        ("let f x = «Hashtbl.create x", "the module `Hashtbl`"),
        ("«external f : int -> int = \"f\"", "`extern name"),
        ("«module type S = sig val n : int end", "modules"),
        (
            "«module M : S with type t = int = F (struct type t = int end)\nlet f x = M.y x",
            "modules",
        ),
        ("  «module M = struct let x = 1 module N = struct end end", "modules"),
        ("open «Foo", "modules"),
    ];
    check(&cases);
    for (marked, _) in cases {
        let report =
            Program::from_source(&format!("{}\nlet g x = tick 1", marked.replace('«', "")))
                .analyze(Options::default());
        assert_eq!(report.function("g").unwrap().bound.as_deref(), Some("1"), "{marked}");
    }
}

#[test]
fn machines() {
    let machine = |time: &str, transitions: &str| {
        format!("machine m from a to z within {time} {{ {transitions} }}")
    };
    let fine = "a, 0 => z, 0, R";
    check(&[
        (&machine("1", "a, 0 => z, 0, R | «a, 0 => z, 1, R"), "two transitions"),
        (
            &machine("1", "b, 0 => z, 0, R").replace("from a", "from «a"),
            "no transition leaves the start state",
        ),
        (
            &machine("1", "a, 0 => a, 0, R").replace("to z", "to «z"),
            "no transition enters the halting state",
        ),
        (&machine("1", "a, 0 => z, 0, R | a, 1 => «lost, 1, R"), "no way on"),
        (&machine("1", "a, 0 => z, 0, R | «z, 1 => a, 1, R"), "may leave the halting state"),
        (&machine("1", "a, mark => z, mark, «L"), "cannot move left"),
        (&machine("1", "a, mark => z, «0, R"), "cannot be overwritten"),
        (&machine("1", "a, 0 => z, «mark, R"), "only at the left end"),
        (&machine("1", "a, «2 => z, 0, R"), "`blank` or `mark`"),
        (&machine("«n", fine), "it is 0 at n = 0"),
        (&machine("«100 - n", fine), "negative for long inputs"),
        (&machine("«n^2 - 6*n + 9", fine), "it is 0 at n = 3"),
        (&machine("«n/2 + 1", fine), "it is 3/2 at n = 1"),
        (&machine("n + «m", fine), "cannot depend on `m`"),
    ]);
}
