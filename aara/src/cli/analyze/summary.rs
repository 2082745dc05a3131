//! What a reader of a long report wants to know first.

use crate::api::FunctionReport;
use crate::base::wording::{counted, shortened};
use std::cmp::Reverse;
use std::collections::BTreeMap;

const MOST_FUNCTIONS: usize = 10;
const MOST_REASONS: usize = 5;

pub fn summary(functions: &[FunctionReport]) -> String {
    let (bounded, unbounded): (Vec<_>, Vec<_>) =
        functions.iter().partition(|function| function.bound.is_some());
    let totals = format!(
        "Summary: {}, {} with a bound and {} without.",
        counted(functions.len(), "function"),
        bounded.len(),
        unbounded.len()
    );
    let sections = [
        ("Fastest-growing:", fastest_growing(bounded)),
        ("Commonest reasons for having no bound:", commonest_reasons(&unbounded)),
    ];
    let filled = sections.into_iter().filter(|(_, lines)| !lines.is_empty());
    let texts = filled.map(|(title, lines)| format!("{title}\n  {}", lines.join("\n  ")));
    Vec::from_iter([totals].into_iter().chain(texts)).join("\n\n")
}

fn fastest_growing(mut bounded: Vec<&FunctionReport>) -> Vec<String> {
    bounded.retain(|function| function.growth > Default::default());
    bounded.sort_by_key(|function| Reverse(function.growth));
    bounded.truncate(MOST_FUNCTIONS);
    let order = |function: &FunctionReport| shortened(function.order.as_deref().unwrap_or(""), 60);
    let width = bounded.iter().map(|function| order(function).chars().count()).max().unwrap_or(0);
    bounded
        .iter()
        .map(|function| format!("{:width$}  {}", order(function), named(function)))
        .collect()
}

fn commonest_reasons(unbounded: &[&FunctionReport]) -> Vec<String> {
    let mut reasons: BTreeMap<String, Vec<&FunctionReport>> = BTreeMap::new();
    for function in unbounded {
        reasons
            .entry(kind_of(function.problem.as_deref().unwrap_or("")))
            .or_default()
            .push(function);
    }
    let mut reasons = Vec::from_iter(reasons);
    reasons.sort_by_key(|(_, functions)| Reverse(functions.len()));
    reasons.truncate(MOST_REASONS);
    let width = reasons.first().map_or(0, |(_, functions)| functions.len().to_string().len());
    let line = |(reason, functions): &(String, Vec<&FunctionReport>)| {
        format!("{:width$}  {reason}; for example {}", functions.len(), named(functions[0]))
    };
    reasons.iter().map(line).collect()
}

/// A problem without what is particular to one function: its headline, and whatever it quotes.
fn kind_of(problem: &str) -> String {
    let pieces: Vec<&str> = problem.split('`').step_by(2).collect();
    let general = pieces.join("`...`");
    match general.strip_prefix("no bound was found for `...`") {
        Some("") => "no cause was found".to_owned(),
        Some(cause) => cause.trim_start_matches([':', ' ']).to_owned(),
        None => general,
    }
}

fn named(function: &FunctionReport) -> String {
    format!("`{}` ({}:{})", function.name, function.file, function.line)
}
