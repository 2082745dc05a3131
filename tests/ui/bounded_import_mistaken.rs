//! A `use` is out of view, so the macro takes `work` for the imported one. That must not build.

use raml_runtime::bounded;

#[bounded(export)]
mod cheap {
    pub fn work(_: &[u8]) {}
}

#[bounded]
mod dear {
    pub fn work(bytes: &[u8]) {
        for _ in bytes {}
    }
}

use dear::work;

#[bounded(import(cheap))]
fn function(bytes: &[u8]) {
    work(bytes);
}

fn main() {}
