//! Declared types as Rust `enum`s, `struct`s and aliases.

use super::Writer;
use super::docs::documentation;
use super::types::positional;
use crate::emit::plan::names::{snake_case, unique};
use crate::emit::tokens::{angled, format_ident, ident, index, quote, shielded};
use crate::front::raml::syntax::ast::Name;
use crate::front::raml::typing::tree::DataKind;
use crate::ir::DataId;
use proc_macro2::{Ident, TokenStream};
use std::collections::BTreeSet;

impl Writer<'_> {
    pub fn alias(&self, position: usize) -> TokenStream {
        let (alias, allow) = (&self.typed.aliases[position], &self.allow);
        let docs =
            documentation(&alias.header.docs, &format!("The RaML type `{}`.", alias.name.text));
        let visibility = self.visibility(&alias.header, self.plan.reaches.of_item(&alias.header));
        let name = self.host.defined(&self.names.aliases[position], Some(alias.name.span));
        let is_used = |&i: &usize| self.declarations.uses(alias.body, alias.parameters[i]);
        let generics = angled((0..alias.parameters.len()).filter(is_used).map(|i| self.generic(i)));
        let body = self.written(alias.body, &alias.parameters);
        quote!(#docs #allow #visibility type #name #generics = #body;)
    }

    pub fn data_type(&self, id: DataId, visibility: &TokenStream) -> TokenStream {
        let (item, functions) = (self.definition(id, visibility), self.constructor_functions(id));
        if self.declarations[id].contents.foreign {
            return quote!(#item #functions);
        }
        // These macros of the runtime add traits if its features ask for them. serde can only be
        // told its own path in a string, where `$crate` cannot stand, so it gets an alias.
        let alias = format_ident!("__serde_for_{}", ident(&self.names.data[id.at()]));
        let (runtime, quoted, strategy) = (self.runtime, alias.to_string(), self.strategy(id));
        quote! {
            #runtime::with_serde! { #alias #quoted #item }
            #runtime::if_proptest! { #strategy }
            #functions
        }
    }

    fn is_record(&self, id: DataId) -> bool {
        matches!(self.typed.data(id).kind, DataKind::Record)
    }

    pub fn generics(&self, id: DataId) -> Vec<Ident> {
        let positions: Vec<usize> = (0..self.typed.data(id).parameters.len()).collect();
        self.declarations.used(id, &positions).map(|position| self.generic(position)).collect()
    }

    fn definition(&self, id: DataId, visibility: &TokenStream) -> TokenStream {
        let (data, allow) = (self.typed.data(id), &self.allow);
        let docs = documentation(&data.header.docs, &format!("The RaML type `{}`.", data.name));
        let name = self.host.defined(&self.names.data[id.at()], data.span);
        let (derives, generics) = (self.derives(id), angled(self.generics(id)));
        let attributes = self.attributes(&data.header.attributes);
        let (keyword, (representation, members)) = if self.is_record(id) {
            (quote!(struct), (None, self.record_fields(id)))
        } else {
            (quote!(enum), self.variants(id))
        };
        quote! {
            #docs
            #[derive(#(#derives),*)]
            #attributes
            #allow
            #representation
            #visibility #keyword #name #generics { #(#members),* }
        }
    }

    fn attributes(&self, written: &[Name]) -> TokenStream {
        let attributes = written.iter().map(|attribute| self.host.written(attribute));
        quote!(#(#[#attributes])*)
    }

    /// serde numbers variants by position, and Rust orders them by discriminant. So where they are
    /// declared as they were written, discriminants keep RaML's order.
    fn variants(&self, id: DataId) -> (Option<TokenStream>, Vec<TokenStream>) {
        let data = self.typed.data(id);
        let mut order: Vec<usize> = (0..data.constructors.len()).collect();
        if data.header.source_order.is_some() {
            order.sort_by_key(|&position| data.constructors[position].span);
        }
        let is_reordered = !order.is_sorted();
        let variant = |position| {
            let discriminant = is_reordered.then(|| index(position)).into_iter();
            let variant = self.variant(id, position);
            quote!(#variant #(= #discriminant)*)
        };
        let is_represented = data.header.attributes.iter().any(|own| own.text.starts_with("repr"));
        let representation = (is_reordered && !is_represented).then(|| quote!(#[repr(u32)]));
        (representation, order.into_iter().map(variant).collect())
    }

    fn derives(&self, id: DataId) -> Vec<TokenStream> {
        let (runtime, contents) = (self.runtime, self.declarations[id].contents);
        let mut traits = vec!["Clone"];
        traits.extend((!contents.heap).then_some("Copy"));
        if !contents.foreign {
            traits.extend(["Debug", "PartialEq", "PartialOrd"]);
            traits.extend(["Eq", "Ord", "Hash"].into_iter().filter(|_| !contents.float));
        }
        let asked = self.typed.data(id).header.derives.iter();
        let asked = asked.filter(|path| !traits.contains(&path.text.as_str()));
        let own = traits.iter().map(|name| ident(name)).map(|name| quote!(#runtime::#name));
        own.chain(asked.map(|path| self.host.written(path))).collect()
    }

    fn field_types(&self, id: DataId, constructor: usize) -> Vec<TokenStream> {
        let data = self.typed.data(id);
        let fields = data.constructors[constructor].fields.iter();
        let boxed = fields.zip(&self.declarations[id].boxed[constructor]);
        boxed
            .map(|(field, &boxed)| self.stored(self.written(field.ty, &data.parameters), boxed))
            .collect()
    }

    fn record_fields(&self, id: DataId) -> Vec<TokenStream> {
        let fields = &self.typed.data(id).constructors[0].fields;
        let named = fields.iter().zip(&self.names.constructors[id.at()][0].fields);
        let declared = named.zip(self.field_types(id, 0)).map(|((field, name), ty)| {
            let docs = documentation(&field.docs, &format!("The field `{}`.", field.name));
            // A derive may make a variable of it, and use that in a format string of the user's.
            let (mut name, attributes) = (ident(name), self.attributes(&field.attributes));
            name.set_span(field.span.map_or(name.span(), |span| self.host.ends(span).1));
            quote!(#docs #attributes pub #name: #ty)
        });
        declared.collect()
    }

    fn variant(&self, id: DataId, position: usize) -> TokenStream {
        let constructor = &self.typed.data(id).constructors[position];
        let default = format!("The constructor `{}`.", constructor.name);
        let docs = documentation(&constructor.docs, &default);
        let name =
            self.host.defined(&self.names.constructors[id.at()][position].name, constructor.span);
        let variant = positional(&name, &self.field_types(id, position));
        let attributes = self.attributes(&constructor.attributes);
        quote!(#docs #attributes #variant)
    }

    /// A constructor applied to `values`, boxing those that need it.
    fn built(&self, id: DataId, constructor: usize, values: Vec<TokenStream>) -> TokenStream {
        let runtime = self.runtime;
        let store = |(value, &is_boxed)| {
            if is_boxed { quote!(#runtime::Shared::new(#value)) } else { value }
        };
        let boxed = &self.declarations[id].boxed[constructor];
        self.form(id, constructor, &values.into_iter().zip(boxed).map(store).collect::<Vec<_>>())
    }

    /// `Tree::node(left, 1, right)`, which spares the caller the `Shared`s.
    fn constructor_functions(&self, id: DataId) -> TokenStream {
        let (data, mut taken) = (self.typed.data(id), BTreeSet::new());
        let (mut functions, mut parameters) = (Vec::new(), BTreeSet::new());
        for (position, constructor) in data.constructors.iter().enumerate() {
            if self.declarations[id].boxed[position].contains(&true) {
                let name = if self.is_record(id) {
                    "new".to_owned()
                } else {
                    snake_case(&constructor.name)
                };
                let name = self.host.defined(&unique(name, &mut taken), constructor.span);
                let own = self.field_parameters(id, position);
                functions.push(self.constructor_function(id, position, &name, &own));
                parameters.extend(own);
            }
        }
        if functions.is_empty() {
            return TokenStream::new();
        }
        let (name, generics) = (ident(&self.names.data[id.at()]), angled(self.generics(id)));
        let block =
            shielded(&parameters, &quote!(impl #generics #name #generics { #(#functions)* }));
        let allow = &self.allow;
        quote!(#allow #block)
    }

    fn field_parameters(&self, id: DataId, constructor: usize) -> Vec<Ident> {
        let labels = &self.names.constructors[id.at()][constructor].fields;
        let name = |i| {
            labels.get(i).map_or_else(|| format_ident!("field{}", i), |label: &String| ident(label))
        };
        (0..self.declarations[id].boxed[constructor].len()).map(name).collect()
    }

    fn constructor_function(
        &self,
        id: DataId,
        position: usize,
        name: &Ident,
        parameters: &[Ident],
    ) -> TokenStream {
        let data = self.typed.data(id);
        let constructor = &data.constructors[position];
        let docs = format!(" Builds a `{}` from fields that are not yet shared.", constructor.name);
        let types = constructor.fields.iter().map(|field| self.written(field.ty, &data.parameters));
        let value = self.built(id, position, parameters.iter().map(|name| quote!(#name)).collect());
        quote! {
            #[doc = #docs]
            #[inline]
            pub fn #name(#(#parameters: #types),*) -> Self { #value }
        }
    }

    /// What makes `any::<T>()` work. Choice 0 always leads to a finite value.
    fn strategy(&self, id: DataId) -> Option<TokenStream> {
        let (runtime, declared) = (self.runtime, &self.declarations[id]);
        let mut order: Vec<usize> = (0..declared.boxed.len()).collect();
        order.swap(0, declared.simplest?);
        let draw = |&constructor: &usize| {
            let field = quote!(#runtime::Generate::generate(__choices));
            self.built(id, constructor, vec![field; declared.boxed[constructor].len()])
        };
        let (simplest, others) = (draw(&order[0]), order[1..].iter().map(draw));
        let (count, choices) = (index(order.len()), (1..order.len()).map(index));
        let (name, generics) = (ident(&self.names.data[id.at()]), self.generics(id));
        Some(quote! {
            #name [#(#generics),*]
            |__choices| match __choices.below(#count) {
                #(#choices => #others,)*
                _ => #simplest,
            }
        })
    }
}
