//! The Rust types and functions that a program declares.

use super::Writer;
use crate::emit::tokens::format_ident;
use crate::front::raml::syntax::ast::Name;
use crate::front::raml::typing::store::{Head, View};
use crate::ir::ExternId;
use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

pub fn extern_name(id: ExternId) -> Ident {
    format_ident!("__extern{}", id.0)
}

impl Writer<'_> {
    /// The only place that names the Rust function, so a wrong signature is reported at the item.
    pub fn extern_function(&self, id: ExternId) -> TokenStream {
        let declared = &self.typed.externs[id.at()];
        let span = self.host.near(declared.path.span);
        let types = declared.parameters.iter().map(|&ty| self.written(ty, &[]));
        let argument = |i: usize| quote::format_ident!("__argument{}", i, span = span);
        let parameters: Vec<Ident> = (0..declared.parameters.len()).map(argument).collect();
        let is_unit = |&ty| matches!(self.typed.store.view(ty), View::Applied(Head::Tuple, []));
        let passed = match &declared.parameters[..] {
            [only] if is_unit(only) => &[],
            _ => &parameters[..],
        };
        let (name, path) = (extern_name(id), self.host.written(&declared.path));
        let result = self.written(declared.result, &[]);
        quote_spanned! {span=>
            #[inline]
            fn #name(#(#parameters: #types),*) -> #result { #path(#(#passed),*) }
        }
    }

    pub fn extern_type(&self, path: &Name) -> TokenStream {
        let (runtime, ty) = (self.runtime, self.host.written(path));
        quote_spanned!(self.host.near(path.span)=> #runtime::extern_types_must_be_clone::<#ty>();)
    }
}
