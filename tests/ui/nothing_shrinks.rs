use raml_runtime::raml;

raml! {
    fun rotate_forever xs = case xs {
        | x :: y :: rest => tick 1; rotate_forever (y :: x :: rest)
        | _ => 0
    }
}

fn main() {}
