//! The programs in `tests/programs/rust`, each as a `#[bounded]` module.

use std::fmt::Write;
use std::fs::read_to_string;
use std::path::Path;

pub fn modules(folder: &Path) -> String {
    let table = read_to_string(folder.join("bounds.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
    let mut modules = String::new();
    for name in ["slices", "collections", "text", "trees"] {
        let file = format!("{name}.rs");
        let mut text = opened(&read_to_string(folder.join(&file)).unwrap());
        for row in rows.iter().filter(|row| row[0] == file) {
            let attribute = match row[2] {
                "none" => "#[unbounded]".to_owned(),
                contract => format!("#[bound({contract})]"),
            };
            for start in ["(", "<"].map(|bracket| format!("pub fn {}{bracket}", row[1])) {
                text = text.replace(&start, &format!("{attribute} {start}"));
            }
        }
        writeln!(modules, "#[raml_runtime::bounded]\npub mod {name} {{\n{text}}}").unwrap();
    }
    modules
}

/// Lets a test build, copy and compare the values of each type.
fn opened(text: &str) -> String {
    let (mut opened, mut is_in_struct) = (String::new(), false);
    for line in text.lines().filter(|line| !line.starts_with("#[derive")) {
        is_in_struct &= line.starts_with(' ');
        if line.starts_with("pub struct") || line.starts_with("pub enum") {
            opened.push_str("#[derive(Clone, Debug, PartialEq)]\n");
        } else if is_in_struct && !line.contains("pub ") {
            opened.push_str("pub");
        }
        is_in_struct |= line.starts_with("pub struct");
        writeln!(opened, "{line}").unwrap();
    }
    opened
}
