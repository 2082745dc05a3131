//! What `#[bounded]` adds to plain Rust.
//!
//! | Module | Job |
//! |---|---|
//! | `shapes`, `sizes` | How the runtime measures values |
//! | `copy` | A body that counts what it costs, and has rustc confirm the front end's guesses |
//! | `functions` | Where such a copy lives, and its signature |
//! | `interface` | `metered`, `bound`, `within` and `BOUND` |
//! | `docs` | The rustdoc |

mod copy;
pub mod docs;
mod functions;
mod interface;
mod shapes;
mod sizes;

use super::tokens::{Runtime, quote};
use crate::driver::rust::{Analyser, Finding};
use crate::front::load::packet::Identity;
use crate::front::rust::items::{Crate, DataId, ModuleId, name_of};
use proc_macro2::TokenStream;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use syn::visit_mut::{self, VisitMut};

/// Generated items, by the path of the module that they go in.
#[derive(Default)]
pub struct Placed(BTreeMap<Vec<String>, TokenStream>);

/// All the items for `view`, whose analysis has found no error.
pub fn items(
    view: &Crate,
    runtime: &Runtime,
    exported_as: Option<Identity>,
    analyser: &Analyser<'_>,
    findings: &[Finding],
) -> Placed {
    let mut writer = Writer { exported_as, ..Writer::new(view, runtime) };
    if exported_as.is_some() {
        let own = view.own_data().into_iter();
        writer.mentioned.get_mut().extend(own.filter(|&id| shapes::can_leave(id, view)));
    }
    for finding in findings {
        writer.place_interface(finding.function, Some((analyser, finding)));
    }
    // A function's copy holds those of the functions inside it, which come after it.
    for &id in view.in_view.iter().rev() {
        writer.place_copy(id);
    }
    writer.place_measures();
    writer.placed
}

/// Items with the same names and types that do nothing, so that one error causes no others.
pub fn stubs(view: &Crate, runtime: &Runtime) -> Placed {
    let mut writer = Writer::new(view, runtime);
    for &id in &view.in_view {
        writer.place_holder(id);
        writer.place_interface(id, None);
    }
    writer.placed
}

struct Writer<'a> {
    view: &'a Crate,
    runtime: &'a Runtime,
    /// The runtime's module for metered copies.
    rt: TokenStream,
    exported_as: Option<Identity>,
    /// The types in view that some shape has mentioned, and those that have their `impl`.
    mentioned: RefCell<BTreeSet<DataId>>,
    measured: BTreeSet<DataId>,
    placed: Placed,
}

impl<'a> Writer<'a> {
    fn new(view: &'a Crate, runtime: &'a Runtime) -> Self {
        let rt = quote!(#runtime::metered);
        let (mentioned, measured, placed) = Default::default();
        Self { view, runtime, rt, exported_as: None, mentioned, measured, placed }
    }

    /// That of the export in which `module` lies. It is part of the name of each copy there, and of
    /// the shape of each type, so that the build fails if an importer has taken one item for another.
    fn identity(&self, module: ModuleId) -> Option<Identity> {
        self.view.imported_from(module).or(self.exported_as)
    }

    /// Puts one item in `module`. A copy has the programmer's tokens, which have been linted once,
    /// and generated code cannot know which of its parts are used.
    fn place(&mut self, module: ModuleId, attributes: &TokenStream, item: &TokenStream) {
        // Two modules of one name may exist under different conditions.
        let when = conditions(self.view.module_attributes(module));
        self.placed.0.entry(self.view.module_path(module)).or_default().extend(quote! {
            #when
            #attributes
            #[allow(
                warnings, unused, unused_qualifications, unreachable_pub, nonstandard_style, static_mut_refs,
                clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
            )]
            #item
        });
    }
}

impl Placed {
    /// Adds to each module in `item` what goes in it, and gives what goes beside `item`.
    pub fn insert(mut self, item: &mut syn::Item) -> TokenStream {
        Inserter { placed: &self, path: Vec::new() }.visit_item_mut(item);
        self.0.remove(&Vec::new()).unwrap_or_default()
    }

    /// The same for the body of the function at `path`.
    fn insert_in_body(&self, path: Vec<String>, block: &mut syn::Block) {
        let own = self.0.get(&path).map(|items| syn::Item::Verbatim(items.clone()));
        Inserter { placed: self, path }.visit_block_mut(block);
        block.stmts.splice(0..0, own.map(syn::Stmt::Item));
    }
}

struct Inserter<'a> {
    placed: &'a Placed,
    path: Vec<String>,
}

impl VisitMut for Inserter<'_> {
    fn visit_item_mut(&mut self, item: &mut syn::Item) {
        let syn::Item::Mod(module) = item else { return };
        self.path.push(name_of(&module.ident));
        visit_mut::visit_item_mod_mut(self, module);
        if let (Some((_, items)), Some(own)) = (&mut module.content, self.placed.0.get(&self.path))
        {
            items.push(syn::Item::Verbatim(own.clone()));
        }
        self.path.pop();
    }
}

/// Whether an attribute is for the analysis, and means nothing to rustc once that has run.
pub fn is_marker(path: &syn::Path) -> bool {
    const MARKERS: [&str; 5] = ["bound", "degree", "metric", "unbounded", "univariate"];
    let is_nested = path.segments.last().is_some_and(|last| last.ident == "bounded");
    is_nested || MARKERS.iter().any(|marker| path.is_ident(marker))
}

/// Removes those attributes.
pub struct Unmarked;

impl VisitMut for Unmarked {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<syn::Attribute>) {
        attributes.retain(|attribute| !is_marker(attribute.path()));
    }
}

/// The attributes with one of these names, as outer ones.
fn attributes_named<'a>(
    names: &[&str],
    attributes: impl IntoIterator<Item = &'a syn::Attribute>,
) -> TokenStream {
    let is_named = |own: &&syn::Attribute| names.iter().any(|name| own.path().is_ident(name));
    let metas = attributes.into_iter().filter(is_named).map(|own| &own.meta);
    quote!(#(#[#metas])*)
}

fn conditions<'a>(attributes: impl IntoIterator<Item = &'a syn::Attribute>) -> TokenStream {
    attributes_named(&["cfg"], attributes)
}
