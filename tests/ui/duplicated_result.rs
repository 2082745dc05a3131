use raml_runtime::raml;

raml! {
    fun append xs ys = rec xs { [] => ys | x :: _ with z => tick 1; x :: z }

    fun blowup xs = rec xs { [] => [1] | _ :: _ with z => append z z }
}

fn main() {}
