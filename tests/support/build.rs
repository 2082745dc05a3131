//! Writes the Rust that puts the corpus and a batch of random programs through the macros.
//! `tests/compiled` includes it.

#[allow(dead_code)]
mod generator;
mod tables;

use aara::{FunctionReport, Metric, Options, Program};
use generator::{Language, generate};
use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};

fn main() {
    println!("cargo::rerun-if-changed=support\ncargo::rerun-if-changed=programs");
    println!("cargo::rerun-if-env-changed=RAML_BATCH");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    std::fs::write(out.join("corpus.rs"), corpus(&out)).unwrap();
    std::fs::write(out.join("batch.rs"), batch()).unwrap();
    std::fs::write(out.join("large.rs"), large()).unwrap();
}

fn corpus(out: &Path) -> String {
    let verdicts = tables::rows("verdicts.tsv");
    let files: BTreeSet<PathBuf> =
        tables::rows("cases.tsv").iter().chain(&verdicts).map(|row| row.1.clone()).collect();
    let mut modules = Vec::new();
    for path in files {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let unbounded = verdicts.iter().filter(|row| row.1 == path && &row["bounded"] == "no");
        let unbounded: Vec<&str> = unbounded.map(|row| &row["function"]).collect();
        let text = mark_unbounded(std::fs::read_to_string(&path).unwrap(), &unbounded);
        let copy = out.join(format!("{name}.raml"));
        std::fs::write(&copy, &text).unwrap();
        // Only the types are needed here.
        let functions = Program::from_source(&text).analyze(Options::default().degree(0)).functions;
        modules
            .push((name, module(&format!("raml_file!({copy:?});"), &text, &functions, &unbounded)));
    }
    listing(&modules)
}

/// `RAML_BATCH=500..700` chooses other seeds.
fn batch() -> String {
    let seeds = std::env::var("RAML_BATCH").unwrap_or("0..36".to_owned());
    let (first, end) = seeds.split_once("..").expect("RAML_BATCH is a range such as 0..200");
    let modules = (first.parse().unwrap()..end.parse().unwrap()).map(|seed: u64| {
        let metrics = [Metric::Ticks, Metric::Steps, Metric::Ticks, Metric::Heap, Metric::Stack];
        let metric = metrics[seed as usize % metrics.len()].name();
        let language = [Language::Whole, Language::Numbers][seed as usize % 2];
        let text = format!("#![metric({metric})] #![degree(3)]\n{}", generate(language, seed).text);
        (format!("seed{seed}"), block(text))
    });
    let sequences = block(include_str!("../compiled/inputs/sequences.raml").to_owned());
    listing(&modules.chain([("sequences".to_owned(), sequences)]).collect::<Vec<_>>())
}

fn block(text: String) -> String {
    let functions = Program::from_source(&text).analyze(Options::default()).functions;
    let unbounded: Vec<&str> =
        functions.iter().filter(|f| f.bound.is_none()).map(|f| f.name.as_str()).collect();
    let text = mark_unbounded(text, &unbounded);
    let module = module(&format!("raml! {{\n{text}}}"), &text, &functions, &unbounded);
    // Random arms may overlap, which is a warning.
    format!("#![allow(deprecated)]\n{module}")
}

/// Functions that would overflow the Rust compiler's stack if they were emitted as they nest.
fn large() -> String {
    let arms: String = (0..480).map(|i| format!("| {i} => tick {i}; {} ", 2 * i)).collect();
    let row = format!("[{}];", "x;".repeat(100));
    format!(
        "raml_runtime::raml! {{\n\
         fun opcode x = case x {{ {arms}| _ => 0 }}\n\
         fun opcode_plus x = 1 + case x {{ {arms}| _ => 0 }}\n\
         fun table (x : int) = [{}]\n}}",
        row.repeat(50)
    )
}

fn mark_unbounded(mut text: String, names: &[&str]) -> String {
    for (name, keyword) in
        names.iter().flat_map(|name| ["fun", "and", "let rec"].map(|keyword| (name, keyword)))
    {
        text = text
            .replace(&format!("\n{keyword} {name} "), &format!("\n#[unbounded] {keyword} {name} "));
    }
    text
}

fn module(
    invocation: &str,
    text: &str,
    functions: &[FunctionReport],
    unbounded: &[&str],
) -> String {
    let mut adapters = String::new();
    for FunctionReport { name, signature, .. } in functions {
        let signature =
            signature.as_ref().unwrap_or_else(|| panic!("`{name}` does not check in\n{text}"));
        let parts: Vec<&str> = signature.split("->").collect();
        if parts.iter().all(|part| part.matches('(').count() == part.matches(')').count()) {
            let variables: BTreeSet<&str> =
                signature.split('\'').skip(1).map(|rest| &rest[..1]).collect();
            let arguments: String =
                (1..parts.len()).map(|position| format!("a{position} ")).collect();
            let kind = if unbounded.contains(&name.as_str()) { "unbounded" } else { "bounded" };
            let _ = writeln!(
                adapters,
                "({name:?}, adapter!({kind} r#{name} [{}] {arguments})),",
                "i64,".repeat(variables.len())
            );
        }
    }
    format!(
        "raml_runtime::{invocation}\npub const MODULE: super::Module = super::Module {{ name: module_path!(), source: {text:?}, functions: &[\n{adapters}] }};"
    )
}

fn listing(modules: &[(String, String)]) -> String {
    let bodies: String =
        modules.iter().map(|(name, body)| format!("pub mod {name} {{\n{body}\n}}\n")).collect();
    let names: String = modules.iter().map(|(name, _)| format!("{name}::MODULE, ")).collect();
    format!("{bodies}const MODULES: &[Module] = &[{names}];\n")
}
