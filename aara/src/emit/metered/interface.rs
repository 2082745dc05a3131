//! What Rust sees of a function besides itself: `metered`, `bound`, `within` and `BOUND`.

use super::Writer;
use super::copy::Price;
use super::functions::{
    AssociatedTypes, Home, has_all_generics_in_type, holder, inherent_header, parameter_name,
    visibility,
};
use crate::analysis::bound::Quantity;
use crate::base::{FileId, Span};
use crate::driver::rust::{Analyser, Finding};
use crate::emit::bounds;
use crate::emit::host::compile_error;
use crate::emit::tokens::{format_ident, ident, number, quote};
use crate::front::rust::items::{Function, FunctionId, Owner};
use crate::front::rust::tree::{Amount, Body, ExprKind};
use crate::front::rust::types::{Head, Ty};
use crate::ir::Metric;
use proc_macro2::TokenStream;
use std::rc::Rc;
use syn::visit_mut::VisitMut;
use syn::{FnArg, Ident, Type};

impl Writer<'_> {
    /// Without a finding, the items are stubs.
    pub(super) fn place_interface(
        &mut self,
        id: FunctionId,
        finding: Option<(&Analyser<'_>, &Finding)>,
    ) {
        let Some(interface) = Interface::new(self, id) else { return };
        let items = match finding {
            Some((analyser, finding)) => interface.items(analyser, finding),
            None => interface.stubs(),
        };
        let header = inherent_header(&interface.function);
        self.place_beside(id, &quote!(#header { #items }));
    }

    /// Whether a trait's method can have items beside it: its type takes an `impl` of this crate's,
    /// and has no other method of that name.
    fn is_extensible(&self, id: FunctionId, owner: &Owner) -> bool {
        let (view, signature) = (self.view, self.view.signature(id));
        let Some(own) = signature.owner.as_ref().filter(|_| owner.ty.is_some()) else {
            return false;
        };
        let is_local = match own.head() {
            Head::Data(data) => {
                let data = view.data(*data);
                !data.is_standard() && view.imported_from(data.module).is_none()
            }
            Head::Foreign(name) => {
                name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
            }
            _ => false,
        };
        let is_rival = |&other: &FunctionId| {
            other != id
                && view.signature(other).owner.as_ref().is_some_and(|its| its.head() == own.head())
        };
        is_local
            && has_all_generics_in_type(owner)
            && !view.associated(&view.function(id).name).iter().any(is_rival)
    }

    /// How many units make a tick, so that each literal amount in view is a whole number of them.
    fn scale(&self) -> u64 {
        let functions = self.view.in_view.iter().copied().chain(self.view.imported_functions());
        let bodies = functions.filter_map(|id| self.view.body(id));
        let finest = |body: Rc<Body>| {
            let prices = body.exprs.iter().filter_map(|expr| match &expr.kind {
                ExprKind::Tick(Amount::Constant(text)) => Price::read(text),
                _ => None,
            });
            prices.map(|price| price.denominator).max()
        };
        bodies.filter_map(finest).max().unwrap_or(1)
    }
}

struct Interface<'a> {
    writer: &'a Writer<'a>,
    id: FunctionId,
    function: Rc<Function>,
    /// The function's, less what means something only in a trait's `impl`.
    header: syn::Signature,
    visibility: TokenStream,
    /// The name of each parameter, the receiver's included.
    arguments: Vec<Ident>,
    /// The generics that a turbofish gives.
    turbofish: TokenStream,
}

impl<'a> Interface<'a> {
    fn new(writer: &'a Writer<'a>, id: FunctionId) -> Option<Self> {
        let (view, function) = (writer.view, writer.view.function(id));
        let mut header = function.header.clone();
        if let (Home::Trait(_), Some(owner)) = (writer.home(id)?, &function.owner) {
            writer.is_extensible(id, owner).then_some(())?;
            AssociatedTypes(owner).visit_signature_mut(&mut header);
        }
        let argument = |(at, input)| {
            parameter_name(input).unwrap_or_else(|| format_ident!("__argument{}", at))
        };
        let explicit = header.generics.params.iter().filter_map(|parameter| match parameter {
            syn::GenericParam::Type(own) => Some(&own.ident),
            syn::GenericParam::Const(own) => Some(&own.ident),
            syn::GenericParam::Lifetime(_) => None,
        });
        (!view.is_in_body(view.home(id))).then(|| Self {
            writer,
            id,
            visibility: visibility(&function),
            arguments: header.inputs.iter().enumerate().map(argument).collect(),
            turbofish: quote!(::<#(#explicit),*>),
            header: header.clone(),
            function: function.clone(),
        })
    }

    /// `item` for a free function, and `name_item` for a method.
    fn name(&self, item: &str) -> Ident {
        match self.function.owner {
            None => ident(item),
            Some(_) if item == "BOUND" => {
                format_ident!("{}_BOUND", self.function.name.to_uppercase())
            }
            Some(_) => format_ident!("{}_{}", self.function.name, item),
        }
    }

    fn items(&self, analyser: &Analyser<'_>, finding: &Finding) -> TokenStream {
        let scale = if finding.metric == Metric::Ticks { self.writer.scale() } else { 1 };
        let metered = self.metered(&self.metered_call(finding.metric, scale));
        let Some(bounds) = finding.conclusion().and_then(|own| own.bound.as_ref()) else {
            return metered;
        };
        let (runtime, name, nowhere) =
            (self.writer.runtime, self.name("BOUND"), Span::new(FileId(0), 0, 0));
        let constant = bounds::constant(runtime, &self.visibility, &name, bounds, nowhere);
        let constant = constant.unwrap_or_else(|error| {
            let error = compile_error(&error.message, (self.function.span(), self.function.span()));
            quote!(#error;)
        });
        let types = &self.writer.view.signature(self.id).parameters;
        let size = |quantity: &Quantity, is_below| {
            let access = analyser.access(finding, &quantity.place)?;
            let at = access.parameter;
            self.writer.size(&self.arguments[at], &types[at], &access, is_below)
        };
        let Some(least) = bounds::least_formula(runtime, bounds, nowhere, &size) else {
            return quote!(#metered #constant);
        };
        let (bound, within) = (self.bound(&least), self.within(&self.within_call(scale)));
        quote!(#metered #constant #bound #within)
    }

    fn stubs(&self) -> TokenStream {
        let (visibility, runtime, constant) =
            (&self.visibility, self.writer.runtime, self.name("BOUND"));
        let (library, never) = (runtime.public(), quote!(::core::unreachable!()));
        let (metered, bound, within) =
            (self.metered(&never), self.bound(&never), self.within(&never));
        // It takes any sizes, at compile time too.
        quote! {
            #metered #bound #within
            #[doc(hidden)]
            #visibility const #constant: #library::Bound = #runtime::bound("0", &[], &[((&[], 1), &[])]);
        }
    }

    /// Whether the result is an `impl Trait`. It may go on working once the call has returned, and
    /// so outlive its meter.
    fn is_lazy(&self) -> bool {
        self.writer.view.signature(self.id).hides_result
    }

    fn result(&self) -> TokenStream {
        match &self.header.output {
            syn::ReturnType::Type(_, ty) if matches!(**ty, Type::Never(_)) => {
                quote!(::core::convert::Infallible)
            }
            syn::ReturnType::Type(_, ty) => quote!(#ty),
            syn::ReturnType::Default => quote!(()),
        }
    }

    /// The function's own parameters, without their patterns.
    fn parameters(&self) -> impl Iterator<Item = TokenStream> {
        self.header.inputs.iter().zip(&self.arguments).map(|(input, name)| match input {
            FnArg::Receiver(receiver) => quote!(#receiver),
            FnArg::Typed(syn::PatType { ty, .. }) => quote!(#name: #ty),
        })
    }

    fn metered(&self, body: &TokenStream) -> TokenStream {
        if self.is_lazy() {
            return TokenStream::new();
        }
        let Self { visibility, header: syn::Signature { unsafety, generics, .. }, .. } = self;
        let (name, parameters, result) = (self.name("metered"), self.parameters(), self.result());
        let (library, predicates) = (self.writer.runtime.public(), &generics.where_clause);
        quote! {
            #[doc = " Calls the function, and counts what that costs. It panics on integer overflow in every profile."]
            #[inline]
            #visibility #unsafety fn #name #generics(#(#parameters),*) -> (#result, #library::Cost)
            #predicates
            {
                #unsafety { #body }
            }
        }
    }

    fn metered_call(&self, metric: Metric, scale: u64) -> TokenStream {
        let Self { writer, arguments, turbofish, .. } = self;
        let (rt, copy, scale) = (&writer.rt, writer.copy_name(self.id), number(scale));
        let metric = match metric {
            Metric::Ticks => quote!(Ticked<#scale>),
            Metric::Stack => quote!(Stack),
            Metric::Steps | Metric::Heap => quote!(Steps),
        };
        let name = holder(&self.function);
        let original = match self.function.owner.as_deref() {
            None => quote!(#name),
            Some(Owner { of_trait: None, .. }) => quote!(Self::#name),
            Some(Owner { of_trait: Some(of_trait), .. }) => quote!(<Self as #of_trait>::#name),
        };
        // The first call keeps the function from being dead code where only this one is called.
        quote! {
            if false {
                return (#original #turbofish(#(#arguments),*), ::core::default::Default::default());
            }
            let __meter = #rt::Meter::<#rt::#metric>::new();
            (Self::#copy #turbofish(#(#arguments,)* &__meter), __meter.cost())
        }
    }

    fn bound(&self, body: &TokenStream) -> TokenStream {
        let Self { visibility, header: syn::Signature { generics, inputs, .. }, .. } = self;
        let types = &self.writer.view.signature(self.id).parameters;
        let parameters =
            inputs.iter().zip(types).zip(&self.arguments).map(|((input, ty), name)| {
                let FnArg::Typed(syn::PatType { ty: written, .. }) = input else {
                    return quote!(&#name);
                };
                let measured = self.measured(written, ty);
                quote!(#name: &#measured)
            });
        let (name, library) = (self.name("bound"), self.writer.runtime.public());
        let predicates = &generics.where_clause;
        quote! {
            #[doc = " The most that a call with these arguments can cost."]
            #visibility fn #name #generics(#(#parameters),*) -> #library::Ticks #predicates {
                #body
            }
        }
    }

    /// What `bound` borrows for a parameter: what that refers to, and for a `Vec`, a slice.
    fn measured(&self, written: &Type, ty: &Ty) -> TokenStream {
        let written = layers(written).last().unwrap_or(written);
        match written {
            Type::ImplTrait(_) | Type::TraitObject(_) => quote!((#written)),
            _ => match element_of_vec(written)
                .filter(|_| self.writer.view.is_standard(ty.peeled(), "Vec"))
            {
                Some(element) => quote!([#element]),
                None => quote!(#written),
            },
        }
    }

    fn budget(&self) -> Ident {
        ident(if self.arguments.iter().any(|own| own == "budget") { "__budget" } else { "budget" })
    }

    fn within(&self, body: &TokenStream) -> TokenStream {
        if self.is_lazy() {
            return TokenStream::new();
        }
        let Self { visibility, header: syn::Signature { unsafety, generics, .. }, .. } = self;
        let (name, budget, result) = (self.name("within"), self.budget(), self.result());
        let (library, predicates) = (self.writer.runtime.public(), &generics.where_clause);
        let mut parameters = Vec::from_iter(self.parameters());
        parameters.insert(self.header.receiver().iter().count(), quote!(#budget: #library::Ticks));
        quote! {
            #[doc = " Calls the function if its bound on these arguments fits the budget, and otherwise does no work."]
            #[inline]
            #visibility #unsafety fn #name #generics(#(#parameters),*)
                -> ::core::result::Result<(#result, #library::Cost), #library::OverBudget>
            #predicates
            {
                #unsafety { #body }
            }
        }
    }

    fn within_call(&self, scale: u64) -> TokenStream {
        let Self { arguments, turbofish, .. } = self;
        let (runtime, scale, budget) = (self.writer.runtime, number(scale), self.budget());
        let (bound, metered) = (self.name("bound"), self.name("metered"));
        let lent = self.header.inputs.iter().zip(arguments).map(|(input, name)| match input {
            FnArg::Typed(typed) => {
                let stars = layers(&typed.ty).filter(|ty| matches!(ty, Type::Reference(_)));
                let stars = stars.map(|_| quote!(*));
                quote!(&#(#stars)* #name)
            }
            FnArg::Receiver(_) => quote!(&#name),
        });
        quote! {
            let __bound = Self::#bound #turbofish(#(#lent),*);
            #runtime::admit(#runtime::countable(__bound, #scale), #budget)?;
            #runtime::Ok(Self::#metered #turbofish(#(#arguments),*))
        }
    }
}

/// A type, and each that is inside it behind references and parentheses.
fn layers(ty: &Type) -> impl Iterator<Item = &Type> {
    std::iter::successors(Some(ty), |ty| match ty {
        Type::Group(syn::TypeGroup { elem, .. })
        | Type::Paren(syn::TypeParen { elem, .. })
        | Type::Reference(syn::TypeReference { elem, .. }) => Some(elem),
        _ => None,
    })
}

/// The `T` of a type that is written `Vec<T>`, and not by an alias.
fn element_of_vec(written: &Type) -> Option<&syn::GenericArgument> {
    let Type::Path(written) = written else { return None };
    let last = written.path.segments.last().filter(|last| last.ident == "Vec")?;
    let syn::PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    arguments.args.first()
}
