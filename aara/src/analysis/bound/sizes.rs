//! The variables of a formula: what can be measured on arguments, distances, and logarithms.

use super::form::ClosedForm;
use super::places::Place;
use crate::base::Rational;
use crate::base::polynomial::{Polynomial, Powers};
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// A whole number that can be read off a call's arguments. Two are the same if their places are.
#[derive(Clone, Debug)]
pub struct Quantity(Arc<Measured>);

#[derive(Debug)]
pub struct Measured {
    /// With lengths folded.
    pub place: Place,
    pub kind: Kind,
    pub name: String,
    /// The degree of its index: how many levels of nested data it goes through.
    pub depth: usize,
    /// The places that always count at least as much.
    pub enclosing: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A length, or the total count of a constructor.
    Data,
    /// The value of a `nat`, or the total of several.
    Natural,
    /// The value of an `int`. It alone can be negative, so it is a size only inside a distance.
    Integer,
    /// `N`, the total of all data. Only an order of growth mentions it.
    Total,
}

impl Quantity {
    pub fn new(measured: Measured) -> Self {
        Self(Arc::new(measured))
    }

    /// One that is known by its name alone, and ordered as if it were parameter `position`.
    pub fn opaque(position: usize, name: String, kind: Kind) -> Self {
        let place = Place::of(position);
        Self::new(Measured { place, kind, name, depth: 1, enclosing: Vec::new() })
    }

    pub fn total() -> Self {
        Self::opaque(usize::MAX, "N".to_owned(), Kind::Total)
    }

    pub fn is_signed(&self) -> bool {
        self.kind == Kind::Integer
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Natural | Kind::Integer)
    }
}

impl std::ops::Deref for Quantity {
    type Target = Measured;

    fn deref(&self) -> &Measured {
        &self.0
    }
}

impl Ord for Quantity {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { self.place.cmp(&other.place) }
    }
}

impl PartialOrd for Quantity {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Quantity {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Quantity {}

/// A polynomial of degree 1 at most.
pub type Affine = Polynomial<Quantity>;

/// A whole number, never negative.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    Count(Quantity),
    /// `max(0, e)`, where `e` has whole coefficients and can take either sign.
    Distance(Arc<Affine>),
    /// The number of binary digits of a formula's whole part. The formula has no logarithm itself.
    Log(Arc<ClosedForm>),
}

impl Size {
    pub fn is_log(&self) -> bool {
        matches!(self, Self::Log(_))
    }

    /// The quantities that it is made from, in order.
    pub fn quantities(&self) -> Vec<&Quantity> {
        match self {
            Self::Count(quantity) => vec![quantity],
            Self::Distance(affine) => affine.variables().into_iter().collect(),
            Self::Log(argument) => argument.quantities().into_iter().collect(),
        }
    }

    /// Those that can make it large: all but the unsigned ones that are subtracted.
    pub fn raised_by(&self) -> Vec<&Quantity> {
        match self {
            Self::Count(quantity) => vec![quantity],
            Self::Distance(affine) => slopes(affine)
                .filter(|(quantity, slope)| quantity.is_signed() || slope.is_positive())
                .map(|(quantity, _)| quantity)
                .collect(),
            Self::Log(argument) => {
                argument.0.variables().into_iter().flat_map(Self::raised_by).collect()
            }
        }
    }

    /// Whether the value of a number can make it large.
    pub fn is_numeric(&self) -> bool {
        self.raised_by().into_iter().any(Quantity::is_number)
    }

    /// The degree of the index that stands for it. A ghost is one `nat`.
    pub fn depth(&self) -> usize {
        if let Self::Count(quantity) = self { quantity.depth } else { 1 }
    }

    /// The expression that it cuts off at zero, unless it is a logarithm.
    pub fn affine(&self) -> Option<Affine> {
        match self {
            Self::Count(quantity) => Some(Affine::variable(quantity.clone())),
            Self::Distance(affine) => Some(Affine::clone(affine)),
            Self::Log(_) => None,
        }
    }

    /// Its value, given that of each quantity.
    pub fn evaluate(&self, value: &dyn Fn(&Quantity) -> Rational) -> Rational {
        match self {
            Self::Count(quantity) => value(quantity),
            Self::Distance(affine) => affine.evaluate_with(value).max(Rational::ZERO),
            Self::Log(argument) => digits(&argument.evaluate(&|size| size.evaluate(value))),
        }
    }
}

/// The terms of an affine expression, less its constant.
pub fn slopes(affine: &Affine) -> impl Iterator<Item = (&Quantity, &Rational)> + Clone {
    affine.terms().filter_map(|(powers, slope)| Some((&powers.first()?.0, slope)))
}

/// The number of binary digits in the whole part of `value`; 0 if that is not positive.
pub fn digits(value: &Rational) -> Rational {
    let powers = std::iter::successors(Some(Rational::ONE), |power| Some(power + power));
    powers.take_while(|power| power <= value).count().into()
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(quantity) => f.write_str(&quantity.name),
            Self::Log(argument) => write!(f, "log({argument})"),
            Self::Distance(affine) => {
                // `hi - lo + 1`, but `100 - n`.
                let rises = slopes(affine).any(|(_, slope)| slope.is_positive());
                let rank = |powers: &Powers<Quantity>, coefficient: &Rational| {
                    (rises && powers.is_empty(), coefficient.is_negative(), powers.is_empty())
                };
                write!(f, "max(0, {})", affine.display_by(rank, |quantity| quantity.name.clone()))
            }
        }
    }
}
