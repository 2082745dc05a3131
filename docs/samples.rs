//! Has `cargo test` compile and run every sample in the README and in these pages.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../README.md",
    analysable_code: "analysable-code.md",
    architecture: "architecture.md",
    bounds: "bounds.md",
    command_line: "command-line.md",
    guarantees: "guarantees.md",
    language: "language.md",
    machines: "machines.md",
    numbers: "numbers.md",
    performance: "performance.md",
    plain_rust: "plain-rust.md",
    release: "../tests/release/samples.md",
    rust: "rust.md",
    standard_library: "standard-library.md",
}
