use raml_runtime::raml;

raml! {
    fun length xs = rec xs { [] => 0 | _ :: _ with n => n + 1 }
    fun both xs ys = length xs + lenght ys
}

fn main() {
    assert_eq!(both([1].into(), [2].into()), 2);
}
