//! Writes the Rust that the tests of this package include.

mod generator;
mod models;
mod programs;

use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=build");
    std::fs::write(output("programs.rs"), programs::expansions()).unwrap();
    std::fs::write(output("models.rs"), models::expansions()).unwrap();
}

fn output(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("OUT_DIR").unwrap()).join(name)
}

fn setting(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    std::env::var(name).ok()
}

/// What `#[bounded]` makes of `item`, unless that is an error. The attribute itself would fail the
/// build, and nobody knows beforehand which of these functions have a bound.
fn expanded(item: &str) -> Option<String> {
    let expand = || aara::__private::inspect::expand_if_bounded(item);
    std::panic::catch_unwind(expand).unwrap_or_else(|_| panic!("in {item}"))
}
