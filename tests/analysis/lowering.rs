//! The core program computes what its source does, at the cost that the manual says.

use crate::generator::Language;
use crate::{search, tables};
use aara::__private::compare_lowering;
use aara::{Metric, Program};
use std::collections::BTreeSet;

fn compare(program: &Program, seed: u64) -> Result<usize, String> {
    let under = |metric: Metric| {
        compare_lowering(program, metric, seed, 8)
            .map_err(|why| format!("{}: {why}", metric.name()))
    };
    [Metric::Ticks, Metric::Steps, Metric::Heap].into_iter().map(under).sum()
}

#[test]
fn on_random_programs() {
    for language in [Language::Whole, Language::Numbers] {
        let compared = search(language, 150, |program, seed| {
            compare(&Program::from_source(&program.text), seed)
        });
        assert!(compared.iter().sum::<usize>() > 20 * compared.len(), "few runs were compared");
    }
}

#[test]
fn on_the_corpus() {
    let files: BTreeSet<_> = tables::rows("cases.tsv").into_iter().map(|row| row.1).collect();
    for file in files {
        let compared = compare(&Program::from_file(&file).unwrap(), 1);
        assert!(matches!(compared, Ok(1..)), "{}: {compared:?}", file.display());
    }
}
