use raml_runtime::raml;

raml! {
    fun fibonacci xs = case xs {
        | _ :: y :: rest => tick 1; fibonacci (y :: rest) + fibonacci rest
        | _ => 1
    }
}

fn main() {}
