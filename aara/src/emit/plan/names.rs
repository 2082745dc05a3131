//! Rust identifiers for RaML names.

use crate::base::wording::variable_name;
use crate::front::raml::typing::tree::{Data, DataKind, Home, Typed};
use std::collections::{BTreeMap, BTreeSet};

pub struct Names {
    /// A word for the block. It is made from a name that the block defines, so two blocks in one
    /// module never share it.
    pub block: String,
    /// Operators have none.
    pub functions: BTreeMap<String, String>,
    /// Empty for a type that Rust already has.
    pub data: Vec<String>,
    /// Each type's name among those of its own block, should that be exported.
    pub exported: Vec<String>,
    pub constructors: Vec<Vec<ConstructorNames>>,
    pub aliases: Vec<String>,
    /// What a generic parameter must not hide.
    types: BTreeSet<String>,
}

pub struct ConstructorNames {
    pub name: String,
    /// Empty if its fields go by position.
    pub fields: Vec<String>,
}

impl Names {
    pub fn new(typed: &Typed) -> Self {
        let functions = function_names(typed);
        // Of two types with one name, the later keeps it.
        let mut types = BTreeSet::new();
        let mut type_name = |name: &str| unique(camel_case(name), &mut types);
        let data_name = |data: &Data| match (&data.home, &data.kind) {
            (_, DataKind::Opaque(_)) => String::new(),
            (Some(Home { route: None, .. }), _) => type_name(&data.name),
            _ => String::new(),
        };
        let mut data: Vec<String> = typed.data.iter().rev().map(data_name).collect();
        let mut aliases: Vec<String> =
            typed.aliases.iter().rev().map(|alias| type_name(&alias.name.text)).collect();
        data.reverse();
        aliases.reverse();
        for data in &typed.data {
            if let DataKind::Opaque(path) = &data.kind {
                types.extend(path.text.split(|c| !is_in_word(c)).map(str::to_owned));
            }
        }
        Self {
            exported: exported_names(typed),
            block: block_name(typed, &functions),
            constructors: typed.data.iter().map(constructor_names).collect(),
            functions,
            data,
            aliases,
            types,
        }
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

fn function_names(typed: &Typed) -> BTreeMap<String, String> {
    let (mut taken, mut functions) = (BTreeSet::new(), BTreeMap::new());
    // Names without a prime choose first.
    let (primed, plain): (Vec<_>, Vec<_>) =
        typed.entries.iter().map(|entry| &entry.name.text).partition(|name| name.contains('\''));
    for name in plain.into_iter().chain(primed).filter(|name| is_word(name)) {
        functions.entry(name.clone()).or_insert_with(|| unique(function_name(name), &mut taken));
    }
    functions
}

/// An exporter and its importers see the same types in the same order, and so agree.
fn exported_names(typed: &Typed) -> Vec<String> {
    let mut taken: BTreeMap<_, BTreeSet<String>> = BTreeMap::new();
    let mut names = vec![String::new(); typed.data.len()];
    for (data, name) in typed.data.iter().zip(&mut names).rev() {
        if let Some(home) = &data.home {
            let block = home.route.as_ref().map(|route| (&route.path.text, &route.via));
            *name = unique(camel_case(&data.name), taken.entry(block).or_default());
        }
    }
    names
}

fn block_name(typed: &Typed, functions: &BTreeMap<String, String>) -> String {
    let data = typed.data.iter().filter(|data| data.own).map(|data| &data.name);
    let types = data.chain(typed.aliases.iter().map(|alias| &alias.name.text));
    let externs = typed.externs.iter().map(|declared| format!("extern_{}", declared.name.text));
    let mut all =
        functions.keys().cloned().chain(types.map(|name| format!("type_{name}"))).chain(externs);
    word(&all.next().unwrap_or_default())
}

fn constructor_names(data: &Data) -> Vec<ConstructorNames> {
    let names = distinct(data.constructors.iter().map(|constructor| &*constructor.name));
    let named = data.constructors.iter().zip(names).map(|(constructor, name)| {
        let labels = constructor.fields.iter().map(|field| &*field.name);
        ConstructorNames { name, fields: distinct(labels.filter(|label| !label.is_empty())) }
    });
    named.collect()
}

/// A different identifier for each of `names`. Those that are identifiers already stay as they are.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let spelled: Vec<_> = names.map(|name| (name, identifier(name))).collect();
    let unchanged = spelled.iter().filter(|(name, rust)| name == rust);
    let mut taken = unchanged.map(|(_, rust)| rust.clone()).collect();
    let choose = |(name, rust)| if name == rust { rust } else { unique(rust, &mut taken) };
    spelled.into_iter().map(choose).collect()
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

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// What can stand inside an identifier.
pub fn word(name: &str) -> String {
    name.replace('\'', "_prime").replace(|c| !is_in_word(c), "_")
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
