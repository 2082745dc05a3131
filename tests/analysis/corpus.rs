//! The tables of `tests/programs`.

use crate::{fraction, tables};
use aara::{Options, Program};

#[test]
fn listed_calls_have_their_values_and_costs_within_their_bounds() {
    let rows = tables::rows("cases.tsv");
    assert_eq!(rows.len(), 79);
    for row in rows {
        let (call, program) = (&row["call"], Program::from_file(&row.1).unwrap());
        let run = program.run(call, Options::default()).unwrap();
        assert_eq!(run.value, &row["value"], "{call}");
        match row["ticks"].strip_prefix(">=") {
            Some(least) => assert!(run.ticks >= fraction(least), "{call}"),
            None => assert_eq!(run.ticks, fraction(&row["ticks"]), "{call}"),
        }
        let bound = run.bound.unwrap();
        assert!(
            run.ticks <= bound && (&row["bound"] == "any" || bound <= fraction(&row["bound"])),
            "{call}: {bound}"
        );
    }
}

#[test]
fn listed_functions_have_their_verdicts() {
    let rows = tables::rows("verdicts.tsv");
    assert_eq!(rows.len(), 21);
    for row in rows {
        let report = Program::from_file(&row.1).unwrap().analyze(Options::default());
        let function = report.function(&row["function"]).unwrap();
        assert_eq!(function.bound.is_some(), &row["bounded"] == "yes", "{function:?}");
        assert!(
            ["any", function.inhpoly.unwrap().name()].contains(&&row["inhpoly"]),
            "{function:?}"
        );
    }
}

#[test]
fn every_inferred_bound_is_accepted_as_a_declared_one() {
    let files: std::collections::BTreeSet<_> =
        tables::rows("cases.tsv").into_iter().map(|row| row.1).collect();
    for path in files {
        let mut text = std::fs::read_to_string(&path).unwrap();
        let before = Program::from_source(&text).analyze(Options::default());
        for function in &before.functions {
            let (name, Some(bound)) = (&function.name, &function.bound) else { continue };
            let heads = ["fun", "let", "let rec", "and", "machine"]
                .map(|keyword| format!("{keyword} {name} "));
            let head = heads
                .iter()
                .find(|head| format!("\n{text}").contains(&format!("\n{head}")))
                .unwrap();
            text = format!("\n{text}")
                .replace(&format!("\n{head}"), &format!("\n#[bound({bound})] {head}"));
        }
        let after = Program::from_source(&text).analyze(Options::default());
        assert_eq!(after.errors.len(), before.errors.len(), "{:#?}", after.errors);
    }
}
