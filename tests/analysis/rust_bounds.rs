//! The bounds of plain Rust: the table of contracts, and the growth of everyday idioms.

use crate::tables;
use aara::__private::{RustReport, analyse_rust};

fn read(file: &str) -> String {
    std::fs::read_to_string(tables::folder().join("rust").join(file)).unwrap()
}

fn last_name(path: &str) -> &str {
    path.rsplit("::").next().unwrap()
}

/// The name of the function that starts on this line.
fn declared(line: &str) -> Option<&str> {
    line.split_once("fn ")?.1.split(['(', '<']).next()
}

/// The report on each function of `bounds.tsv` for which `contract` gives one, or an empty one for
/// no contract. It gets a contract that must be proved, and a false one.
fn reports(contract: impl for<'c> Fn(&'c str, &'c str) -> Option<&'c str>) -> Vec<RustReport> {
    let table = read("bounds.tsv");
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let mut all = Vec::new();
    for rows in rows.chunk_by(|a, b| a[0] == b[0]) {
        let chosen: Vec<(&str, &str)> =
            rows.iter().filter_map(|row| Some((row[1], contract(row[2], row[3])?))).collect();
        let annotate = |line: &str| match chosen.iter().find(|own| Some(own.0) == declared(line)) {
            Some((_, contract)) if !contract.is_empty() => format!("#[bound({contract})] {line}\n"),
            _ => format!("{line}\n"),
        };
        let text: String = read(rows[0][0]).lines().map(annotate).collect();
        let found = analyse_rust(&text, &|path| chosen.iter().any(|own| own.0 == last_name(path)));
        assert_eq!(found.len(), chosen.len());
        all.extend(found);
    }
    all
}

#[test]
fn bounds_are_found_unaided_and_confirmed() {
    for report in reports(|holds, _| (holds != "none").then_some("")) {
        assert!(report.bound.is_some() && report.is_confirmed, "{report:?}");
    }
}

#[test]
fn true_contracts_are_proved() {
    for report in reports(|holds, _| (holds != "none").then_some(holds)) {
        assert!(report.bound.is_some() && report.problem.is_none(), "{report:?}");
    }
}

#[test]
fn false_contracts_are_refused() {
    for report in reports(|_, never| (!never.is_empty()).then_some(never)) {
        assert!(report.problem.as_ref().is_some_and(|own| own.contains("declared")), "{report:?}");
    }
}

#[test]
fn endless_functions_have_no_bound() {
    for report in reports(|holds, _| (holds == "none").then_some("")) {
        assert!(report.bound.is_none(), "{report:?}");
    }
}

/// A comment before a function gives its growth, as `N^2*log(N)`; or `none`, and a part of its error.
fn check_growth(file: &str) {
    let text = read(&format!("growth/{file}"));
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let defined = lines.windows(2).filter(|pair| !pair[1].ends_with(';'));
    let mut expected: Vec<(&str, Option<&str>)> = defined
        .filter_map(|pair| Some((declared(pair[1])?, pair[0].strip_prefix("// "))))
        .collect();
    let names: Vec<&str> = expected.iter().filter(|own| own.1.is_some()).map(|own| own.0).collect();
    expected.retain(|own| names.contains(&own.0));
    let found = analyse_rust(&text, &|path| names.contains(&last_name(path)));
    assert_eq!(found.len(), expected.len());
    let is_wrong = |(report, wanted): &(RustReport, &str)| match report.growth {
        Some(growth) => written(growth) != *wanted || !report.is_confirmed,
        None => wanted
            .strip_prefix("none")
            .zip(report.problem.as_ref())
            .is_none_or(|(part, problem)| !problem.contains(part.trim_start_matches(": "))),
    };
    let pairs = found.into_iter().zip(expected).filter_map(|(report, own)| Some((report, own.1?)));
    let wrong: Vec<_> = pairs.filter(is_wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn written((degree, logs): (usize, usize)) -> String {
    let power =
        (degree > 0).then(|| if degree == 1 { "N".to_owned() } else { format!("N^{degree}") });
    let factors: Vec<String> = power.into_iter().chain(vec!["log(N)".to_owned(); logs]).collect();
    if factors.is_empty() { "1".to_owned() } else { factors.join("*") }
}

#[test]
fn loops_over_slices_grow_as_they_should() {
    check_growth("slices.rs");
}

#[test]
fn collections_text_and_trees_grow_as_they_should() {
    check_growth("collections.rs");
}

#[test]
fn no_size_or_cost_hides_behind_a_borrow_or_a_trait() {
    check_growth("aliases.rs");
}

#[test]
fn a_search_is_bounded_only_if_its_marks_stay() {
    check_growth("graphs.rs");
}

#[test]
fn services_grow_as_they_should() {
    check_growth("services.rs");
}

#[test]
fn a_scanner_is_bounded_only_if_it_takes_what_it_has_seen() {
    check_growth("scanners.rs");
}

#[test]
fn a_mark_that_is_tested_twice_is_counted_once() {
    let text = "#[metric(ticks)]
        fn visit(next: &[usize], node: usize, seen: &mut [bool]) {
            if seen[node] { unreachable!() }
            seen[node] = true;
            tick!(1);
            let other = next[node];
            if !seen[other] { visit(next, other, seen) }
        }";
    assert_eq!(analyse_rust(text, &|_| true)[0].bound.as_deref(), Some("|seen|"));
}
