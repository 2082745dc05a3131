//! The `aara` command, as a user runs it. `BLESS=1` rewrites the snapshots.

mod crates;
mod diff;
mod folders;
mod verify;

use serde_json::{Value, json};
use std::path::Path;
use std::process::Command;

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli");

struct Ran {
    status: i32,
    out: String,
    err: String,
}

/// A leading `@` stands for the folder of the corpus.
fn aara(arguments: &[&str]) -> Ran {
    let arguments = arguments
        .iter()
        .map(|argument| argument.replacen('@', "../../../tests/programs/corpus/", 1));
    let output = Command::new(env!("CARGO_BIN_EXE_aara"))
        .args(arguments)
        .current_dir(HERE)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

#[track_caller]
fn json(arguments: &[&str]) -> Value {
    let ran = aara(&[arguments, &["--json"]].concat());
    serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{}", ran.err))
}

#[track_caller]
fn snapshot(name: &str, arguments: &[&str]) {
    let (ran, path) = (aara(arguments), Path::new(HERE).join(name).with_extension("txt"));
    let found = format!(
        "$ aara {}\n{}{}\nexit status {}\n",
        arguments.join(" "),
        ran.err,
        ran.out,
        ran.status
    );
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(&path, &found).unwrap();
    }
    assert_eq!(found, std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"));
}

fn scratch(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"))
}

/// A new folder with these files in it.
fn folder(name: &str, files: &[(&str, &str)]) -> String {
    let folder = scratch(name);
    let _ = std::fs::remove_dir_all(&folder);
    for (file, text) in files {
        let path = Path::new(&folder).join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn each_cause_of_failure_is_explained() {
    let files = Path::new(HERE)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let programs: Vec<String> = files.filter(|name| name.ends_with(".raml")).collect();
    assert!(programs.len() >= 11);
    programs.iter().for_each(|name| snapshot(name, &["analyze", name]));
}

#[test]
fn reports_are_readable() {
    snapshot("annotations", &["analyze", "@first-order/matrices.raml", "--annotations"]);
    snapshot("run", &["run", "@first-order/amortized.raml", "borrow_and_return [1; 2]"]);
    snapshot(
        "explain",
        &["explain", "@first-order/sorting.raml", "quicksort", "--metric", "steps"],
    );
    snapshot("explain_gas", &["explain", "@data/gas.raml", "eval"]);
    snapshot("worst", &["worst", "@data/search_tree.raml", "subtree_totals", "--size", "3"]);
    snapshot("embed", &["embed", "@../paper/machines.raml", "sort_bits"]);
}

#[test]
fn json_has_the_documented_keys() {
    let report = json(&["analyze", "@first-order/lists.raml", "--univariate", "--degree", "2"]);
    let keys = ["name", "type", "bound", "degree", "inhpoly"]
        .map(|key| report["functions"][0][key].clone());
    assert_eq!(
        json!(keys),
        json!(["append", "'a list -> 'a list -> 'a list", "|xs|", 1, "guaranteed"])
    );
    let run = json(&["run", "@first-order/amortized.raml", "borrow_and_return [1;2;3;4]"]);
    assert_eq!(run, json!({ "value": "10", "ticks": "9/2", "net": "2", "bound": "9/2" }));
    assert_eq!(
        json(&["run", "@first-order/unbounded.raml", "fibonacci [1]"])["bound"],
        Value::Null
    );
    assert_eq!(json(&["analyze", "bad_input.raml"])["diagnostics"][1]["line"], 3);
}

#[test]
fn a_contract_on_ticks_warns_of_a_free_loop_unless_ticks_are_asked_for() {
    let dedupe = "#[bound(|xs|)] fun f (xs : int list) =
        List.fold_left (fun seen x => tick 1; if List.mem x seen then seen else x :: seen) [] xs";
    let analyze = |header: &str| {
        aara(&[
            "analyze",
            &(folder("free", &[("f.raml", &format!("{header}{dedupe}"))]) + "/f.raml"),
        ])
    };
    let (silent, warned) = (analyze("#[metric(ticks)]"), analyze(""));
    for words in ["warning: ", "`List.mem` goes over `seen`", "write `#[metric(steps)]`"] {
        assert!(warned.err.contains(words), "{}", warned.err);
    }
    assert_eq!((warned.status, silent.err.as_str()), (0, ""));
    assert!(silent.out.contains("time     loops without a `tick` may take `O(|xs|^2)`"));
}

#[test]
fn the_main_expression_is_run_by_default() {
    std::fs::write(scratch("main.raml"), "let f x = Raml.tick 1.5; x\n;;\nf (f 3)").unwrap();
    assert_eq!(
        json(&["run", &scratch("main.raml")]),
        json!({ "value": "3", "ticks": "3", "net": "3", "bound": "3" })
    );
}

#[test]
fn worst_reaches_the_bound_where_it_is_tight() {
    for (file, function, ticks) in [
        ("@first-order/sorting.raml", "insertion_sort", "28"),
        ("@first-order/sorting.raml", "quicksort", "28"),
        ("@first-order/sorting.raml", "sort_both", "120"),
        ("@data/search_tree.raml", "tree_sort", "36"),
        ("@data/search_tree.raml", "subtree_totals", "28"),
        ("@first-order/text.raml", "edit_distance", "64"),
        ("@data/naturals.raml", "triangle", "28"),
    ] {
        let found = json(&["worst", file, function, "--size", "8"]);
        let again = json(&["run", file, found["call"].as_str().unwrap()]);
        assert_eq!(
            [&found["ticks"], &found["bound"], &again["ticks"], &again["bound"]],
            [ticks; 4],
            "{function}"
        );
    }
}

#[test]
fn worst_explain_and_plot_know_numbers_arrays_and_strings() {
    let program = "
        let rec up (lo, hi) = if lo < hi then (tick 1; up (lo + 1, hi))
        let rec climb i = if i < 0 then (tick 1; climb (i + 1))
        let rec bits n = if n > 0 then (tick 1; bits (n / 2))
        let total (a : int array) = for i = 0 to Array.length a - 1 do tick 1; a.(i) <- 0 done
        let spaces lines = List.iter (String.iter (fun c -> if c = ' ' then tick 1)) lines";
    let file = folder("numbers", &[("all.raml", program)]) + "/all.raml";
    for (function, ticks) in
        [("up", "8"), ("climb", "8"), ("bits", "4"), ("total", "8"), ("spaces", "64")]
    {
        let found = json(&["worst", &file, function, "--size", "8"]);
        let again = json(&["run", &file, found["call"].as_str().unwrap()]);
        let all = [&found["ticks"], &found["bound"], &again["ticks"], &again["bound"]];
        assert_eq!(all, [ticks; 4], "{function}");
    }
    assert_eq!(json(&["explain", &file, "bits"])["sites"][0]["bound"], "log(max(0, n))");
    assert_eq!(aara(&["plot", &file, "bits", "-o", &scratch("bits.svg")]).status, 0);
    assert!(std::fs::read_to_string(scratch("bits.svg")).unwrap().contains("log(max(0, n))"));
}

#[test]
fn run_and_explain_search_as_far_as_analyze() {
    let nest = |inner: &str| format!("List.iter (fun _ => {inner}) xs");
    let ninth_power = (0..9).fold("tick 1".to_owned(), |inner, _| nest(&inner));
    let program = format!(
        "#[degree(9)] fun deep xs = {ninth_power}
         fun caller xs = case xs {{ [] => () | _ :: _ => deep xs }}"
    );
    let file = folder("agreement", &[("deep.raml", &program)]) + "/deep.raml";
    assert_eq!(json(&["analyze", &file])["functions"][1]["bound"], "|xs|^9");
    assert_eq!(json(&["explain", &file, "caller"])["bound"], "|xs|^9");
    assert_eq!(json(&["run", &file, "caller [1; 2]"])["bound"], "512");
}

#[test]
fn worst_reports_a_gap_and_repeats_itself() {
    let search = || {
        aara(&[
            "worst",
            "@first-order/sorting.raml",
            "merge_sort",
            "--size",
            "8",
            "--budget",
            "500000",
        ])
        .out
    };
    let found = search();
    assert!(
        found.contains("ticks  17\nbound  28\n11 below the bound") && !found.contains("tight"),
        "{found}"
    );
    assert_eq!(found, search());
}

#[test]
fn the_largest_calls_that_worst_prints_can_be_run() {
    for (file, function, size) in [
        ("@first-order/lists.raml", "append", "1000"),
        ("@data/search_tree.raml", "mirror", "200"),
        ("@data/orders.raml", "revenue", "30"),
    ] {
        let found = json(&["worst", file, function, "--size", size, "--budget", "1"]);
        assert_eq!(
            json(&["run", file, found["call"].as_str().unwrap()])["ticks"],
            found["ticks"],
            "{function}"
        );
    }
}

#[test]
fn a_plot_has_its_titles_and_formula() {
    assert_eq!(
        aara(&[
            "plot",
            "@first-order/sorting.raml",
            "quicksort",
            "--size",
            "6",
            "-o",
            &scratch("plot.svg")
        ])
        .status,
        0
    );
    let svg = std::fs::read_to_string(scratch("plot.svg")).unwrap();
    for text in [
        "Cost of quicksort",
        "cost in ticks",
        "size of each list",
        "bound: 1/2*|xs|^2 - 1/2*|xs|",
        "worst input found",
        "random inputs",
    ] {
        assert!(svg.contains(text), "{text}");
    }
}

#[test]
fn mistakes_get_a_message_and_a_status() {
    let sorting = "@first-order/sorting.raml";
    let cases: [(&[&str], i32, &str); 17] = [
        (&["run", "main.rs"], 2, "is Rust"),
        (&["plot", sorting, "quicksort", "-o", "x.png"], 2, "write `-o x.svg`"),
        (&["analyze", "gone.raml"], 2, "cannot read \"gone.raml\""),
        (&["analyze", sorting, "--degree", "1000"], 2, "0..=24"),
        (&["analyze", sorting, "--metric", "time"], 2, "ticks, steps, heap"),
        (&["run", sorting], 2, "no main expression"),
        (&["run", sorting, "quicksort 1"], 2, "type mismatch"),
        (&["run", sorting, "quicksort [1 / 0]"], 1, "division by zero"),
        (
            &["run", "nothing_shrinks.raml", "rotate_forever [1; 2]", "--max-steps", "999"],
            1,
            "step limit (999)",
        ),
        (&["explain", sorting, "quiksort"], 2, "did you mean `quicksort`?"),
        (&["explain", "nothing_shrinks.raml", "rotate_forever"], 1, "no bound was found"),
        (&["worst", "@higher-order/combinators.raml", "map", "--size", "3"], 2, "is higher-order"),
        (&["worst", sorting, "quicksort", "--size", "99999999999"], 2, "0..=1000"),
        (&["worst", sorting, "sort_all", "--size", "900"], 2, "too large"),
        (&["plot", sorting, "nope", "-o", "x.svg"], 2, "there is no function `nope`"),
        (
            &["plot", sorting, "quicksort", "--size", "2", "-o", "no/such/folder.svg"],
            2,
            "cannot write",
        ),
        (&["embed", "@../paper/machines.raml", "invrt"], 2, "did you mean `invert`?"),
    ];
    for (arguments, status, words) in cases {
        let ran = aara(arguments);
        assert!(
            ran.status == status && ran.err.contains(words),
            "{arguments:?}: {} {}",
            ran.status,
            ran.err
        );
    }
}
