//! How types and their constructors are spelled in Rust.

use super::Writer;
use crate::emit::tokens::{angled, ident, quote, tuple};
use crate::front::raml::typing::store::{Head, Type, View};
use crate::front::raml::typing::tree::DataKind;
use crate::ir::DataId;
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;

impl Writer<'_> {
    /// `head` applied to the arguments that it takes in Rust.
    pub fn applied(&self, head: Head, arguments: Vec<TokenStream>) -> TokenStream {
        let library = self.runtime.public();
        let path = match head {
            Head::Int => quote!(::core::primitive::i64),
            Head::Float => quote!(::core::primitive::f64),
            Head::Char => quote!(::core::primitive::char),
            Head::Text => quote!(#library::Text),
            Head::Array => quote!(#library::Array),
            Head::Ref => quote!(#library::Ref),
            Head::Data(id) => self.data_path(id),
            Head::Tuple | Head::Arrow => return tuple(arguments),
        };
        let arguments = angled(arguments);
        quote!(#path #arguments)
    }

    fn data_path(&self, id: DataId) -> TokenStream {
        let library = self.runtime.public();
        let data = self.typed.data(id);
        if let Some(route) = data.home.as_ref().and_then(|home| home.route.as_ref()) {
            return self.imported_type(id, route);
        }
        match (id, &data.kind) {
            (DataId::BOOL, _) => quote!(::core::primitive::bool),
            (DataId::NAT, _) => quote!(::core::primitive::u64),
            (DataId::LIST, _) => quote!(#library::List),
            (DataId::OPTION, _) => quote!(::core::option::Option),
            (DataId::RESULT, _) => quote!(::core::result::Result),
            (DataId::SUM, _) => quote!(#library::Either),
            (_, DataKind::Opaque(path)) => self.host.written(path),
            _ => ident(&self.names.data[id.at()]).into_token_stream(),
        }
    }

    /// The generic parameter for the `position`th type variable.
    pub fn generic(&self, position: usize) -> Ident {
        ident(&self.names.generic(position))
    }

    /// A type that is written in a declaration with these `parameters`.
    pub fn written(&self, ty: Type, parameters: &[Type]) -> TokenStream {
        let store = &self.typed.store;
        let View::Applied(head, parts) = store.view(ty) else {
            let position = parameters.iter().position(|&parameter| parameter == store.find(ty));
            return self.generic(position.unwrap_or(0)).into_token_stream();
        };
        let parts = match head {
            Head::Data(id) => self.declarations.used(id, parts).collect(),
            _ => parts.to_vec(),
        };
        self.applied(head, parts.into_iter().map(|part| self.written(part, parameters)).collect())
    }

    /// `ty` in a `Shared`, if it `is_boxed`.
    pub fn stored(&self, ty: TokenStream, is_boxed: bool) -> TokenStream {
        let library = self.runtime.public();
        if is_boxed { quote!(#library::Shared<#ty>) } else { ty }
    }

    /// A constructor with `fields`, as a pattern or an expression. Lists and `nat`s are matched
    /// through a view that gives an `Option`.
    pub fn form(&self, id: DataId, constructor: usize, fields: &[TokenStream]) -> TokenStream {
        let runtime = self.runtime;
        match (id, constructor) {
            (DataId::BOOL, _) => return (constructor == 1).into_token_stream(),
            (DataId::LIST | DataId::NAT | DataId::OPTION, 0) => return quote!(#runtime::None),
            (DataId::LIST, _) => return quote!(#runtime::Some((#(#fields),*))),
            (DataId::NAT | DataId::OPTION, _) => return quote!(#runtime::Some(#(#fields)*)),
            (DataId::RESULT, 0) => return quote!(#runtime::Ok(#(#fields)*)),
            (DataId::RESULT, _) => return quote!(#runtime::Err(#(#fields)*)),
            _ => {}
        }
        let (names, mut path) =
            (&self.names.constructors[id.at()][constructor], self.data_path(id));
        if !matches!(self.typed.data(id).kind, DataKind::Record) {
            let variant = ident(&names.name);
            path.extend(quote!(::#variant));
        }
        if names.fields.is_empty() {
            return positional(&path, fields);
        }
        let labels = names.fields.iter().map(|label| ident(label));
        quote!(#path { #(#labels: #fields),* })
    }
}

/// `Name(a, b)`, or `Name`.
pub fn positional(name: &impl ToTokens, fields: &[TokenStream]) -> TokenStream {
    if fields.is_empty() { quote!(#name) } else { quote!(#name(#(#fields),*)) }
}
