//! What an exporting block offers its importers, and how they name it.
//!
//! Importers compile the block's functions again, but must use its own types and `extern`s. They
//! know only the path of the export, so a module of that name has them all, those that the block
//! imports included. A module inside a function cannot see that function's items; so it only
//! declares aliases, and `impl`s outside it say what they stand for.

use super::externs::extern_name;
use super::{Items, Writer};
use crate::emit::exchange;
use crate::emit::plan::names::identifier;
use crate::emit::plan::reach::Placement;
use crate::emit::tokens::{angled, format_ident, ident, index, quote, tuple};
use crate::front::load::Export;
use crate::front::raml::syntax::ast::Route;
use crate::front::raml::typing::store::Head;
use crate::front::raml::typing::tree::{DataKind, Home};
use crate::ir::{DataId, ExternId};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote_spanned};
use std::collections::BTreeMap;

impl Writer<'_> {
    pub fn export_name(&self, export: &Export) -> Ident {
        self.host.defined(&identifier(&export.name.text), Some(export.name.span))
    }

    pub(super) fn export(&self, export: &Export, items: &mut Items) {
        let (name, allow) = (self.export_name(export), &self.allow);
        let mut aliases: BTreeMap<Vec<usize>, TokenStream> = BTreeMap::new();
        for (id, data) in self.declarations.ids().zip(&self.typed.data) {
            if let (Some(home), false) = (&data.home, data.holds_functions) {
                aliases.entry(self.steps_to(home)).or_default().extend(self.offered_type(id));
                items.hidden.extend(self.meaning(id, &name));
            }
            let is_defined = !matches!(data.kind, DataKind::Opaque(_));
            if is_defined && self.plan.reaches.placement(id, data) == Placement::Aliased {
                items.visible.extend(self.private_alias(id, &name));
            }
        }
        let own = aliases.remove(&Vec::new());
        let (modules, imported) =
            (aliases.keys().map(|steps| module_name(steps)), aliases.values());
        items.visible.extend(exchange::offer(&name, &quote!(pub), &export.packet));
        items.visible.extend(quote! {
            #[doc(hidden)]
            #allow
            pub mod #name {
                pub struct __Home;
                #own
                #(pub mod #modules { use super::__Home; #imported })*
            }
        });
        let externs = self.plan.reaches.externs.iter().map(|&id| self.offered_extern(id));
        items.hidden.extend(quote!(impl #name::__Home { #(#externs)* }));
    }

    /// The imports that lead from this block to `home`, each by its position.
    fn steps_to(&self, home: &Home) -> Vec<usize> {
        let Some(Route { path, via }) = &home.route else { return Vec::new() };
        let first = self.plan.imports.iter().position(|import| import.text == path.text);
        first.into_iter().chain(via.iter().copied()).collect()
    }

    /// The trait whose `Type` is the type `id`.
    fn key(&self, id: DataId) -> TokenStream {
        let (runtime, serial, arguments) = (self.runtime, index(id.at()), tuple(self.generics(id)));
        quote!(#runtime::Exported<#serial, #arguments>)
    }

    fn offered_type(&self, id: DataId) -> TokenStream {
        let name = self.host.defined(&self.names.exported[id.at()], self.typed.data(id).span);
        let (generics, key) = (angled(self.generics(id)), self.key(id));
        quote!(pub type #name #generics = <__Home as #key>::Type;)
    }

    fn meaning(&self, id: DataId, module: &Ident) -> TokenStream {
        let generics: Vec<_> = self.generics(id).iter().map(Ident::to_token_stream).collect();
        let (declared, key) = (angled(&generics), self.key(id));
        let ty = self.applied(Head::Data(id), generics);
        // Rust says here if an `extern type` is private.
        let span =
            self.typed.data(id).span.map_or_else(|| module.span(), |span| self.host.near(span));
        quote_spanned!(span=> impl #declared #key for #module::__Home { type Type = #ty; })
    }

    fn offered_extern(&self, id: ExternId) -> TokenStream {
        let declared = &self.typed.externs[id.at()];
        let name = offered_name(&self.steps_to(&declared.home), declared.home.serial);
        let (arguments, signature) = self.extern_signature(declared);
        let own = extern_name(id);
        quote!(#[doc(hidden)] #[inline] pub fn #name #signature { #own(#(#arguments),*) })
    }

    /// A type that is not `pub` in a block that exports it. Its definition is `pub` but has no
    /// name outside, and the user gets this.
    fn private_alias(&self, id: DataId, module: &Ident) -> TokenStream {
        let (data, allow) = (self.typed.data(id), &self.allow);
        let visibility = self.visibility(&data.header, self.plan.reaches.of(id));
        let name = self.host.defined(&self.names.data[id.at()], data.span);
        let exported = ident(&self.names.exported[id.at()]);
        let generics = angled(self.generics(id));
        quote!(#allow #visibility type #name #generics = #module::#exported #generics;)
    }

    pub fn imported_type(&self, id: DataId, route: &Route) -> TokenStream {
        let (path, name) =
            (self.host.import_path(&route.path), ident(&self.names.exported[id.at()]));
        let module = (!route.via.is_empty()).then(|| module_name(&route.via)).into_iter();
        quote!(#path #(::#module)* ::#name)
    }

    pub fn imported_extern(&self, route: &Route, serial: usize) -> TokenStream {
        let (path, name) = (self.host.import_path(&route.path), offered_name(&route.via, serial));
        quote!(#path::__Home::#name)
    }
}

fn module_name(steps: &[usize]) -> Ident {
    steps.iter().fold(ident("import"), |name, step| format_ident!("{}_{}", name, step))
}

fn offered_name(steps: &[usize], serial: usize) -> Ident {
    format_ident!("{}_extern{}", module_name(steps), serial)
}
