//! Past a limit, the answer is a message that names it.

use crate::{WALK, folder, last};
use aara::{Options, Program};

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[track_caller]
fn exceeds(limit: &str, source: &str) {
    let errors = Program::from_source(source).analyze(Options::default()).errors;
    assert!(
        errors.iter().any(|error| error.contains(&format!("the limit on {limit} ("))),
        "{:.500}",
        errors.concat()
    );
}

#[test]
fn deep_or_long_text() {
    let many = 100_000;
    exceeds("nesting depth", &format!("let f x = {}x{}", "(".repeat(many), ")".repeat(many)));
    exceeds("nesting depth", &format!("let f {}x{} = 1", "[".repeat(many), "]".repeat(many)));
    exceeds("nesting depth", &format!("let f (x : int{}) = 1", " list".repeat(many)));
    exceeds("nesting depth", &format!("#[bound({}1)] let f x = 1", "(".repeat(many)));
    for link in ["x + ", "x :: ", "tick 1; ", "fun x => ", "- ", "f "] {
        exceeds("nesting depth", &format!("let f x = {}x", link.repeat(many / 10)));
    }
    exceeds("nesting depth", "fun f (n : nat) = case n { 1000000000000 => 1 | _ => 0 }");
    exceeds("elements written in a row", &format!("let xs = [{}]", "1;".repeat(many)));
    exceeds(
        "operations in one function",
        &format!("let xs = [{}]", format!("[{}];", "1;".repeat(100)).repeat(100)),
    );
    exceeds("errors", &"let f x = )\n".repeat(many / 10));
    exceeds("errors", &"let f x = y\n".repeat(1_000));
}

#[test]
fn types_that_double_forty_times() {
    exceeds(
        "type size",
        &format!(
            "let f x0 = {}x40",
            repeated(40, |i| format!("let x{} = (x{i}, x{i}) in ", i + 1))
        ),
    );
    exceeds(
        "type size",
        &format!(
            "let f0 x = (x, x) {}",
            repeated(40, |i| format!("let f{} x = f{i} (f{i} x) ", i + 1))
        ),
    );
    exceeds(
        "type size",
        &format!("let f0 x = () {}", repeated(40, |i| format!("let f{} x = f{i} (x, x) ", i + 1))),
    );
    exceeds(
        "type size",
        &format!("type t0 = int {}", repeated(40, |i| format!("type t{} = t{i} * t{i} ", i + 1))),
    );
    exceeds(
        "type size",
        &format!(
            "type t0 = A {}",
            repeated(40, |i| format!("type t{} = A of t{i} * t{i} ", i + 1))
        ),
    );
    let fork = |i: usize| {
        format!("type 'a t{} = A of ('a * int) t{i} list | B of ('a * bool) t{i} list ", i + 1)
    };
    exceeds(
        "type size",
        &format!("type 'a t0 = A of 'a {} let f (x : int t40) = x", repeated(40, fork)),
    );
}

#[test]
fn polymorphic_recursion_in_a_type() {
    assert!(
        crate::only_error("type 'a t = N | C of 'a * ('a * 'a) t")
            .contains("polymorphic recursion is not supported")
    );
}

#[test]
fn closures_that_double_forty_times() {
    let link =
        |i: usize| format!("let h{} f x = h{i} (fun y => f y) (h{i} (fun y => f y) x)\n", i + 1);
    exceeds("specialisations", &format!("let h0 f x = f x\n{}", repeated(40, link)));
}

#[test]
fn thirty_option_parameters() {
    let parameters = repeated(30, |i| format!("o{i} "));
    let tests = repeated(30, |i| format!("(case o{i} {{ Some _ => walk xs | None => tick 1 }}); "));
    assert_eq!(
        last(&format!("{WALK}fun f {parameters} xs = {tests} ()")).bound.as_deref(),
        Some("30*|xs| + 30")
    );
    let row = |i| {
        format!(
            "| ({}_) => () ",
            repeated(30, |j| if j % 15 == i { "Some 1, " } else { "_, " }.to_owned())
        )
    };
    exceeds(
        "tests in one match",
        &format!("let f x = match x with {} | _ -> ()", repeated(15, row)),
    );
}

#[test]
fn degrees_and_numbers() {
    exceeds("degree", "#[degree(1000)] let f x = x");
    exceeds("degree", "#[bound((|x|^24)^24)] let f x = x");
    exceeds("terms in a polynomial", "#[bound((a + b + c + d + e + f)^24)] let f x = x");
    exceeds("digits in a number", "#[bound(((9^24)^24)^24)] let f x = x");
    exceeds(
        "coefficients of a machine's time",
        "machine m from a to z within 1e12 { a, 0 => z, 0, R }",
    );
    let states = repeated(500, |i| format!("| s{i}, 0 => z, 0, R "));
    exceeds("states of a machine", &format!("machine m from s0 to z within 1 {{ {states} }}"));
}

#[test]
fn a_guaranteed_function_is_stopped_only_by_a_limit() {
    let tails = "fun tails xs = rec xs { [] => [] | _ :: ys with z => append ys z }\n";
    assert_eq!(
        last(&format!("{WALK}{tails}fun f xs = walk (tails (tails (tails (tails xs))))")).degree,
        Some(16)
    );
    exceeds(
        "analysis work per function",
        &format!("{WALK}{tails}fun f xs = walk (tails (tails (tails (tails (tails xs)))))"),
    );
}

#[test]
fn files() {
    let huge = folder("huge", &[("a.raml", &vec![b' '; 4_000_001])]).join("a.raml");
    assert!(Program::from_file(huge).unwrap_err().to_string().contains("the limit on file size"));
    let chain: Vec<_> =
        (0..70).map(|i| (format!("{i}.raml"), format!("include \"{}.raml\"", i + 1))).collect();
    let files: Vec<_> = chain.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
    exceeds("include depth", &format!("include {:?}", folder("chain", &files).join("0.raml")));
}

#[test]
fn a_runaway_program_is_stopped() {
    let error =
        Program::from_source("fun f x = x :: f x").run("f 1", Options::default()).unwrap_err();
    assert!(error.to_string().contains("step limit"), "{error}");
}
