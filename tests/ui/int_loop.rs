use raml_runtime::raml;

raml! {
    fun count_up n = if n > 100 then n else (tick 1; count_up (n + 1))
}

fn main() {}
