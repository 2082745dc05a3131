//! The Rust types and functions that a program declares.

use super::Writer;
use crate::emit::tokens::{format_ident, quote};
use crate::front::raml::syntax::ast::Name;
use crate::front::raml::typing::store::{Head, View};
use crate::front::raml::typing::tree::Extern;
use crate::ir::ExternId;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote_spanned;

pub fn extern_name(id: ExternId) -> Ident {
    format_ident!("__extern{}", id.0)
}

impl Writer<'_> {
    /// The only place that names the Rust function, so a wrong signature is reported at the item.
    pub fn extern_function(&self, id: ExternId) -> TokenStream {
        let declared = &self.typed.externs[id.at()];
        let (name, (mut arguments, signature)) = (extern_name(id), self.extern_signature(declared));
        let is_unit = |&ty| matches!(self.typed.store.view(ty), View::Applied(Head::Tuple, []));
        let path = match &declared.home.route {
            Some(route) => self.imported_extern(route, declared.home.serial),
            None => {
                if matches!(&declared.parameters[..], [only] if is_unit(only)) {
                    arguments.clear();
                }
                self.host.written(&declared.path)
            }
        };
        quote_spanned! {self.host.near(declared.path.span)=>
            #[inline]
            fn #name #signature { #path(#(#arguments),*) }
        }
    }

    /// The names of its parameters, and all from its `(` to its result.
    pub fn extern_signature(&self, declared: &Extern) -> (Vec<Ident>, TokenStream) {
        let span = self.host.near(declared.path.span);
        let name = |position: usize| quote::format_ident!("__argument{}", position, span = span);
        let names: Vec<Ident> = (0..declared.parameters.len()).map(name).collect();
        let types = declared.parameters.iter().map(|&ty| self.written(ty, &[]));
        let references = declared.borrowed.iter().map(|is_borrowed| is_borrowed.then(|| quote!(&)));
        let result = self.written(declared.result, &[]).into_iter().map(|mut token: TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        });
        let signature = quote!((#(#names: #references #types),*) -> #(#result)*);
        (names, signature)
    }

    pub fn extern_type(&self, path: &Name) -> TokenStream {
        let (runtime, ty) = (self.runtime, self.host.written(path));
        quote_spanned!(self.host.near(path.span)=> #runtime::extern_types_must_be_clone::<#ty>();)
    }
}
