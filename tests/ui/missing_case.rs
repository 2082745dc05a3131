use raml_runtime::raml;

raml! {
    fun second xs = case xs { [] => None | _ :: y :: _ => Some y }
}

fn main() {}
