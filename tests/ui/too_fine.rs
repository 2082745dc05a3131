use raml_runtime::raml;

raml! {
    fun third () = tick (1/3)
    fun dust () = tick 1e-19
}

fn main() {}
