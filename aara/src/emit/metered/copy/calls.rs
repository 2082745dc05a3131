//! Calls of functions in view, which go to their copies, and of those out of view.

use super::arguments::{dereference, operands};
use super::{Copier, without_attributes};
use crate::emit::metered::functions::Home;
use crate::emit::tokens::quote;
use crate::front::rust::items::{Function, FunctionId, name_of};
use crate::front::rust::tree::{Callee, ExprId, ExprKind};
use crate::front::rust::types::Ty;
use crate::front::rust::typing::bare;
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::Expr;

impl Copier<'_> {
    pub(super) fn call(&mut self, call: &Expr, id: ExprId) -> Option<TokenStream> {
        let ExprKind::Call(callee, _) = &self.body[id].kind else { return None };
        let Callee::Function(function, generics) = callee else { return self.outside(call) };
        if self.writer.view.function(*function).operation().is_some() {
            return self.operation(call, id);
        }
        self.in_view(call, *function, generics).or_else(|| self.outside(call))
    }

    fn outside(&self, call: &Expr) -> Option<TokenStream> {
        let call = without_attributes(call);
        (!self.is_charged).then(|| quote!(__meter.called(#call)))
    }

    /// `base[index]`, by a call of `index`. The syntax stays where it can, as only rustc knows
    /// whether it means `index_mut`.
    pub(super) fn index(&mut self, indexed: &mut Expr, call: ExprId) -> Option<TokenStream> {
        let ExprKind::Call(Callee::Function(function, _), ref operands) = self.body[call].kind
        else {
            return None;
        };
        let is_in_temporary = self.root(self.written(operands[0])).is_none();
        match (self.writer.view.function(function).operation(), &mut *indexed) {
            (None, Expr::Index(syn::ExprIndex { index, .. })) => {
                **index = Expr::Verbatim(quote!(__meter.called(#index)));
                None
            }
            // As an argument, that would not live as long as a borrow of the element.
            (Some(operation), Expr::Index(syn::ExprIndex { index, .. }))
                if operation.cost.is_some() && is_in_temporary =>
            {
                **index = Expr::Verbatim(quote!(__meter.stepped(#index)));
                None
            }
            (Some(operation), _) if operation.cost.is_some() => {
                let element = Expr::Verbatim(self.operation(indexed, call)?);
                let element = dereference(element, Span::mixed_site());
                Some(quote!((#element)))
            }
            _ => None,
        }
    }

    fn in_view(&mut self, call: &Expr, id: FunctionId, generics: &[Ty]) -> Option<TokenStream> {
        let (view, function) = (self.writer.view, self.writer.view.function(id));
        let (home, is_by_trait) = (self.writer.home(id)?, names_trait(call, &function));
        if let Home::Trait(_) = home {
            // A default method may be overridden by whatever type this turns out to be.
            let signature = view.signature(id);
            let owner = signature.owner.as_ref()?.substitute(&signature.generics, generics);
            if function.is_in_trait_declaration() && owner.peeled().is_opaque() {
                return None;
            }
            if view.imported_from(function.module).is_none() {
                self.trait_methods.insert(id);
            } else if !self.writer.has_inherent_copy(id) || is_by_trait {
                return None;
            }
        }
        let (name, arguments) = (self.writer.copy_name(id), operands(call));
        if let Expr::Call(call) = call {
            let Expr::Path(path) = bare(&call.func) else { return None };
            let path = path_of_copy(path.clone(), is_by_trait, &home, name)?;
            let arguments = quote!(#(#arguments,)* __meter);
            return Some(quote_spanned!(call.paren_token.span=> #path(#arguments)));
        }
        let (receiver, others) = arguments.split_first()?;
        let mut args: syn::punctuated::Punctuated<_, _> = others.iter().copied().cloned().collect();
        args.push(Expr::Verbatim(quote!(__meter)));
        let copied = syn::ExprMethodCall {
            attrs: Vec::new(),
            receiver: Box::new((*receiver).clone()),
            dot_token: Default::default(),
            method: name,
            turbofish: if let Expr::MethodCall(call) = call {
                call.turbofish.clone()
            } else {
                None
            },
            paren_token: Default::default(),
            args,
        };
        Some(quote!((#copied)))
    }
}

/// Whether it is written `Trait::method(..)`.
fn names_trait(call: &Expr, function: &Function) -> bool {
    let Expr::Call(call) = call else { return false };
    let Expr::Path(syn::ExprPath { qself: None, path, .. }) = bare(&call.func) else {
        return false;
    };
    path.segments.iter().nth_back(1).map(|own| name_of(&own.ident)) == function.trait_name()
}

/// `f::<T>` becomes `f::copy::<T>`, and `Type::m` becomes `Type::copy`. If the path leads to anything
/// but the function that was analysed, there is no such item, and the build fails.
fn path_of_copy(
    mut written: syn::ExprPath,
    is_by_trait: bool,
    home: &Home,
    name: syn::Ident,
) -> Option<TokenStream> {
    let last = written.path.segments.pop()?.into_value();
    let (ident, arguments, way) = (&last.ident, &last.arguments, &written.path);
    Some(match (&written.qself, home) {
        (Some(syn::QSelf { ty, .. }), _) => quote!(<#ty>::#name #arguments),
        (None, Home::Holder) => quote!(#way #ident::#name #arguments),
        (None, Home::Trait(_)) if is_by_trait => {
            quote!(<_>::#name #arguments)
        }
        (None, _) => quote!(#way #name #arguments),
    })
}
