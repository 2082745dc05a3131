use raml_runtime::raml;

raml! {
    fun append xs ys = rec xs { [] => ys | x :: _ with z => tick 1; x :: z }

    #[univariate]
    fun repeat xs ys = rec xs { [] => [] | _ :: _ with z => append ys z }
}

fn main() {}
