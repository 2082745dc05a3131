//! What tests that write their own Rust may ask.

pub use crate::front::rust::library::{Entry, entries};

use super::{functions, measure};
use crate::driver::Options;
use crate::emit::metered::Unmarked;
use crate::emit::tokens::{Runtime, ident, quote};
use crate::front::rust::items::Crate;
use crate::front::rust::tree::{Callee, ExprKind};
use std::collections::BTreeSet;
use syn::visit_mut::VisitMut;

/// What `#[bounded]` makes of `source`, or `None` in place of an error, which is not looked into.
pub fn expand_if_bounded(source: &str) -> Option<String> {
    let mut item = syn::parse_str(source).expect("a test's source is Rust");
    let view = Crate::new(Vec::new(), vec![functions::numbered(&item)]);
    let runtime = Runtime::new(ident("raml_runtime").into());
    let options = Options { is_curt: true, ..Options::default() };
    Unmarked.visit_item_mut(&mut item);
    let beside = measure(&view, &mut item, &runtime, None, options).ok()?.insert(&mut item);
    Some(quote!(#item #beside).to_string())
}

/// What the front end makes of a function.
pub struct Inspection {
    /// The name and the type of each variable.
    pub variables: Vec<(String, String)>,
    /// The position in [`entries`] of each that it calls.
    pub entries: BTreeSet<usize>,
}

/// Types the last function in `source`.
pub fn inspect(source: &str) -> Inspection {
    let file = syn::parse_file(source).expect("a test's source is Rust");
    let view = Crate::new(file.attrs, file.items);
    let body = view.in_view.last().and_then(|&last| view.body(last)).expect("it has a function");
    let named = body.locals.iter().filter(|local| local.name.starts_with(char::is_alphabetic));
    let called = body.exprs.iter().filter_map(|expr| match expr.kind {
        ExprKind::Call(Callee::Function(function, _), _) => {
            let is_it = |(position, entry): (usize, &Entry)| {
                entry.name == view.function(function).name
                    && view.library_entry(position) == function
            };
            entries().iter().enumerate().position(is_it)
        }
        _ => None,
    });
    Inspection {
        variables: named.map(|local| (local.name.clone(), view.show(&local.ty))).collect(),
        entries: called.collect(),
    }
}
