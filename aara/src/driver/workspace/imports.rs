//! Which other crates a crate's `#[bounded(import(...))]` attributes name.

use crate::front::rust::items::name_of;
use std::collections::BTreeSet;
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Attribute, Item, Path, Token};

/// The first name of each imported path.
pub fn named_crates(items: &[Item]) -> BTreeSet<String> {
    let mut found = Finder(BTreeSet::new());
    items.iter().for_each(|item| found.visit_item(item));
    found.0
}

struct Finder(BTreeSet<String>);

impl Visit<'_> for Finder {
    fn visit_attribute(&mut self, attribute: &Attribute) {
        if attribute.path().segments.last().is_none_or(|last| last.ident != "bounded") {
            return;
        }
        // The build reports an attribute that is malformed.
        _ = attribute.parse_nested_meta(|option| {
            if option.path.is_ident("import") {
                let inside;
                syn::parenthesized!(inside in option.input);
                let paths = Punctuated::<Path, Token![,]>::parse_terminated(&inside)?;
                self.0.extend(paths.iter().map(|path| name_of(&path.segments[0].ident)));
            } else if option.path.is_ident("crate") {
                option.value()?.parse::<syn::Ident>()?;
            }
            Ok(())
        });
    }
}
