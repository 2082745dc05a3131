//! Code that rustc rejects gets rustc's error alone.

use raml_runtime::bounded;

#[bounded]
fn misspelt(ids: &[u32]) -> usize {
    ids.iter().filter(|id| ids.contians(id)).count()
}

#[bounded]
fn undeclared(ids: &[u32]) {
    for _ in 0..idz.len() {}
}

#[bounded]
fn mismatched(ids: &[u32]) -> u32 {
    ids.len()
}

fn main() {}
