//! Random programs, expanded. Those that have no bound are left out.

use crate::generator::{Program, generate};
use crate::{expanded, setting};
use std::fmt::Write;

/// `RAML_BATCH=500..700` chooses other seeds.
pub fn expansions() -> String {
    let seeds = setting("RAML_BATCH").unwrap_or("0..48".to_owned());
    let (first, end) = seeds.split_once("..").expect("RAML_BATCH is a range such as 0..200");
    let (seeds, mut modules, mut list) =
        (first.parse::<u64>().unwrap()..end.parse().unwrap(), String::new(), String::new());
    for seed in seeds.clone() {
        let Program { items, parameters, metric, preparation } = generate(seed);
        let name = format!("seed{seed}");
        let Some(module) = expanded(&format!("mod {name} {{ {items} }}")) else { continue };
        let types = ["Pair", "Slot", "Tree"]
            .into_iter()
            .filter(|ty| parameters.iter().any(|own| own.1 == *ty));
        let values: String = types.map(|ty| format!("any!({ty} in {name});")).collect();
        let variables: String = parameters.iter().map(|(name, _)| format!("{name} ")).collect();
        writeln!(modules, "{module} {values}").unwrap();
        writeln!(list, "program!({name}, {metric:?}, {items:?}, {preparation}, {variables}),")
            .unwrap();
    }
    format!(
        "{modules}const PROGRAMS: &[Program] = &[{list}];\nconst SEEDS: usize = {};",
        seeds.count()
    )
}
