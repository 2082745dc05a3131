use raml_runtime::raml;

fn price(sku: &str) -> u32 {
    sku.len() as u32
}

struct Connection;

raml! {
    extern type connection = Connection
    extern price : string -> int = price cost 5

    pub fun total (_ : connection) skus = List.map price skus
}

fn main() {}
