//! `BOUND`, `bound` and `within`, for a function in any source language.

mod formulas;
mod measure;

pub use formulas::too_fine;
pub use measure::{DataLayout, Measures};

use super::tokens::{Runtime, format_ident, index, number, quote};
use crate::analysis::bound::{Bound, Bounds, ClosedForm, Quantity};
use crate::base::{Diagnostic, Rational, Span};
use crate::driver::Conclusion;
use crate::ir::TypeId;
use formulas::{Factor, Measured, factors_of, formula, scaled};
use proc_macro2::{Ident, TokenStream};
use std::collections::BTreeSet;

/// A function as Rust sees it.
pub struct Function<'a> {
    pub runtime: &'a Runtime,
    /// Where it is named.
    pub span: Span,
    pub visibility: &'a TokenStream,
    pub names: ItemNames,
    /// Each parameter of the analysed function, as `bound` has it: a reference, and its type.
    pub parameters: Vec<(Ident, TypeId)>,
    /// Those of `bound`.
    pub measured: Signature,
    /// Those of the function itself, which `within` has after its `budget`.
    pub called: Signature,
    pub result: &'a TokenStream,
    /// The calls that `within` makes.
    pub bound_call: TokenStream,
    pub metered_call: TokenStream,
    /// How many of the meter's units make a tick.
    pub scale: u64,
}

pub struct ItemNames {
    pub constant: Ident,
    pub bound: Ident,
    pub within: Ident,
    pub budget: Ident,
}

pub struct Signature {
    /// With their angle brackets.
    pub generics: TokenStream,
    pub parameters: TokenStream,
}

/// The associated items for `conclusion`: none if it has no bound.
pub fn items(
    function: &Function<'_>,
    conclusion: &Conclusion,
    measures: &mut Measures<'_>,
) -> Result<TokenStream, Diagnostic> {
    let Some(bounds) = &conclusion.bound else { return Ok(TokenStream::new()) };
    let Function { runtime, visibility, names, span, .. } = function;
    let constant = constant(runtime, visibility, &names.constant, bounds, *span)?;
    let (bound, within) = (bound_function(function, bounds, measures)?, within(function));
    Ok(quote!(#constant #bound #within))
}

/// The largest coefficient of the bound that has the smallest such, if there is a bound.
pub fn largest_coefficient(conclusion: &Conclusion) -> Option<Rational> {
    let largest = |bound: &Bound| bound.exact.terms.iter().map(|(_, c)| c.clone()).max();
    conclusion.all_bounds().map(|bound| largest(bound).unwrap_or_default()).min()
}

/// The first of `all`, and those of the others that could be written.
fn first_and_any(
    all: impl IntoIterator<Item = Result<TokenStream, Diagnostic>>,
) -> Result<Vec<TokenStream>, Diagnostic> {
    let mut all = all.into_iter();
    Ok(all.next().transpose()?.into_iter().chain(all.flatten()).collect())
}

/// `BOUND`, under the name `constant`.
pub fn constant(
    runtime: &Runtime,
    visibility: &TokenStream,
    constant: &Ident,
    bounds: &Bounds,
    span: Span,
) -> Result<TokenStream, Diagnostic> {
    let written = |closed| formula(closed, bounds.sizes(), span);
    let formulas = first_and_any(bounds.formulas().into_iter().map(written))?;
    let (library, text) = (runtime.public(), bounds.shown().closed.to_string());
    let sizes = bounds.sizes().iter().map(ToString::to_string);
    let docs = format!(" `{text}`");
    Ok(quote! {
        #[doc = #docs]
        #visibility const #constant: #library::Bound =
            #runtime::bound(#text, &[#(#sizes),*], &[#(#formulas),*]);
    })
}

/// A body for `bound` from the closed formulas alone: the least of those whose sizes can all be
/// measured. `size` gives a `u128` for a quantity, or for how far it is below zero.
pub fn least_formula(
    runtime: &Runtime,
    bounds: &Bounds,
    span: Span,
    size: &dyn Fn(&Quantity, bool) -> Option<TokenStream>,
) -> Option<TokenStream> {
    let formulas = bounds.distinct();
    let quantities: BTreeSet<_> = formulas.iter().flat_map(|closed| closed.quantities()).collect();
    let mut sizes = Vec::new();
    for quantity in quantities {
        let factors = factors_of(quantity).into_iter().zip([false, true]);
        sizes.extend(
            factors.filter_map(|(factor, is_below)| Some((factor, size(quantity, is_below)?))),
        );
    }
    let names: Vec<_> = (0..sizes.len()).map(|at| format_ident!("__size{}", at)).collect();
    let values = sizes.iter().zip(&names).map(|((factor, _), name)| (factor, quote!(#name)));
    let measured = Measured { runtime, span, values: values.collect() };
    let is_measured = |closed: &&ClosedForm| {
        closed
            .quantities()
            .into_iter()
            .flat_map(factors_of)
            .all(|own| measured.values.contains_key(&own))
    };
    let each =
        formulas.into_iter().filter(is_measured).flat_map(|closed| measured.operands(closed));
    let each = each.map(|operands| quote!(#runtime::fraction(#operands)));
    let least = each.reduce(|a, b| quote!(#runtime::Ord::min(#a, #b)))?;
    let sizes = sizes.iter().map(|(_, size)| size);
    Some(quote!(#(let #names = #sizes;)* #least))
}

fn bound_function(
    function: &Function<'_>,
    bounds: &Bounds,
    measures: &mut Measures<'_>,
) -> Result<TokenStream, Diagnostic> {
    let Function { runtime, visibility, measured: Signature { generics, parameters }, .. } =
        function;
    // All that the bounds need is measured together, in one pass over each argument.
    let arity = function.parameters.len();
    let (mut factors, mut ghosts) = (BTreeSet::<Factor>::new(), BTreeSet::<&ClosedForm>::new());
    for bound in bounds.all() {
        for factor in bound.exact.terms.iter().flat_map(|(product, _)| product) {
            match factor.0.checked_sub(arity) {
                Some(ghost) => ghosts.insert(&bound.ghosts[ghost]),
                None => factors.insert(factor.clone()),
            };
        }
    }
    factors.extend(ghosts.iter().flat_map(|ghost| ghost.quantities()).flat_map(factors_of));
    let singly: Vec<_> = factors.iter().map(std::slice::from_ref).collect();
    let (statements, values) = measures.arguments(&function.parameters, &singly);
    let measured =
        Measured { runtime, span: function.span, values: factors.iter().zip(values).collect() };

    let ghosts = Vec::from_iter(ghosts);
    let ghost_names = (0..ghosts.len()).map(ghost_name);
    let ghost_values = ghosts.iter().map(|ghost| measured.whole(ghost));
    let ghost_values = ghost_values.collect::<Result<Vec<_>, _>>()?;
    let each = bounds.all().iter().map(|bound| annotation(bound, arity, &ghosts, &measured));
    let least = first_and_any(each)?.into_iter().reduce(|a, b| quote!(#runtime::Ord::min(#a, #b)));
    let (library, name) = (runtime.public(), &function.names.bound);
    Ok(quote! {
        #[doc = " The most that a call with these arguments can cost."]
        #visibility fn #name #generics(#parameters) -> #library::Ticks {
            #statements
            #(let #ghost_names = #ghost_values;)*
            #least
        }
    })
}

fn ghost_name(position: usize) -> Ident {
    format_ident!("__ghost{}", position)
}

/// The value of a bound's annotation. `ghosts` are the values that have been given names.
fn annotation(
    bound: &Bound,
    arity: usize,
    ghosts: &[&ClosedForm],
    measured: &Measured<'_>,
) -> Result<TokenStream, Diagnostic> {
    let (runtime, terms) = (measured.runtime, &bound.exact.terms);
    let (numerators, denominator) = scaled(terms.iter().map(|(_, c)| c), measured.span)?;
    let value = |factor: &Factor| match factor.0.checked_sub(arity) {
        Some(ghost) => {
            let name = ghost_name(ghosts.partition_point(|&other| *other < bound.ghosts[ghost]));
            let chosen = index(factor.1.0.len());
            quote!(#runtime::binomial(#name, #chosen))
        }
        None => measured.values[factor].clone(),
    };
    let products = terms.iter().map(|(product, _)| {
        let factors = product.iter().map(value);
        quote!(#(#factors),*)
    });
    Ok(quote!(#runtime::polynomial(&[#((#numerators, &[#products])),*], #denominator)))
}

fn within(function: &Function<'_>) -> TokenStream {
    let Function { runtime, visibility, result, bound_call, metered_call, .. } = function;
    let Signature { generics, parameters } = &function.called;
    let ItemNames { within, budget, .. } = &function.names;
    let (library, scale) = (runtime.public(), number(function.scale));
    quote! {
        #[doc = " Calls the function if its bound on these arguments fits the budget, and otherwise does no work."]
        #[inline]
        #visibility fn #within #generics(#budget: #library::Ticks, #parameters)
            -> ::core::result::Result<(#result, #library::Cost), #library::OverBudget>
        {
            #runtime::admit(#runtime::countable(#bound_call, #scale), #budget)?;
            #runtime::Ok(#metered_call)
        }
    }
}
