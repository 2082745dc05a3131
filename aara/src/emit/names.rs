//! Rust identifiers for RaML names.

use crate::base::wording::variable_name;
use crate::front::raml::typing::tree::{DataKind, Typed};
use crate::ir::Variable;
use std::collections::{BTreeMap, BTreeSet};

pub struct Names {
    /// The alias of the runtime. It is made from a name that the block defines, so two blocks in
    /// one module never share it.
    pub runtime: String,
    /// Operators have none.
    pub functions: BTreeMap<String, String>,
    pub data: Vec<String>,
    pub aliases: Vec<String>,
    types: BTreeSet<String>,
}

impl Names {
    pub fn new(typed: &Typed) -> Self {
        let (mut taken, mut functions) = (BTreeSet::new(), BTreeMap::new());
        // Names that need no change choose first.
        let (primed, plain): (Vec<_>, Vec<_>) = typed
            .entries
            .iter()
            .map(|entry| &entry.name.text)
            .partition(|name| name.contains('\''));
        for name in plain.into_iter().chain(primed).filter(|name| is_word(name)) {
            functions
                .entry(name.clone())
                .or_insert_with(|| unique(function_name(name), &mut taken));
        }
        // Of two types with one name, the later keeps it.
        let mut types = BTreeSet::new();
        let mut data = vec![String::new(); typed.data.len()];
        let is_declared = |id: &usize| {
            typed.data[*id].span.is_some() && !matches!(typed.data[*id].kind, DataKind::Opaque(_))
        };
        for id in (0..data.len()).rev().filter(is_declared) {
            data[id] = unique(camel_case(&typed.data[id].name), &mut types);
        }
        let mut aliases: Vec<String> = typed
            .aliases
            .iter()
            .rev()
            .map(|alias| unique(camel_case(&alias.name.text), &mut types))
            .collect();
        aliases.reverse();
        let own_data =
            typed.data.iter().filter(|data| data.own).map(|data| format!("type_{}", data.name));
        let own_aliases = typed.aliases.iter().map(|alias| format!("type_{}", alias.name.text));
        let externs = typed.externs.iter().map(|declared| format!("extern_{}", declared.name.text));
        let first =
            functions.keys().cloned().chain(own_data).chain(own_aliases).chain(externs).next();
        let runtime = format!("__raml_{}", word(&first.unwrap_or_default()));
        for (id, name) in data.iter_mut().enumerate().filter(|(_, name)| name.is_empty()) {
            *name = format!("{runtime}_Extern{id}");
        }
        Self { runtime, functions, data, aliases, types }
    }

    /// The generic parameter for the `position`th type variable.
    pub fn generic(&self, position: usize) -> String {
        let mut name = variable_name(position).to_uppercase();
        while self.types.contains(&name) {
            name.push('_');
        }
        name
    }
}

pub fn unique(mut name: String, taken: &mut BTreeSet<String>) -> String {
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

fn is_word(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

/// What can stand inside an identifier.
pub fn word(name: &str) -> String {
    name.replace('\'', "_prime").replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

pub fn identifier(name: &str) -> String {
    const KEYWORDS: &str = " abstract as async await become box break const continue do dyn else enum extern false final \
        fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
        type typeof unsafe unsized use virtual where while yield ";
    match word(name) {
        name if matches!(name.as_str(), "self" | "Self" | "super" | "crate") => name + "_",
        name if KEYWORDS.split(' ').any(|keyword| keyword == name) => format!("r#{name}"),
        name => name,
    }
}

/// A function also names a type, which must not hide a primitive one.
fn function_name(name: &str) -> String {
    const PRIMITIVES: &str =
        "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";
    identifier(name)
        + if PRIMITIVES.split(' ').any(|primitive| primitive == name) { "_" } else { "" }
}

pub fn camel_case(name: &str) -> String {
    let capitalised =
        |part: &str| part.split_at_checked(1).map(|(first, rest)| first.to_uppercase() + rest);
    let joined: String = word(name).split('_').filter_map(capitalised).collect();
    if is_word(&joined) { identifier(&joined) } else { format!("Type{joined}") }
}

pub fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for (previous, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        snake.extend(
            (letter.is_ascii_uppercase()
                && (previous.is_ascii_lowercase() || previous.is_ascii_digit()))
            .then_some('_'),
        );
        snake.push(letter.to_ascii_lowercase());
    }
    identifier(&snake)
}

/// `<a, b>`, or nothing.
pub fn angled(parts: impl IntoIterator<Item = String>) -> String {
    let joined = commas(parts);
    if joined.is_empty() { joined } else { format!("<{joined}>") }
}

pub fn commas(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}

/// A tuple of any length.
pub fn tuple(parts: impl IntoIterator<Item = String>) -> String {
    let parts: Vec<String> = parts.into_iter().collect();
    format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" })
}

/// Each ends in its position, so no two are equal.
pub fn variable_names(variables: &[Variable]) -> Vec<String> {
    let name = |(position, variable): (usize, &Variable)| match variable.name.as_str() {
        "" => format!("v{position}"),
        name => format!("{}_{position}", word(name)),
    };
    variables.iter().enumerate().map(name).collect()
}
