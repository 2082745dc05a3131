//! Errors, such that code which rustc rejects gets rustc's error alone.

use super::functions;
use crate::driver::rust::{Finding, Message};
use crate::emit::host::compile_error;
use crate::emit::tokens::quote;
use crate::front::rust::items::{Crate, FunctionId};
use crate::front::rust::tree::{Callee, ExprKind};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote_spanned;
use std::collections::BTreeSet;

/// Puts into `item` the errors that a mistake in its Rust could explain, and gives the others.
pub fn report(view: &Crate, findings: &[Finding], item: &mut syn::Item) -> TokenStream {
    let mut deferred = BTreeSet::new();
    functions::each(view, findings, item, |finding, _, block| {
        if let Some(error) = error_of(view, finding)
            && !finding.is_malformed
            && has_gaps(view, finding.function)
        {
            deferred.insert(finding.function);
            block.stmts.insert(0, syn::Stmt::Item(syn::Item::Verbatim(unless_ill_typed(&error))));
        }
    });
    let others = findings.iter().filter(|finding| !deferred.contains(&finding.function));
    let errors = others.filter_map(|finding| error_of(view, finding));
    let errors = errors.map(|own| compile_error(&own.plain(), (own.span, own.span)));
    quote!(#(#errors;)*)
}

fn error_of(view: &Crate, finding: &Finding) -> Option<Message> {
    let mut error =
        finding.complaint.clone().filter(|own| own.is_error && !finding.is_secondary)?;
    let parameters = &view.signature(finding.function).parameters;
    error.notes.extend(parameters.iter().find_map(|ty| unimported(view, ty)).map(|name| {
        format!("`{name}` is out of view here; name it in `#[bounded(import(...))]` too")
    }));
    Some(error)
}

/// A type in `ty` that is out of view, though an import has one of that name.
fn unimported<'t>(view: &Crate, ty: &'t Ty) -> Option<&'t str> {
    match ty.head() {
        Head::Foreign(path) if view.has_imported_type(path.rsplit("::").next()?) => Some(path),
        _ => ty.arguments().iter().find_map(|part| unimported(view, part)),
    }
}

/// Whether a function has names or types that could not be followed, as a misspelt one cannot.
fn has_gaps(view: &Crate, function: FunctionId) -> bool {
    use ExprKind::{Call, Forget, Macro, Unseen};
    let is_gap = |kind: &ExprKind| {
        matches!(kind, Call(Callee::Outside { .. }, _) | Forget(_) | Macro(..) | Unseen(..))
    };
    view.body(function).is_some_and(|body| body.exprs.iter().any(|expr| is_gap(&expr.kind)))
}

/// A statement that is this error, unless rustc finds another in the same function. The type of
/// its `0` stays open to the end. It then becomes `i32`, which lacks the trait, or after an error,
/// a type that has every trait.
fn unless_ill_typed(error: &Message) -> TokenStream {
    let message = error.plain().replace('{', "{{").replace('}', "}}");
    let check = quote_spanned!(error.span=> Bounded::check(0));
    quote!({
        #[diagnostic::on_unimplemented(message = #message, label = "")]
        trait Bounded: ::core::marker::Sized {
            fn check(self) {}
        }
        #[diagnostic::do_not_recommend]
        impl Bounded for ::core::primitive::u8 {}
        #[diagnostic::do_not_recommend]
        impl Bounded for ::core::primitive::u16 {}
        #check;
    })
}

pub fn statement(error: &syn::Error) -> TokenStream {
    let error = compile_error(&error.to_string(), (error.span(), error.span()));
    quote!(#error;)
}

/// An item that syn cannot parse. rustc has nearly always said why, but might know newer syntax.
pub fn unreadable(item: TokenStream, error: &syn::Error) -> TokenStream {
    let message = format!("`#[bounded]` cannot read this: {error}");
    let (item, error) = (unmarked(item), compile_error(&message, (error.span(), error.span())));
    quote!(#item #error;)
}

/// `tokens`, less the attributes that the analysis reads.
fn unmarked(tokens: TokenStream) -> TokenStream {
    let mut kept = Vec::new();
    for token in tokens {
        match (token, kept.last()) {
            (TokenTree::Group(group), Some(TokenTree::Punct(hash)))
                if hash.as_char() == '#' && is_marker(&group) =>
            {
                kept.pop();
            }
            (TokenTree::Group(group), _) => {
                let mut copy = Group::new(group.delimiter(), unmarked(group.stream()));
                copy.set_span(group.span());
                kept.push(copy.into());
            }
            (token, _) => kept.push(token),
        }
    }
    kept.into_iter().collect()
}

fn is_marker(group: &Group) -> bool {
    let meta = syn::parse2::<syn::Meta>(group.stream());
    group.delimiter() == Delimiter::Bracket
        && meta.is_ok_and(|meta| crate::emit::metered::is_marker(meta.path()))
}
