//! The expected results in `tests/programs`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub struct Row(BTreeMap<String, String>, pub PathBuf);

impl std::ops::Index<&str> for Row {
    type Output = str;

    fn index(&self, column: &str) -> &str {
        &self.0[column]
    }
}

/// The top of the workspace, from either package of tests.
pub fn workspace() -> &'static Path {
    let mut outwards = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    outwards.find(|folder| folder.join("Cargo.lock").exists()).unwrap()
}

pub fn folder() -> PathBuf {
    workspace().join("tests/programs")
}

/// The rows of `cases.tsv` or `verdicts.tsv`, each with the path of its program.
pub fn rows(table: &str) -> Vec<Row> {
    let mut rows = Vec::new();
    for folder in ["corpus", "paper"].map(|name| folder().join(name)) {
        let text = std::fs::read_to_string(folder.join(table)).unwrap();
        let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
        let columns = lines.next().unwrap();
        for line in lines {
            let cells: BTreeMap<_, _> = columns.clone().zip(line).collect();
            let path = folder.join(&cells["file"]);
            rows.push(Row(cells, path));
        }
    }
    rows
}
