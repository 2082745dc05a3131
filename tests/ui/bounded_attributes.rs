use raml_runtime::bounded;

#[bounded(O(N))]
fn option() {}

#[bounded]
#[bound(|ys|)]
fn no_such_size(xs: &[u8]) -> usize {
    xs.len()
}

#[bounded]
#[metric(heap)]
fn metric() {}

#[bounded]
struct Plain;

#[bounded(export)]
impl Plain {}

#[bounded(import = "shop")]
fn import() {}

#[bounded]
mod outer {
    #[raml_runtime::bounded(export)]
    pub fn inner() {}
}

fn main() {}
