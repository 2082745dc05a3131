//! What a function's rustdoc says of its cost.

use crate::driver::rust::Finding;
use crate::ir::Metric;
use syn::parse_quote;

/// Lines to follow the programmer's own.
pub fn cost(finding: &Finding) -> Vec<syn::Attribute> {
    let unit = match finding.metric {
        Metric::Ticks => "ticks",
        Metric::Stack => "nested calls",
        Metric::Steps | Metric::Heap => "steps",
    };
    let mut lines = vec![String::new(), "# Cost".to_owned(), String::new()];
    match finding.conclusion().and_then(|conclusion| conclusion.bound.as_ref()) {
        None => lines.push("No bound: this function is `#[unbounded]`.".to_owned()),
        Some(bounds) => {
            let shown = &bounds.shown().closed;
            lines.push(format!("At most `{shown}` {unit}, in any run without integer overflow."));
            let others = bounds.distinct().into_iter().skip(1);
            lines.extend(others.map(|other| format!("Also at most `{other}`.")));
            if !finding.assumptions.is_empty() {
                lines.extend(["", "It assumes:", ""].map(str::to_owned));
                lines
                    .extend(finding.assumptions.iter().map(|assumption| format!("- {assumption}")));
            }
        }
    }
    let lines = lines.iter().map(|line| format!(" {line}").trim_end().to_owned());
    lines.map(|line| parse_quote!(#[doc = #line])).collect()
}
