//! The table, as the manual lists it.

use super::{Entry, Operation, Price, entries};
use crate::front::rust::items::{Crate, Function};
use quote::ToTokens;

/// Each type's operations, by what they cost.
type Section = (String, Vec<(String, Vec<String>)>);

/// A Markdown section for each type and trait.
pub fn manual() -> String {
    let view = Crate::new(Vec::new(), Vec::new());
    let mut sections: Vec<Section> = Vec::new();
    for (number, entry) in entries().iter().enumerate().filter(|(_, entry)| entry.is_public) {
        let function = view.function(view.library_entry(number));
        let Some(operation) = function.operation() else { continue };
        let costs = row(&mut sections, title(entry, &function));
        let (names, name) = (row(costs, cost(operation, &function)), format!("`{}`", entry.name));
        names.extend((!names.contains(&name)).then_some(name));
    }
    sections.sort_by_key(|(title, _)| title.trim_start_matches('`').to_lowercase());
    let section = |(title, rows): &Section| {
        let rows: String = rows
            .iter()
            .map(|(cost, names)| format!("| {} | {cost} |\n", names.join(" ")))
            .collect();
        format!("\n### {title}\n\n| Operations | Steps |\n|---|---|\n{rows}")
    };
    sections.iter().map(section).collect()
}

fn row<T: Default>(rows: &mut Vec<(String, T)>, key: String) -> &mut T {
    let at = rows.iter().position(|(own, _)| *own == key).unwrap_or_else(|| {
        rows.push((key, T::default()));
        rows.len() - 1
    });
    &mut rows[at].1
}

fn title(entry: &Entry, function: &Function) -> String {
    match entry.owner {
        None => format!("`{}`", entry.header.rsplit("::").next().unwrap_or_default()),
        Some("any") if function.trait_name().is_some_and(|name| name.contains("Iterator")) => {
            "`Iterator`".into()
        }
        Some("any") => "Any type".into(),
        Some("integer") => "Integers".into(),
        Some("f64") => "Floats".into(),
        Some("slice") => "Slices".into(),
        Some("array") => "Arrays".into(),
        Some("tuple") => "Any type".into(),
        Some("HashEntry" | "TreeEntry") => "`Entry`".into(),
        Some("Letters" | "RangeInclusive") => "`Range`".into(),
        Some(owner) => format!("`{owner}`"),
    }
}

fn cost(operation: &Operation, function: &Function) -> String {
    let mut parts: Vec<String> = operation
        .cost
        .iter()
        .chain(&operation.after)
        .map(|cost| format!("`{}`", written(cost)))
        .collect();
    parts.extend(operation.draws.iter().map(|(iterator, price)| match price {
        Price::One => format!("1 for each item of `{iterator}`"),
        Price::Weight => format!("1 and its weight for each item of `{iterator}`"),
    }));
    let calls_closure = function.header.generics.to_token_stream().to_string().contains(": Fn");
    match function.name.as_str() {
        "collect" => parts.push("that of the target's `from_iter`".into()),
        "into" => parts.push("that of the target's `from`".into()),
        _ if operation.forwards => parts.push("that of the method".into()),
        name if operation.is_open && name.starts_with("sort") => {
            parts.push("`len(self) * log(len(self))` comparisons".into())
        }
        _ if operation.is_open => parts.push("`1 + log(len(self))` calls of the closure".into()),
        _ if calls_closure => parts.push("its calls of the closure".into()),
        _ => {}
    }
    if parts.is_empty() { "0".into() } else { parts.join(", and ") }
}

fn written(cost: &syn::Expr) -> String {
    let spacings = [
        ("len (", "len("),
        ("log (", "log("),
        ("weight (", "weight("),
        ("owned (", "owned("),
        ("inner (", "inner("),
        ("common (", "common("),
        ("Some (", "Some("),
        (" ,", ","),
    ];
    spacings
        .iter()
        .fold(cost.to_token_stream().to_string(), |text, (from, to)| text.replace(from, to))
}
