//! Errors as Rust, and stand-ins that keep one mistake to one message.
//!
//! Rust reports nothing about a use of a type with an error inside it, so everything that the
//! program should have defined gets such a type.

use super::Writer;
use crate::base::Diagnostic;
use crate::emit::exchange::offer;
use crate::emit::plan::names::camel_case;
use crate::emit::plan::reach::Reach;
use crate::emit::tokens::{format_ident, ident, quote};
use proc_macro2::TokenStream;
use std::collections::{BTreeMap, BTreeSet};

impl Writer<'_> {
    /// There must be at least one error.
    pub fn stand_ins(&self, errors: &[Diagnostic]) -> TokenStream {
        let broken = format_ident!("__{}_has_errors{}", self.names.block, errors[0].span.start);
        let (first, others) = (self.host.report(&errors[0]), &errors[1..]);
        let others = others.iter().map(|error| self.host.report(error));
        let allow = &self.allow;
        let hidden = quote!(#allow #[doc(hidden)] pub);
        let types = self.expected_types().into_iter().map(|name| ident(&name));
        let arities: BTreeMap<&String, usize> =
            self.typed.entries.iter().map(|entry| (&entry.name.text, entry.arity)).collect();
        let functions = self.names.functions.iter().map(|(written, name)| {
            let (name, parameters) = (ident(name), vec![&broken; arities[written]]);
            quote! {
                #hidden fn #name(#(_: #parameters),*) -> #broken { loop {} }
                #hidden type #name = #broken;
            }
        });
        // Importers are told that it has errors, and not what they are.
        let export =
            self.plan.export.map(|export| offer(&self.export_name(export), &quote!(pub), ""));
        quote! {
            #export
            #hidden type #broken = [(); #first];
            #(#others;)*
            #(#hidden type #types<A = (), B = (), C = ()> = (#broken, A, B, C);)*
            #(#functions)*
        }
    }

    fn expected_types(&self) -> BTreeSet<String> {
        let (typed, names) = (self.typed, self.names);
        let is_expected =
            |&id: &_| typed.data(id).own || self.plan.reaches.of(id) > Reach::Internal;
        let data = self.declarations.ids().filter(is_expected).map(|id| &names.data[id.at()]);
        let aliases = typed.aliases.iter().zip(&names.aliases).filter(|(alias, _)| alias.own);
        let checked = data.chain(aliases.map(|(_, name)| name)).filter(|name| !name.is_empty());
        checked
            .cloned()
            .chain(typed.broken_types.iter().map(|name| camel_case(&name.text)))
            .collect()
    }
}
