//! Formulas in sizes: what a bound is shown as, and what a contract declares.

use super::sizes::{Affine, Quantity, Size, digits, slopes};
use crate::base::Rational;
use crate::base::polynomial::{Polynomial, Powers, factors};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClosedForm(pub Polynomial<Size>);

/// How fast a formula grows when all sizes grow alike. Slower is less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Growth {
    pub degree: usize,
    pub logs: usize,
}

impl Growth {
    pub fn of(term: &Powers<Size>) -> Self {
        let logs = factors(term).filter(|size| size.is_log()).count();
        Self { degree: factors(term).count() - logs, logs }
    }
}

/// A distance whose constant is no larger than this is shown without it.
const SMALL_OFFSET: u128 = 64;

impl ClosedForm {
    pub fn constant(value: Rational) -> Self {
        Self(Polynomial::constant(value))
    }

    pub fn of(size: Size) -> Self {
        Self(Polynomial::variable(size))
    }

    /// `max(0, affine)`, as a plain sum if its sign is evident.
    pub fn distance(affine: &Affine) -> Self {
        let is_unsigned = !slopes(affine).any(|(quantity, _)| quantity.is_signed());
        let coefficients = affine.terms().map(|(_, coefficient)| coefficient);
        if is_unsigned && coefficients.clone().all(Rational::is_negative) {
            return Self::default();
        }
        if is_unsigned && coefficients.clone().all(Rational::is_positive) {
            return Self(affine.substituted(|quantity| Self::of(Size::Count(quantity.clone())).0));
        }
        let scale = Rational::common_denominator(coefficients);
        let whole = Size::Distance(Arc::new(affine.scaled(&scale)));
        Self(Polynomial::term(vec![(whole, 1)], &Rational::ONE / &scale))
    }

    pub fn log(argument: Self) -> Self {
        match argument.0.as_constant() {
            Some(value) => Self::constant(digits(&value)),
            None => Self::of(Size::Log(Arc::new(argument))),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// The products that have a positive coefficient.
    pub fn added_terms(&self) -> impl Iterator<Item = &Powers<Size>> + Clone {
        self.0.terms().filter(|(_, coefficient)| coefficient.is_positive()).map(|(term, _)| term)
    }

    pub fn growth(&self) -> Growth {
        self.added_terms().map(Growth::of).max().unwrap_or_default()
    }

    /// A logarithm adds nothing to it.
    pub fn degree(&self) -> usize {
        self.growth().degree
    }

    /// What a value must be given for, in the order of the parameters. Logarithms follow from these.
    pub fn sizes(&self) -> Vec<Size> {
        let within = |size: &Size| match size {
            Size::Log(argument) => argument.sizes(),
            _ => vec![size.clone()],
        };
        let distinct: BTreeSet<Size> = self.0.variables().into_iter().flat_map(within).collect();
        let mut sizes = Vec::from_iter(distinct);
        sizes.sort_by_key(|size| size.quantities().first().map(|first| first.place.parameter));
        sizes
    }

    pub fn quantities(&self) -> BTreeSet<&Quantity> {
        self.0.variables().into_iter().flat_map(Size::quantities).collect()
    }

    /// Whether it has neither a distance nor a logarithm.
    pub fn is_in_counts(&self) -> bool {
        self.0.variables().into_iter().all(|size| matches!(size, Size::Count(_)))
    }

    /// Its value, given that of each of its [`Self::sizes`].
    pub fn evaluate(&self, value: &dyn Fn(&Size) -> Rational) -> Rational {
        self.0.evaluate_with(|size| match size {
            Size::Log(argument) => digits(&argument.evaluate(value)),
            _ => value(size),
        })
    }

    /// A key by which the formula that is best for large inputs comes first. Of two that grow
    /// alike, one in lengths says more than one in numbers, which a few bytes can make huge.
    pub fn at_scale(&self) -> (Growth, bool, Rational) {
        let is_numeric = self.0.variables().into_iter().any(Size::is_numeric);
        (self.growth(), is_numeric, self.evaluate(&|_| 1_000_000.into()))
    }

    /// A formula no lower, without small constants in its distances: `|a|` and `max(0, n)` are
    /// easier to read and to give a value for than `max(0, |a| - 1)` and `max(0, n + 1)`.
    /// The formula must never fall as one of its variables grows, which holds of all that are inferred.
    pub fn tidied(&self) -> Self {
        let mut tidy = self.0.clone();
        for size in self.0.variables() {
            let replacement = match size {
                Size::Count(_) => None,
                Size::Distance(affine) => without_offset(affine, size, &tidy),
                Size::Log(argument) => Some(Self::log(argument.tidied()).0),
            };
            if let Some(replacement) = replacement {
                tidy = replaced(&tidy, size, &replacement);
            }
        }
        Self(tidy)
    }
}

fn replaced(formula: &Polynomial<Size>, size: &Size, new: &Polynomial<Size>) -> Polynomial<Size> {
    formula.substituted(|v| if v == size { new.clone() } else { Polynomial::variable(v.clone()) })
}

/// What can stand for `size`, which is `max(0, affine)`, without lowering `formula`.
fn without_offset(
    affine: &Affine,
    size: &Size,
    formula: &Polynomial<Size>,
) -> Option<Polynomial<Size>> {
    let offset = affine.coefficient(&[]);
    let width = offset.abs().to_u128().filter(|width| (1..=SMALL_OFFSET).contains(width))?;
    slopes(affine).find(|(_, slope)| slope.is_positive())?;
    let plain = ClosedForm::distance(&affine.shifted(&-&offset)).0;
    // With a negative offset, `plain + offset` is exact except where it is below zero. That does
    // no harm to `C(d, 2) + d`, but it does to `d`.
    let at = |value: i64| replaced(formula, size, &Polynomial::constant(value.into()));
    let is_harmless = |below: u128| at(-(below as i64)).minus(&at(0)).is_sum_of_binomials();
    let keeps_offset = offset.is_positive() || (1..=width).all(is_harmless);
    Some(if keeps_offset { plain.shifted(&offset) } else { plain })
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.display_by(|term, _| Reverse(Growth::of(term)), Size::to_string))
    }
}
