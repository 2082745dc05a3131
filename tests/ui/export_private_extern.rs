#[derive(Clone)]
struct Clock;

raml_runtime::raml! {
    #![export(timing)]
    extern type clock = Clock
}

fn main() {}
