//! For each entry of the table of the standard library, a function that makes the real call and then
//! pays for each size that it has left. A model that claims too little shows as a cost over the bound.
//!
//! The table leaves out most trait bounds. So each entry is called at several types, and rustc says
//! which of those calls are Rust.

mod calls;
mod probes;

use crate::{expanded, output, setting};
use aara::__private::inspect::{entries, inspect};
use calls::{Call, IMPORTS, TRIALS};
use probes::{Probes, Side};
use std::collections::BTreeSet;
use std::fmt::Write;
use std::process::Command;

/// `RAML_MODELS=name` tries all that it can on the entries whose paths contain that name.
pub fn expansions() -> String {
    let chosen = setting("RAML_MODELS");
    let sides: &[Side] =
        if chosen.is_some() { &[Side::Above, Side::Below] } else { &[Side::Above] };
    let is_chosen = |&number: &usize| {
        let path = entries()[number].path();
        path.is_some_and(|path| chosen.as_ref().is_none_or(|name| path.contains(name)))
    };
    let all: BTreeSet<usize> = (0..entries().len()).filter(is_chosen).collect();
    let (mut missed, mut tried) = (all.clone(), BTreeSet::new());
    let (mut modules, mut list, mut names) = (String::new(), String::new(), 0..);
    for trial in TRIALS {
        let wanted = if chosen.is_some() { &all } else { &missed };
        let calls = wanted.iter().flat_map(|&number| calls::of(number, trial));
        let calls =
            calls.filter(|call| tried.insert(call.function("", "") + &call.entry.to_string()));
        for call in accepted_by_rustc(calls.collect()) {
            let found = inspect(&format!("{IMPORTS} {}", call.function("", probes::QUESTIONS)));
            // The translation, which comes after typing, tells `index_mut` from `index`.
            if found.entries.contains(&call.entry) || entries()[call.entry].name == "index_mut" {
                missed.remove(&call.entry);
                for (&side, number) in sides.iter().zip(&mut names) {
                    let probes = Probes::new(&call, &found.variables, side);
                    write_test(&format!("call{number}"), &call, &probes, &mut modules, &mut list);
                }
            }
        }
    }
    let missed = missed.iter().map(|&number| &entries()[number]);
    let missed: Vec<_> = missed.map(|entry| format!("{}: {}", entry.header, entry.name)).collect();
    format!("{modules}const CALLS: &[Call] = &[{list}];\nconst MISSED: &[&str] = &{missed:?};")
}

/// With the first of `probes` that has a bound. If none has, the copy must still compile.
fn write_test(name: &str, call: &Call, probes: &Probes, modules: &mut String, list: &mut String) {
    let module = |attribute: &str, (in_closures, afterwards): &(String, String)| {
        let function = call.function(in_closures, afterwards);
        let whole = format!("mod {name} {{ {IMPORTS} #[{attribute}] {function} }}");
        expanded(&whole).map(|expansion| (function, expansion))
    };
    let bounded = probes.choices().iter().find_map(|choice| module("degree(2)", choice));
    if let Some((function, _)) = bounded.as_ref().filter(|(_, own)| own.contains("fn bound")) {
        writeln!(list, "call!({name}, {function:?}, {}),", call.parameters()).unwrap();
    }
    let (_, expansion) =
        bounded.unwrap_or_else(|| module("unbounded", &Default::default()).unwrap());
    writeln!(modules, "{expansion}").unwrap();
}

fn accepted_by_rustc(calls: Vec<Call>) -> Vec<Call> {
    let line = |(at, call): (usize, &Call)| {
        format!("\nmod call{at} {{ use super::*; {} }}", call.function("", ""))
    };
    let lines: String = calls.iter().enumerate().map(line).collect();
    let imports = IMPORTS.replace("use crate::models::any;", "fn any<T>() -> T { loop {} }");
    std::fs::write(output("calls.rs"), imports + &lines).unwrap();
    let checked = Command::new(std::env::var_os("RUSTC").unwrap())
        .args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--cap-lints=allow"])
        .args(["--error-format=short", "calls.rs"])
        .current_dir(output(""))
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&checked.stderr);
    let lines = errors.lines().filter_map(|error| error.split(':').nth(1)?.parse().ok());
    let rejected: BTreeSet<usize> = lines.collect();
    let kept = calls.into_iter().zip(2..).filter(|(_, line)| !rejected.contains(line));
    kept.map(|(call, _)| call).collect()
}
