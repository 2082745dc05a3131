use raml_runtime::raml;

raml! {
    fun stutter xs = rec xs { [] => [] | x :: _ with z => tick 1; x :: x :: z }

    fun grow xs = rec xs { [] => [1] | _ :: _ with z => stutter z }
}

fn main() {}
