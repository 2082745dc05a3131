use raml_runtime::raml;

raml! {
    fun count_up n step = if n > 100 then n else (tick 1; count_up (n + step) step)
}

fn main() {}
