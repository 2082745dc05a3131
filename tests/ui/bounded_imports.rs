use raml_runtime::bounded;

#[bounded(export)]
pub struct Row(Vec<u8>);

#[bounded(export, import(Row))]
fn copied(row: &Row) -> Vec<u8> {
    row.0.clone()
}

#[bounded(import(copied))]
fn forgets_the_type(row: &Row) -> usize {
    copied(row).len()
}

#[bounded(import(Row))]
fn forgets_the_function(row: &Row) -> usize {
    copied(row).len()
}

// Its error is not repeated for its importer.
#[bounded(export)]
fn broken() {
    loop {}
}

#[bounded(import(broken))]
fn after_broken() {
    broken();
}

raml_runtime::raml! { #![export(lists)] pub fun one () = 1 }

#[bounded(import(lists))]
fn of_raml() {}

fn main() {}
