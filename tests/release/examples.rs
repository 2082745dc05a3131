//! The examples print what they did.

use std::cell::RefCell;

thread_local!(static PRINTED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

/// Stands in for the standard one in the examples below.
macro_rules! println {
    ($($line:tt)*) => {
        super::PRINTED.with_borrow_mut(|lines| lines.push(format!($($line)*)))
    };
}

macro_rules! examples {
    ($($name:ident: $source:literal prints $output:literal,)*) => {$(
        mod $name {
            include!($source);

            #[test]
            fn prints_what_it_did() {
                main();
                assert_eq!(super::PRINTED.take(), Vec::from_iter(include_str!($output).lines()));
            }
        }
    )*};
}

examples! {
    gas: "examples/gas.rs" prints "examples/gas.txt",
    handler: "examples/handler.rs" prints "examples/handler.txt",
    machine: "examples/machine.rs" prints "examples/machine.txt",
    sort: "examples/sort.rs" prints "examples/sort.txt",
}
