//! Loops on numbers, caps and logarithms: what gets a bound, and that no ghost is ever too small.

use crate::generator::Language;
use crate::{search, tables};
use aara::__private::{compare_ghosts, sample_functions};
use aara::{Metric, Options, Program};
use std::collections::BTreeMap;

/// A function, a contract that must be proved, and a false one. For the first, `none` means that
/// there is no bound, and `any` that either answer will do.
struct Row {
    function: String,
    holds: String,
    never: String,
}

/// The text of each program in `tests/programs/numbers`, with its rows.
fn programs() -> Vec<(String, Vec<Row>)> {
    let read =
        |file: &str| std::fs::read_to_string(tables::folder().join("numbers").join(file)).unwrap();
    let mut rows: BTreeMap<String, Vec<Row>> = BTreeMap::new();
    for line in read("bounds.tsv").lines().skip(1) {
        let cells: Vec<String> = line.split('\t').map(str::to_owned).collect();
        let [file, function, holds, never] = cells.try_into().unwrap();
        rows.entry(file).or_default().push(Row { function, holds, never });
    }
    rows.into_iter().map(|(file, rows)| (read(&file), rows)).collect()
}

/// Whether each row's function is accepted, when it is given the contract that `choose` names.
fn accepted(text: &str, rows: &[Row], choose: fn(&Row) -> Option<&str>) -> Vec<bool> {
    let mut declared = String::new();
    for line in text.lines() {
        let name = line.strip_prefix("let rec ").or(line.strip_prefix("let "));
        let name = name.and_then(|rest| rest.split(' ').next());
        let row = rows.iter().find(|row| Some(row.function.as_str()) == name);
        declared.extend(row.and_then(choose).map(|contract| format!("#[bound({contract})] ")));
        declared.extend([line, "\n"]);
    }
    let report = Program::from_source(&declared).analyze(Options::default());
    let is_accepted = |row: &Row| {
        let function = report.functions.iter().find(|function| function.name == row.function);
        let function = function.unwrap_or_else(|| panic!("{}: {:?}", row.function, report.errors));
        function.bound.is_some() && function.problem.is_none()
    };
    rows.iter().map(is_accepted).collect()
}

fn is_contract(cell: &str) -> bool {
    !matches!(cell, "" | "none" | "any")
}

/// The functions for which `is_wrong` holds of the row and of whether it is accepted.
fn offenders(choose: fn(&Row) -> Option<&str>, is_wrong: fn(&Row, bool) -> bool) -> Vec<String> {
    let mut found = Vec::new();
    for (text, rows) in programs() {
        let answers = rows.iter().zip(accepted(&text, &rows, choose));
        found.extend(
            answers
                .filter(|&(row, is_accepted)| is_wrong(row, is_accepted))
                .map(|(row, _)| row.function.clone()),
        );
    }
    found
}

#[test]
fn bounds_are_found_unaided() {
    let is_wrong =
        |row: &Row, is_accepted| row.holds != "any" && is_accepted == (row.holds == "none");
    assert_eq!(offenders(|_| None, is_wrong), [""; 0]);
}

#[test]
fn true_contracts_are_proved() {
    let is_wrong = |row: &Row, is_accepted: bool| is_contract(&row.holds) && !is_accepted;
    assert_eq!(offenders(|row| is_contract(&row.holds).then_some(&row.holds), is_wrong), [""; 0]);
}

#[test]
fn false_contracts_are_refused() {
    let is_wrong = |row: &Row, is_accepted| is_contract(&row.never) && is_accepted;
    assert_eq!(offenders(|row| is_contract(&row.never).then_some(&row.never), is_wrong), [""; 0]);
}

#[test]
fn no_run_of_the_programs_exceeds_its_bound() {
    for (text, _) in programs() {
        let program = Program::from_source(&format!("#![unbounded]\n{text}"));
        let mut checked = 0;
        for sample in sample_functions(&program, Options::default(), 1, 30, 12)
            .iter()
            .flat_map(|function| &function.samples)
        {
            if let (Some(bound), Some((_, closed))) = (&sample.bound, &sample.closed) {
                assert!(sample.ticks <= *bound && bound <= closed, "{sample:?}");
                checked += 1;
            }
        }
        assert!(checked > 100);
    }
}

fn compare(program: &Program, seed: u64, runs: usize) -> Result<usize, String> {
    let under = |metric: Metric| {
        compare_ghosts(program, metric, seed, runs)
            .map_err(|why| format!("{}: {why}", metric.name()))
    };
    [Metric::Ticks, Metric::Steps].into_iter().map(under).sum()
}

#[test]
fn ghosts_hold_in_the_programs() {
    for (text, rows) in programs() {
        assert!(compare(&Program::from_source(&text), 1, 20).unwrap() > 10 * rows.len());
    }
}

#[test]
fn ghosts_hold_in_random_programs() {
    for language in [Language::Numbers, Language::Whole] {
        let compared = search(language, 40, |program, seed| {
            compare(&Program::from_source(&program.text), seed, 10)
        });
        assert!(compared.iter().sum::<usize>() > 2 * compared.len(), "few runs were compared");
    }
}

#[test]
fn at_the_end_of_a_long_chain_of_calls_a_logarithm_must_be_asked_for() {
    let link = |i: usize| format!("fun f{} xs = f{i} xs\n", i + 1);
    let sort = "fun f0 (xs : int list) = List.sort (fun a b => tick 1; compare a b) xs\n";
    let order = |links: usize, contract: &str| {
        let chain: String = (0..links).map(link).collect();
        crate::last(&format!("{sort}{chain}{contract} fun g xs = f{links} xs")).order.unwrap()
    };
    assert_eq!(order(8, ""), "O(|xs|*log(|xs|))");
    assert_eq!(order(20, ""), "O(|xs|^2)");
    assert_eq!(order(20, "#[bound(O(N*log(N)))]"), "O(|xs|*log(|xs|))");
}
