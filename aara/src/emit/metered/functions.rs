//! Where the copy of a function lives, and its signature.

use super::copy::{Copied, copy};
use super::{Unmarked, Writer, attributes_named};
use crate::emit::exchange::digest;
use crate::emit::tokens::{format_ident, quote};
use crate::front::rust::items::{Function, FunctionId, ModuleId, Owner};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Ident, parse_quote};

pub enum Home {
    /// A free function's is in a type of the same name, so that each path to the one leads to both.
    Holder,
    /// A method's is beside it.
    Inherent,
    /// A trait's method has a trait of its own, with this name. Nothing else can be added to every
    /// type that may implement a trait.
    Trait(Ident),
}

impl Writer<'_> {
    /// `None` if the function has no copy.
    pub(super) fn home(&self, id: FunctionId) -> Option<Home> {
        let function = self.view.function(id);
        if function.block.is_none() || function.is_constant() || function.header.asyncness.is_some()
        {
            return None;
        }
        Some(match function.owner.as_deref() {
            None => Home::Holder,
            Some(Owner { of_trait: None, .. }) => Home::Inherent,
            Some(Owner { of_trait, ty, .. }) => {
                // It differs from that of every other method, even one that another attribute sees.
                let mark = digest(&(quote!(#of_trait #ty).to_string(), &function.name));
                Home::Trait(format_ident!("__Metered{}", mark))
            }
        })
    }

    pub(super) fn copy_name(&self, id: FunctionId) -> Ident {
        let function = self.view.function(id);
        let name = match self.home(id) {
            Some(Home::Inherent) => format_ident!("__metered_{}", function.name),
            Some(Home::Trait(name)) => format_ident!("{}", name.to_string().to_lowercase()),
            Some(Home::Holder) | None => format_ident!("__metered"),
        };
        let Some(identity) = self.identity(function.module) else { return name };
        let mark = digest(&(identity, self.view.module_path(function.module), &function.name));
        format_ident!("{}_as_exported_{:x}", name, mark)
    }

    /// Whether a trait's method has a second copy, as its type's own. An importer can call that,
    /// though it has no path to the copy's trait.
    pub(super) fn has_inherent_copy(&self, id: FunctionId) -> bool {
        let (view, function) = (self.view, self.view.function(id));
        let data = view.signature(id).owner.as_ref().and_then(|own| view.data_of(own));
        let identity = self.identity(function.module);
        identity.is_some()
            && data
                .is_some_and(|data| !data.is_standard() && self.identity(data.module) == identity)
            && function.owner.as_deref().is_some_and(has_all_generics_in_type)
    }

    /// Puts `item` where the function is, under the same conditions and with the same lints allowed.
    pub(super) fn place_beside(&mut self, id: FunctionId, item: &TokenStream) {
        let function = self.view.function(id);
        let owner = function.owner.iter().flat_map(|owner| &owner.attributes);
        let attributes = attributes_named(&["cfg", "allow"], owner.chain(&function.attributes));
        self.place(self.view.home(id), &attributes, item);
    }

    pub(super) fn place_holder(&mut self, id: FunctionId) {
        let Some(Home::Holder) = self.home(id) else { return };
        let function = self.view.function(id);
        let (name, visibility) = (holder(&function), visibility(&function));
        let link = format!(" The cost of [`{}()`].", function.name);
        self.place_beside(id, &quote!(#[doc = #link] #visibility struct #name {}));
    }

    pub(super) fn place_copy(&mut self, id: FunctionId) {
        let function = self.view.function(id);
        let Some(home) = self.home(id) else { return };
        self.place_holder(id);
        let mut definition = self.definition(id, &function);
        if let Some(owner) = &function.owner {
            AssociatedTypes(owner).visit_impl_item_fn_mut(&mut definition);
        }
        if !matches!(home, Home::Trait(_)) || self.has_inherent_copy(id) {
            let (header, visibility) = (inherent_header(&function), visibility(&function));
            let item = quote!(#header { #[doc(hidden)] #[inline] #visibility #definition });
            self.place_beside(id, &item);
        }
        let Home::Trait(name) = home else { return };
        let (declaration, header) = self.helper_trait(id, &name, &definition.sig);
        let implementation = quote!(#header { #[inline] #definition });
        self.place_beside(id, &declaration);
        self.place_beside(id, &implementation);
    }

    fn definition(&mut self, id: FunctionId, function: &Function) -> syn::ImplItemFn {
        let body = self.view.body(id).expect("it has a block");
        let written = function.block.as_ref().expect("it has a home");
        let Copied { mut block, trait_methods } = copy(self, written, &body);
        Unmarked.visit_block_mut(&mut block);
        if function.module != self.view.home(id) {
            self.place_measures();
            self.placed.insert_in_body(self.view.module_path(function.module), &mut block);
        }
        let imports =
            trait_methods.iter().filter_map(|&method| self.import(method, function.module));
        let (rt, checks) = (&self.rt, self.parameter_checks(id, function));
        let start = quote! {
            #(#imports)*
            let __meter = #rt::Lent::get(__meter);
            let __frame = __meter.enter();
            #(#checks)*
        };
        block.stmts.insert(0, syn::Stmt::Item(syn::Item::Verbatim(start)));

        let mut sig = function.header.clone();
        (sig.ident, sig.constness, sig.abi) = (self.copy_name(id), None, None);
        let (lifetime, meter) = (quote!('__meter), quote!(__meter: impl #rt::Lent<'__meter>));
        sig.generics.params.insert(0, parse_quote!(#lifetime));
        sig.inputs.push(parse_quote!(#meter));
        CaptureAll.visit_return_type_mut(&mut sig.output);
        let (attrs, vis) = (Vec::new(), syn::Visibility::Inherited);
        syn::ImplItemFn { attrs, vis, defaultness: None, sig, block }
    }

    /// Has rustc confirm that the collections in the parameters are the standard library's.
    fn parameter_checks(&self, id: FunctionId, function: &Function) -> Vec<TokenStream> {
        let (rt, signature) = (&self.rt, self.view.signature(id));
        let check = |(input, ty): (&syn::FnArg, &Ty)| {
            let name = parameter_name(input).filter(|_| self.has_weight(ty))?;
            let (shape, value) = (self.shape(ty), quote_spanned!(name.span()=> &#name));
            Some(quote!(#rt::shaped::<#shape, _>(#value);))
        };
        function.header.inputs.iter().zip(&signature.parameters).filter_map(check).collect()
    }

    /// The declaration of the trait for a copy of signature `sig`, and the header of its `impl`.
    fn helper_trait(
        &self,
        id: FunctionId,
        name: &Ident,
        sig: &syn::Signature,
    ) -> (TokenStream, TokenStream) {
        let function = self.view.function(id);
        let owner = function.owner.as_ref().expect("it is a trait's method");
        let (declared, arguments, predicates) = owner.generics.split_for_impl();
        let mut sig = sig.clone();
        for input in &mut sig.inputs {
            match input {
                syn::FnArg::Typed(typed) => *typed.pat = parse_quote!(_),
                syn::FnArg::Receiver(own) if own.reference.is_none() => own.mutability = None,
                syn::FnArg::Receiver(_) => {}
            }
        }
        let (supertrait, header) = match &owner.ty {
            Some(ty) => {
                let own = self.view.signature(id).owner.clone();
                let is_sized = own.is_some_and(|own| !self.is_unsized(&own));
                let header = quote!(impl #declared #name #arguments for #ty #predicates);
                (is_sized.then(|| quote!(::core::marker::Sized)), header)
            }
            None => {
                let (of_trait, mut generics) = (&owner.of_trait, owner.generics.clone());
                let any = quote!(__Self: #of_trait #arguments + ?::core::marker::Sized);
                generics.params.push(parse_quote!(#any));
                let declared = generics.split_for_impl().0;
                let header = quote!(impl #declared #name #arguments for __Self #predicates);
                (Some(quote!(#of_trait #arguments)), header)
            }
        };
        (quote!(pub(crate) trait #name #declared: #supertrait #predicates { #sig; }), header)
    }

    fn is_unsized(&self, ty: &Ty) -> bool {
        matches!(ty.head(), Head::Slice | Head::Parameter(_))
            || *ty.head() == Head::Foreign("dyn _".into())
            || self.view.is_standard(ty, "str")
    }

    /// Brings the trait of `method`'s copy into scope in `module`, unless it is there already.
    pub(super) fn import(&self, method: FunctionId, module: ModuleId) -> Option<TokenStream> {
        let (Home::Trait(name), home) = (self.home(method)?, self.view.home(method)) else {
            return None;
        };
        let (from, to) = (self.view.declared_path(module), self.view.module_path(home));
        if self.view.is_in_body(home) || from == to {
            return None;
        }
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let up = from[shared..].iter().map(|_| quote!(super));
        let down = to[shared..].iter().map(|name| Ident::new_raw(name, Span::call_site()));
        Some(quote!(use self::#(#up::)* #(#down::)* #name as _;))
    }
}

/// An `impl` without a trait can have no others.
pub fn has_all_generics_in_type(Owner { generics, ty, .. }: &Owner) -> bool {
    let is_mentioned =
        |name: &Ident| quote!(#ty).into_iter().any(|token| *name == token.to_string());
    generics.type_params().all(|parameter| is_mentioned(&parameter.ident))
        && generics.const_params().all(|parameter| is_mentioned(&parameter.ident))
}

/// `None` if the parameter is taken apart by a pattern.
pub fn parameter_name(input: &syn::FnArg) -> Option<Ident> {
    match input {
        syn::FnArg::Receiver(receiver) => Some(receiver.self_token.into()),
        syn::FnArg::Typed(syn::PatType { pat, .. }) => match &**pat {
            syn::Pat::Ident(syn::PatIdent { ident, subpat: None, .. }) => Some(ident.clone()),
            _ => None,
        },
    }
}

/// A function's name, which no variable shadows. It is also the type that holds a free one's items.
pub fn holder(function: &Function) -> Ident {
    let mut name = function.header.ident.clone();
    name.set_span(Span::mixed_site().located_at(name.span()));
    name
}

/// The start of an `impl` for items that go with `function`.
pub fn inherent_header(function: &Function) -> TokenStream {
    match function.owner.as_deref() {
        Some(Owner { generics, ty, .. }) => {
            let (declared, _, predicates) = generics.split_for_impl();
            quote!(impl #declared #ty #predicates)
        }
        None => {
            let name = holder(function);
            quote!(impl #name)
        }
    }
}

/// Its `pub` is not the programmer's own token, or lints would take the whole item for theirs.
pub fn visibility(function: &Function) -> TokenStream {
    let written = &function.visibility;
    match (function.trait_name(), written) {
        (Some(_), _) => quote!(pub),
        (None, syn::Visibility::Inherited) => TokenStream::new(),
        (None, _) => {
            let restriction = quote!(#written).into_iter().skip(1);
            quote!(pub #(#restriction)*)
        }
    }
}

/// Writes out `Self::Item` and its like, which mean nothing outside the trait's `impl`.
pub struct AssociatedTypes<'a>(pub &'a Owner);

impl VisitMut for AssociatedTypes<'_> {
    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        if let syn::Type::Path(syn::TypePath { qself: None, path }) = ty
            && let [first, name] = Vec::from_iter(&path.segments)[..]
            && first.ident == "Self"
            && let Some((_, meaning)) = self.0.types.iter().find(|(own, _)| *own == name.ident)
        {
            *ty = meaning.clone();
        } else {
            visit_mut::visit_type_mut(self, ty);
        }
    }
}

/// Lets an `impl Trait` hold on to the meter, as it does by default in this crate's edition.
struct CaptureAll;

impl VisitMut for CaptureAll {
    fn visit_type_impl_trait_mut(&mut self, hidden: &mut syn::TypeImplTrait) {
        visit_mut::visit_type_impl_trait_mut(self, hidden);
        hidden.impl_token.span = Span::mixed_site();
        let bounds = std::mem::take(&mut hidden.bounds).into_iter();
        hidden.bounds = bounds.filter(|own| matches!(own, syn::TypeParamBound::Trait(_))).collect();
    }
}
