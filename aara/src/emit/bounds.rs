//! `BOUND`, `bound` and `within`, for a function in any source language.

mod measure;

pub use measure::{DataLayout, Measures};

use super::tokens::{Runtime, index, number, quote};
use crate::analysis::bound::{Bound, ClosedForm};
use crate::base::polynomial::Polynomial;
use crate::base::{Diagnostic, Rational, Span};
use crate::driver::Conclusion;
use crate::ir::TypeId;
use proc_macro2::{Ident, Literal, TokenStream};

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
    let Some(bound) = evaluated(conclusion) else { return Ok(TokenStream::new()) };
    let constant = constant(function, &bound.closed)?;
    let (bound, within) = (bound_function(function, bound, measures)?, within(function));
    Ok(quote!(#constant #bound #within))
}

/// The largest coefficient of what `bound` evaluates, if there is a bound.
pub fn largest_coefficient(conclusion: &Conclusion) -> Option<Rational> {
    let terms = evaluated(conclusion)?.exact.terms.iter();
    Some(terms.map(|(_, coefficient)| coefficient.clone()).max().unwrap_or_default())
}

fn evaluated(conclusion: &Conclusion) -> Option<&Bound> {
    conclusion.all_bounds().find(|bound| bound.is_plain())
}

pub fn too_fine(span: Span) -> Diagnostic {
    Diagnostic::error(span, "the costs have no common denominator that fits in 64 bits")
        .help("use fewer different fractions, or a coarser unit")
}

fn constant(function: &Function<'_>, closed: &ClosedForm) -> Result<TokenStream, Diagnostic> {
    let Function { runtime, visibility, names: ItemNames { constant, .. }, .. } = function;
    let sizes = closed.sizes();
    let position = |size: &_| sizes.iter().take_while(|own| *own != size).count();
    let terms =
        closed.0.substituted(|size| Polynomial::variable(position(size))).in_binomial_basis();
    let (numerators, denominator) = scaled(terms.iter().map(|(_, c)| c), function.span)?;
    let terms = terms.iter().zip(numerators).map(|((choices, coefficient), numerator)| {
        let is_subtracted = coefficient.is_negative();
        let sizes = choices.iter().map(|&(size, _)| index(size));
        let chosen = choices.iter().map(|&(_, chosen)| index(chosen));
        quote!((#is_subtracted, #numerator, &[#((#sizes, #chosen)),*]))
    });
    let (library, text) = (runtime.public(), closed.to_string());
    let sizes = sizes.iter().map(ToString::to_string);
    let docs = format!(" `{text}`");
    Ok(quote! {
        #[doc = #docs]
        #visibility const #constant: #library::Bound =
            #runtime::bound(#text, &[#(#sizes),*], &[#(#terms),*], #denominator);
    })
}

fn bound_function(
    function: &Function<'_>,
    bound: &Bound,
    measures: &mut Measures<'_>,
) -> Result<TokenStream, Diagnostic> {
    let Function { runtime, visibility, measured: Signature { generics, parameters }, .. } =
        function;
    let terms = &bound.exact.terms;
    let (numerators, denominator) = scaled(terms.iter().map(|(_, c)| c), function.span)?;
    let products: Vec<_> = terms.iter().map(|(factors, _)| &factors[..]).collect();
    let (statements, products) = measures.arguments(&function.parameters, &products);
    let (library, name) = (runtime.public(), &function.names.bound);
    Ok(quote! {
        #[doc = " The most that a call with these arguments can cost."]
        #visibility fn #name #generics(#parameters) -> #library::Ticks {
            #statements
            #runtime::polynomial(&[#((#numerators, &[#products])),*], #denominator)
        }
    })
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

/// Whole numerators over one denominator. A numerator too large to hold saturates.
fn scaled<'c>(
    coefficients: impl Iterator<Item = &'c Rational> + Clone,
    span: Span,
) -> Result<(Vec<Literal>, Literal), Diagnostic> {
    let denominator = Rational::common_denominator(coefficients.clone());
    let whole = |value: &Rational| number(value.to_u128().unwrap_or(u128::MAX));
    if denominator > u64::MAX.into() {
        return Err(too_fine(span));
    }
    Ok((coefficients.map(|c| whole(&(&c.abs() * &denominator))).collect(), whole(&denominator)))
}
