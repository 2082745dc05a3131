//! The table, as the manual lists it.

use super::{Entry, Operation, Price, entries};
use crate::front::rust::items::{Crate, Function};
use quote::ToTokens;
use std::collections::{BTreeMap, BTreeSet};

/// One Markdown table. A row has the operations of one type that cost the same.
pub fn manual() -> String {
    let view = Crate::new(Vec::new(), Vec::new());
    let mut rows: BTreeMap<(String, String), BTreeSet<&str>> = BTreeMap::new();
    for (number, entry) in entries().iter().enumerate().filter(|(_, entry)| entry.is_public) {
        let function = view.function(view.library_entry(number));
        let Some(operation) = function.operation() else { continue };
        rows.entry((title(entry, &function), cost(entry, operation, &function)))
            .or_default()
            .insert(entry.name);
    }
    let (mut table, mut above) = ("| On | Operations | Steps |\n|---|---|---|\n".to_owned(), "");
    for ((title, cost), names) in &rows {
        let shown = if title == above { String::new() } else { format!("**{title}**") };
        let cost = if cost.is_empty() { "0" } else { cost };
        table += &format!(
            "| {shown} | {} | {cost} |\n",
            Vec::from_iter(names.iter().copied()).join(", ")
        );
        above = title;
    }
    table
}

fn title(entry: &Entry, function: &Function) -> String {
    let of_trait = function.trait_name().unwrap_or_default();
    let title = match entry.owner {
        None => return format!("{}::", entry.header.split_once("::").map_or("", |(_, path)| path)),
        Some("any") if of_trait.contains("Iterator") => "Iterator",
        Some("any") if ["Read", "Write"].contains(&of_trait.as_str()) => "Read, Write",
        Some("any" | "tuple") => "Any type",
        Some("f64") => "float",
        Some("Box" | "Rc" | "Arc" | "Weak") => "Box, Rc, Arc",
        Some("Cell" | "RefCell") => "Cell, RefCell",
        Some("BTreeMap" | "BTreeSet") => "BTreeMap, BTreeSet",
        Some("HashMap" | "HashSet") => "HashMap, HashSet",
        Some("Option" | "Result") => "Option, Result",
        Some("array") => "slice",
        Some("Chars" | "CharIndices" | "ChunksExact" | "Iter" | "Peekable") => "Iterator",
        Some("Letters" | "RangeInclusive") => "Range",
        Some(owner) if ["Entry", "Occupied", "Vacant"].iter().any(|own| owner.ends_with(own)) => {
            "Entry"
        }
        Some(owner) => owner,
    };
    title.to_owned()
}

/// Empty if it is free.
fn cost(entry: &Entry, operation: &Operation, function: &Function) -> String {
    let formulas = operation.cost.iter().chain(&operation.after);
    let mut parts: Vec<String> = formulas.map(|cost| format!("`{}`", written(cost))).collect();
    parts.extend(operation.draws.iter().map(|(iterator, price)| match price {
        Price::One => format!("draws `{iterator}`"),
        Price::Weight => format!("weighs `{iterator}`"),
    }));
    let has_closure = function.header.generics.to_token_stream().to_string().contains(": Fn");
    let rest = match function.name.as_str() {
        "collect" => Some("as `from_iter`"),
        "into" => Some("as `from`"),
        _ if operation.forwards => Some("as the method"),
        name if operation.is_open && name.starts_with("sort") => {
            Some("`len(self) * log(len(self))` comparisons")
        }
        _ if operation.is_open => Some("`1 + log(len(self))` calls"),
        name if name.ends_with("_by_key") => Some("calls + each key's weight"),
        "from" if entry.text.contains("from_iter") => Some("as `from_iter`"),
        "extend" | "from_iter" if entry.text.contains(".insert(") => Some("an `insert` for each"),
        "drain" if entry.text.contains("pay(") => Some("`len(self)`, unless it starts at 0"),
        _ => has_closure.then_some("calls"),
    };
    parts.extend(rest.map(str::to_owned));
    parts.join(" + ")
}

fn written(cost: &syn::Expr) -> String {
    let spaced = cost.to_token_stream().to_string().replace(" ,", ",");
    let calls = ["len", "log", "weight", "owned", "inner", "common", "Some"];
    calls.iter().fold(spaced, |text, name| text.replace(&format!("{name} ("), &format!("{name}(")))
}
