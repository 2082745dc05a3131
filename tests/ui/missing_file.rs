raml_runtime::raml_file!("no/such/file.raml");

fn main() {}
