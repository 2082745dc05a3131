//! Formulas, as the tables that the runtime evaluates.

use super::measure::BELOW_ZERO;
use crate::analysis::bound::{Affine, ClosedForm, Quantity, Size};
use crate::analysis::potential::Selection;
use crate::base::polynomial::Polynomial;
use crate::base::{Diagnostic, Rational, Span};
use crate::emit::tokens::{Runtime, index, number, quote};
use proc_macro2::{Literal, TokenStream};
use std::collections::BTreeMap;

/// A base polynomial on the parameter at a position.
pub type Factor = (usize, Selection);

pub fn too_fine(span: Span) -> Diagnostic {
    Diagnostic::error(span, "the costs have no common denominator that fits in 64 bits")
        .help("use fewer different fractions, or a coarser unit")
}

/// Whole numerators over one denominator. A numerator too large to hold saturates.
pub fn scaled<'c>(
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

/// The runtime's `Sum`, with each variable numbered by its position in `variables`.
fn sum<V: Ord + Clone>(
    polynomial: &Polynomial<V>,
    variables: &[&V],
    span: Span,
) -> Result<TokenStream, Diagnostic> {
    let position = |variable: &V| variables.iter().take_while(|own| **own != variable).count();
    let numbered = polynomial.substituted(|variable| Polynomial::variable(position(variable)));
    let terms = numbered.in_binomial_basis();
    let (numerators, denominator) = scaled(terms.iter().map(|(_, c)| c), span)?;
    let terms = terms.iter().zip(numerators).map(|((choices, coefficient), numerator)| {
        let is_subtracted = coefficient.is_negative();
        let variables = choices.iter().map(|&(variable, _)| index(variable));
        let chosen = choices.iter().map(|&(_, chosen)| index(chosen));
        quote!((#is_subtracted, #numerator, &[#((#variables, #chosen)),*]))
    });
    Ok(quote!((&[#(#terms),*], #denominator)))
}

/// The runtime's `Formula`, over values that are given for `sizes`.
pub fn formula(closed: &ClosedForm, sizes: &[Size], span: Span) -> Result<TokenStream, Diagnostic> {
    let mut variables = Vec::from_iter(sizes);
    let mut arguments = Vec::new();
    for size in closed.0.variables() {
        if let Size::Log(argument) = size {
            arguments.push(sum(&argument.0, &variables, span)?);
            variables.push(size);
        }
    }
    let own = sum(&closed.0, &variables, span)?;
    Ok(quote!((#own, &[#(#arguments),*])))
}

/// What to measure for the value of `quantity`: itself, less a second factor if it is signed.
pub fn factors_of(quantity: &Quantity) -> Vec<Factor> {
    let (own, mut opposite) = (&quantity.place, quantity.place.clone());
    opposite.steps.last_mut().into_iter().for_each(|step| step.choice = BELOW_ZERO);
    let places = [own].into_iter().chain(quantity.is_signed().then_some(&opposite));
    places.map(|place| (place.parameter, place.selection())).collect()
}

/// Arguments that have been measured.
pub struct Measured<'a> {
    pub runtime: &'a Runtime,
    pub span: Span,
    /// An expression of type `u128` for each factor.
    pub values: BTreeMap<&'a Factor, TokenStream>,
}

impl Measured<'_> {
    /// The value of a formula that is a whole number.
    pub fn whole(&self, closed: &ClosedForm) -> Result<TokenStream, Diagnostic> {
        let runtime = self.runtime;
        match closed.0.variables().pop_first() {
            Some(only) if *closed == ClosedForm::of(only.clone()) => self.size(only),
            _ => self.operands(closed).map(|operands| quote!(#runtime::whole(#operands))),
        }
    }

    fn size(&self, size: &Size) -> Result<TokenStream, Diagnostic> {
        let runtime = self.runtime;
        Ok(match size {
            Size::Count(quantity) => self.values[&factors_of(quantity)[0]].clone(),
            Size::Distance(affine) => self.distance(affine)?,
            Size::Log(argument) => {
                let operands = self.operands(argument)?;
                quote!(#runtime::logarithm(#operands))
            }
        })
    }

    /// A `Sum` and the values of its variables.
    pub fn operands(&self, closed: &ClosedForm) -> Result<TokenStream, Diagnostic> {
        let sizes = Vec::from_iter(closed.0.variables());
        let values = sizes.iter().map(|size| self.size(size)).collect::<Result<Vec<_>, _>>()?;
        let sum = sum(&closed.0, &sizes, self.span)?;
        Ok(quote!(#sum, &[#(#values),*]))
    }

    /// The runtime cuts every sum off at zero.
    fn distance(&self, affine: &Affine) -> Result<TokenStream, Diagnostic> {
        let unsigned = affine.substituted(|quantity| {
            let parts = factors_of(quantity).into_iter().map(Polynomial::variable);
            parts.reduce(|above, below| above.minus(&below)).unwrap_or_default()
        });
        let factors = Vec::from_iter(unsigned.variables());
        let values = factors.iter().map(|factor| &self.values[factor]);
        let (runtime, sum) = (self.runtime, sum(&unsigned, &factors, self.span)?);
        Ok(quote!(#runtime::whole(#sum, &[#(#values),*])))
    }
}
