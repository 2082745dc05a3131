//! The standard definitions. Only those that a program mentions are read.
//!
//! Blank lines separate them, and each uses only those before it.

use crate::base::source::{Origin, Source};
use crate::base::{Diagnostic, Sources};
use crate::front::raml::syntax::ast::{ADAPTERS, Item};
use crate::front::raml::syntax::parse_file;
use std::collections::BTreeSet;

const PARTS: [&str; 5] = [
    include_str!("prelude/lists.raml"),
    include_str!("prelude/scalars.raml"),
    include_str!("prelude/arrays.raml"),
    include_str!("prelude/strings.raml"),
    include_str!("prelude/externs.raml"),
];

/// The definitions that are mentioned, and those that they mention.
pub(super) fn needed(
    written: &BTreeSet<String>,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Item> {
    let (mut items, mut inner) = (Vec::new(), BTreeSet::new());
    for text in PARTS.iter().rev().flat_map(|part| part.rsplit("\n\n")) {
        if name_of(text).is_some_and(|name| may_mean(written, name) || inner.contains(name)) {
            let (name, origin) = ("<prelude>".to_owned(), Origin::Generated);
            let id = sources.add(Source { name, text: text.to_owned(), origin });
            let file = parse_file(id, text, diagnostics);
            inner.extend(file.mentions);
            items.extend(file.items);
        }
    }
    items.reverse();
    items
}

fn name_of(definition: &str) -> Option<&str> {
    let head = definition.lines().find_map(|line| line.strip_prefix("let "))?;
    head.split(' ').find(|word| !matches!(*word, "rec" | "("))
}

/// A short name counts if its module may have been opened. For `List` it always does, so that an
/// unknown `rev` can be told of `List.rev`.
fn may_mean(written: &BTreeSet<String>, name: &str) -> bool {
    let is_opened = |(module, short): (&str, &str)| {
        written.contains(short) && (module == "List" || written.contains(module))
    };
    let serves_extern = name.starts_with("Extern.") && written.contains(ADAPTERS);
    serves_extern || written.contains(name) || name.split_once('.').is_some_and(is_opened)
}
