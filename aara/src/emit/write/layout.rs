//! The types of one core program, in Rust.

use super::Writer;
use super::types::positional;
use crate::emit::bounds::DataLayout;
use crate::emit::plan::layout::Layout;
use crate::emit::plan::unit::{Needs, Unit};
use crate::emit::tokens::{angled, format_ident, quote, tuple};
use crate::front::raml::typing::store::Head;
use crate::ir::{Shape, TypeId, Types};
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use std::cell::OnceCell;

pub struct UnitWriter<'a> {
    pub writer: &'a Writer<'a>,
    pub unit: &'a Unit,
    pub layout: &'a Layout,
    /// On demand, since a type that nothing uses may be over the limit on size.
    spelled: Vec<OnceCell<TokenStream>>,
}

impl<'a> UnitWriter<'a> {
    pub fn new(writer: &'a Writer<'a>, unit: &'a Unit) -> Self {
        let spelled = unit.layout.types.ids().map(|_| OnceCell::new()).collect();
        Self { writer, unit, layout: &unit.layout, spelled }
    }

    pub fn ty(&self, ty: TypeId) -> &TokenStream {
        self.spelled[ty.at()].get_or_init(|| self.spell(ty))
    }

    fn spell(&self, ty: TypeId) -> TokenStream {
        let writer = self.writer;
        let (head, arguments) = match &self.layout.types[ty].shape {
            _ if self.layout[ty].is_internal => {
                let (name, generics) = (self.internal_name(ty), self.generics(ty));
                return quote!(#name #generics);
            }
            Shape::Int => (Head::Int, Vec::new()),
            Shape::Float => (Head::Float, Vec::new()),
            Shape::Char => (Head::Char, Vec::new()),
            Shape::Text => (Head::Text, Vec::new()),
            Shape::Array(content) => (Head::Array, vec![*content]),
            Shape::Ref(content) => (Head::Ref, vec![*content]),
            Shape::Tuple(parts) => (Head::Tuple, parts.clone()),
            Shape::Data(id, parts) => {
                (Head::Data(*id), writer.declarations.used(*id, parts).collect())
            }
            Shape::Parameter(position) => return writer.generic(*position).into_token_stream(),
            _ => return format_ident!("__F{}", ty.0).into_token_stream(),
        };
        writer.applied(head, arguments.into_iter().map(|part| self.ty(part).clone()).collect())
    }

    fn internal_name(&self, ty: TypeId) -> Ident {
        format_ident!("__Type_{}{}", self.unit.metric.name(), ty.0)
    }

    /// `Fn(A, B) -> C`.
    pub fn function_trait(&self, parameters: &[TypeId], result: TypeId) -> TokenStream {
        let (parameters, result) = (parameters.iter().map(|&ty| self.ty(ty)), self.ty(result));
        quote!(::core::ops::Fn(#(#parameters),*) -> #result)
    }

    /// `A: Clone + PartialOrd`.
    pub fn declaration(&self, generic: TypeId, needs: &Needs) -> TokenStream {
        let (name, clone) = (self.ty(generic), || quote!(::core::clone::Clone));
        let mut bounds = Vec::new();
        if let Shape::Foreign { parameters, result, .. } = &self.layout.types[generic].shape {
            bounds.extend([clone(), self.function_trait(parameters, *result)]);
        } else {
            bounds.extend(needs.clone.contains(&generic).then(clone));
        }
        if needs.ordered.contains(&generic) {
            bounds.push(quote!(::core::cmp::PartialOrd));
        } else if needs.equatable.contains(&generic) {
            bounds.push(quote!(::core::cmp::PartialEq));
        }
        if bounds.is_empty() { name.clone() } else { quote!(#name: #(#bounds)+*) }
    }

    /// A constructor with `fields`, as a pattern or an expression.
    pub fn form(&self, ty: TypeId, constructor: usize, fields: &[TokenStream]) -> TokenStream {
        match self.layout.types[ty].shape {
            _ if self.layout[ty].is_internal => {
                let (name, variant) = (self.internal_name(ty), variant_name(constructor));
                positional(&quote!(#name::#variant), fields)
            }
            Shape::Data(id, _) => self.writer.form(id, constructor, fields),
            _ => tuple(fields),
        }
    }

    pub fn internal_enum(&self, ty: TypeId) -> TokenStream {
        let (runtime, own) = (self.writer.runtime, &self.layout[ty]);
        let variants = own.boxed.iter().enumerate().map(|(constructor, boxed)| {
            let fields = self.layout.types.fields(ty, constructor).iter().zip(boxed);
            let stored = |(&ty, &is_boxed)| self.writer.stored(self.ty(ty).clone(), is_boxed);
            positional(&variant_name(constructor), &fields.map(stored).collect::<Vec<_>>())
        });
        let (declared, copy) = (self.ty(ty), own.is_copy.then(|| quote!(#runtime::Copy)));
        quote! {
            #[derive(#runtime::Clone, #copy)]
            enum #declared { #(#variants),* }
        }
    }
}

fn variant_name(constructor: usize) -> Ident {
    format_ident!("V{}", constructor)
}

impl DataLayout for UnitWriter<'_> {
    fn types(&self) -> &Types {
        &self.layout.types
    }

    fn rust(&self, ty: TypeId) -> TokenStream {
        self.ty(ty).clone()
    }

    fn generics(&self, ty: TypeId) -> TokenStream {
        angled(self.layout[ty].generics.iter().map(|&generic| self.ty(generic)))
    }

    fn view(&self, ty: TypeId, reference: &Ident) -> TokenStream {
        if self.layout.is_list(ty) { quote!(#reference.split_first()) } else { quote!(#reference) }
    }

    fn pattern(&self, ty: TypeId, constructor: usize, fields: &[Ident]) -> TokenStream {
        self.form(ty, constructor, &fields.iter().map(Ident::to_token_stream).collect::<Vec<_>>())
    }
}
