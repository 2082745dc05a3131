//! Writes the Rust that the tests of this package include.

mod corpus;

use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=build\ncargo::rerun-if-changed=../programs/rust");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    std::fs::write(out.join("corpus.rs"), corpus::modules()).unwrap();
}
