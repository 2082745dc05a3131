use raml_runtime::raml;

raml! {
    pub fun run_all jobs = List.iter (fun job => job ()) jobs
}

fn main() {}
