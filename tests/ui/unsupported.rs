use raml_runtime::raml;

raml! {
    let count xs = let total = lazy 0 in total
    let safe x = try 1 / x with _ -> 0
}

fn main() {}
