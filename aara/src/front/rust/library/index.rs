//! Finds the table's entries by their layout alone, since parsing it all would slow every build.

use std::collections::BTreeMap;
use std::sync::LazyLock;

const TABLE: [&str; 10] = [
    include_str!("primitives.rsi"),
    include_str!("values.rsi"),
    include_str!("numbers.rsi"),
    include_str!("options.rsi"),
    include_str!("sequences.rsi"),
    include_str!("text.rsi"),
    include_str!("maps.rsi"),
    include_str!("iterators.rsi"),
    include_str!("borrowing.rsi"),
    include_str!("streams.rsi"),
];

static INDEX: LazyLock<Index> = LazyLock::new(Index::new);

/// One function, under one of its block's headers.
pub struct Entry {
    /// The function's.
    pub name: &'static str,
    /// `impl ...` or `mod ...`
    pub header: &'static str,
    /// A type's name, or `slice`, `array`, `integer` or `any`. `None` for a free function.
    pub owner: Option<&'static str>,
    /// Whether programs may call it, and not only models.
    pub is_public: bool,
    /// Its attributes, its signature and its model.
    pub text: &'static str,
}

/// A struct or an enum.
pub struct Declaration {
    pub name: &'static str,
    /// Whether its bare name is taken to be the standard library's.
    pub is_common: bool,
    pub text: &'static str,
}

#[derive(Default)]
struct Index {
    entries: Vec<Entry>,
    by_name: BTreeMap<&'static str, Vec<usize>>,
    declarations: BTreeMap<&'static str, Declaration>,
}

/// The whole table, in order.
pub fn entries() -> &'static [Entry] {
    &INDEX.entries
}

pub fn named(name: &str) -> impl Iterator<Item = (usize, &'static Entry)> + use<> {
    INDEX.by_name.get(name).into_iter().flatten().map(|&number| (number, &INDEX.entries[number]))
}

pub fn declaration(name: &str) -> Option<&'static Declaration> {
    INDEX.declarations.get(name)
}

/// The table's name for a type that the standard library has in `module`, under another.
pub fn renamed(module: &str, name: &str) -> Option<&'static str> {
    let is_it =
        |own: &&Declaration| own.module() == Some(module) && own.argument("#[named(") == Some(name);
    INDEX.declarations.values().find(is_it).map(|own| own.name)
}

impl Declaration {
    /// The module of the standard library that it is in.
    fn home(&self) -> Option<&'static str> {
        self.argument("#[home(")
    }

    fn path(&self) -> Option<String> {
        Some(format!("{}::{}", self.home()?, self.argument("#[named(").unwrap_or(self.name)))
    }

    fn argument(&self, opening: &str) -> Option<&'static str> {
        Some(self.text.split_once(opening)?.1.split_once(')')?.0)
    }

    pub fn module(&self) -> Option<&'static str> {
        self.home()?.rsplit("::").next()
    }
}

impl Entry {
    /// How the metered copy names it.
    pub fn path(&self) -> Option<String> {
        if !self.is_public {
            return None;
        }
        let container = match (self.owner, split_header(self.header).0) {
            (None, _) => self.header.strip_prefix("mod ")?.to_owned(),
            (_, Some(of_trait)) => of_trait.to_owned(),
            (Some("slice"), _) => "<[_]>".to_owned(),
            (Some("array"), _) => "<[_; _]>".to_owned(),
            (Some("integer" | "f64"), _) => "Self".to_owned(),
            (Some(owner @ ("str" | "char" | "bool")), _) => format!("core::primitive::{owner}"),
            // The standard library has one of these for each kind of reference.
            (Some(owner), _) if matches!(self.name, "copied" | "cloned") => {
                let reference = if self.header.contains("<&mut ") { "&mut _" } else { "&_" };
                let error = if owner == "Result" { ", _" } else { "" };
                format!("{}::<{reference}{error}>", declaration(owner)?.path()?)
            }
            (Some(owner), _) => declaration(owner)?.path()?,
        };
        Some(format!("{container}::{}", self.name))
    }

    /// Whether its time can grow with a size.
    pub fn is_dear(&self) -> bool {
        let attributes = self.text.split_once("fn ").map_or("", |(before, _)| before);
        let signs = ["len(", "weight(", "owned(", "#[draws", "#[weighs"];
        // Other types have methods by these traits' names, which get no collection.
        let is_shared =
            ["core::ops::", "::Write", "::Read"].iter().any(|own| self.header.contains(own));
        self.name == "collect" || !is_shared && signs.iter().any(|sign| attributes.contains(sign))
    }
}

impl Index {
    fn new() -> Self {
        let mut index = Self::default();
        TABLE.into_iter().for_each(|file| index.add_file(file));
        index
    }

    fn add_file(&mut self, file: &'static str) {
        let mut headers = Vec::new();
        // Where the entry under way starts, and its name and visibility once they have been seen.
        let (mut start, mut function) = (None, None);
        let mut offset = 0;
        for line in file.split_inclusive('\n') {
            let inner = line.strip_prefix("    ").filter(|inner| !inner.starts_with([' ', '}']));
            if (inner.is_some() || line.starts_with('}'))
                && let (Some(from), Some((name, is_public))) = (start, function.take())
            {
                self.add_entry(&headers, name, is_public, &file[from..offset]);
                start = None;
            }
            match inner {
                Some(comment) if comment.starts_with("//") => {}
                Some(inner) => {
                    start.get_or_insert(offset);
                    function = word_after(inner, "fn ");
                }
                None if line.starts_with("impl") || line.starts_with("mod ") => {
                    headers.push(line.trim_end().trim_end_matches(" {"));
                }
                None if line.starts_with('}') => headers.clear(),
                None if line.starts_with([' ', '/']) => {}
                None => self.add_declaration(line),
            }
            offset += line.len();
        }
    }

    fn add_entry(
        &mut self,
        headers: &[&'static str],
        name: &'static str,
        is_public: bool,
        text: &'static str,
    ) {
        for &header in headers {
            let owner = header.starts_with("impl").then(|| owner_key(split_header(header).1));
            self.by_name.entry(name).or_default().push(self.entries.len());
            self.entries.push(Entry { name, header, owner, is_public, text });
        }
    }

    fn add_declaration(&mut self, text: &'static str) {
        if let Some((name, is_common)) =
            word_after(text, "struct ").or_else(|| word_after(text, "enum "))
        {
            self.declarations.insert(name, Declaration { name, is_common, text });
        }
    }
}

/// The name that follows `keyword`, and whether `pub` precedes it.
fn word_after(line: &'static str, keyword: &str) -> Option<(&'static str, bool)> {
    let (before, after) = line.split_once(keyword)?;
    Some((first_word(after), before.ends_with("pub ")))
}

fn first_word(text: &str) -> &str {
    text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
        .next()
        .unwrap_or(text)
}

/// The trait and the type of `impl<T, U> Trait for Type where ...`. Bounds are always in the `where`.
fn split_header(header: &str) -> (Option<&str>, &str) {
    let rest = header
        .split_once(if header.starts_with("impl<") { "> " } else { " " })
        .map_or("", |(_, rest)| rest);
    match rest.split_once(" for ") {
        Some((of_trait, ty)) => (Some(of_trait), ty),
        None => (None, rest),
    }
}

fn owner_key(ty: &'static str) -> &'static str {
    let ty = ty.trim_start_matches('&').trim_start_matches("mut ");
    match first_word(ty) {
        "" if ty.starts_with('(') => "tuple",
        "" if ty.contains(';') => "array",
        "" => "slice",
        "N" => "integer",
        name if name.len() == 1 => "any",
        name => name,
    }
}
