use raml_runtime::raml;

raml! {
    fun append xs ys = rec xs { [] => ys | x :: _ with z => tick 1; x :: z }

    #[bound(2*|xs| + 3)]
    fun reverse xs = rec xs { [] => [] | x :: _ with z => append z [x] }
}

fn main() {}
