use raml_runtime::raml;

raml! {
    fun spin n = tick 1; spin (n + 1)
    fun caller n = spin n
    fun outer n = caller n

    #[unbounded]
    fun allowed n = tick 1; allowed n
    fun user n = allowed n
}

fn main() {}
