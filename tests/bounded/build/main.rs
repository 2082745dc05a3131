//! Writes the Rust that the tests of this package include, and the benchmarks too.

mod corpus;

use std::path::{Path, PathBuf};

fn main() {
    let mut around = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    let folder =
        around.find_map(|root| root.join("tests/programs/rust").canonicalize().ok()).unwrap();
    println!("cargo::rerun-if-changed={}", folder.display());
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    std::fs::write(out.join("corpus.rs"), corpus::modules(&folder)).unwrap();
}
