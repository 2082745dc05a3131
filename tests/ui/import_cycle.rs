mod left {
    raml_runtime::raml! { #![export(odd)] import crate::right::even }
}

mod right {
    raml_runtime::raml! { #![export(even)] import crate::left::odd }
}

fn main() {}
