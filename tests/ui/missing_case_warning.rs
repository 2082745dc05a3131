#![deny(warnings)]

raml_runtime::raml! {
    let head xs = match xs with x :: _ -> x
}

fn main() {}
