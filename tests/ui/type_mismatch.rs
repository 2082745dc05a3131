use raml_runtime::raml;

raml! {
    fun sum xs = case xs { [] => 0 | x :: rest => x + sum rest }
    fun total xs = sum (xs = [])
}

fn main() {}
