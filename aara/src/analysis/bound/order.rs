//! Orders of growth. `O(f)` covers whatever is at most a constant times `f` with 1 added to each
//! of its sizes, at all sizes: so `O(|a|*|b|)` covers `|a|`, but not `|a|*log(|a|)`.

use super::form::{ClosedForm, Growth};
use super::sizes::{Affine, Kind, Quantity, Size, slopes};
use crate::base::Rational;
use crate::base::polynomial::{Polynomial, Powers, factors, merged};
use std::collections::BTreeSet;
use std::fmt;

/// `O` of a formula's terms. Their coefficients mean nothing.
#[derive(Clone, Debug)]
pub struct Order {
    terms: Vec<Powers<Size>>,
}

impl Order {
    /// The order of the terms that are added. It is that of the formula if that was inferred, or
    /// if nothing is subtracted.
    pub fn of(formula: &ClosedForm) -> Self {
        Self { terms: formula.added_terms().cloned().collect() }
    }

    pub fn terms(&self) -> &[Powers<Size>] {
        &self.terms
    }

    pub fn covers(&self, formula: &ClosedForm) -> bool {
        formula.added_terms().all(|term| self.covers_term(term))
    }

    fn covers_term(&self, term: &Powers<Size>) -> bool {
        // Each factor is at most a sum, and each product of summands must be covered.
        let term = Polynomial::term(term.clone(), Rational::ONE);
        let expanded = term.substituted(|size| self.summands(size));
        expanded.terms().all(|(product, _)| self.covers_product(product))
    }

    /// A sum of the order of `size` or above: of sizes that this order mentions where that can be,
    /// or of the logarithms of single such sizes.
    fn summands(&self, size: &Size) -> Polynomial<Size> {
        let mentioned = || self.terms.iter().flatten().flat_map(|(own, _)| bases(own));
        let parts: Vec<Size> = match size {
            Size::Distance(affine) if !mentioned().any(|own| is_below(size, &own)) => {
                slopes(affine)
                    .filter_map(|(quantity, slope)| rising_part(quantity, slope))
                    .collect()
            }
            Size::Log(argument) => {
                let sums: Vec<_> =
                    argument.sizes().iter().map(|size| self.summands(size)).collect();
                sums.iter().flat_map(Polynomial::variables).map(log_of).collect()
            }
            _ => return Polynomial::variable(size.clone()),
        };
        let mut sum = Polynomial::constant(Rational::ONE);
        parts.into_iter().for_each(|part| sum.add_term(vec![(part, 1)], &Rational::ONE));
        sum
    }

    fn covers_product(&self, product: &Powers<Size>) -> bool {
        let fits = |product: &Powers<Size>| self.terms.iter().any(|own| divides(product, own));
        // A product is at most what it would be if all its sizes were the largest of them.
        let all_as = |base: Size| {
            let Growth { degree, logs } = Growth::of(product);
            merged([(log_of(&base), logs), (base, degree)].into_iter().filter(|(_, k)| *k > 0))
        };
        let mut sizes = product.iter().flat_map(|(size, _)| bases(size));
        product.is_empty() || fits(product) || sizes.all(|base| fits(&all_as(base)))
    }
}

/// The size itself, or those in a logarithm.
fn bases(size: &Size) -> Vec<Size> {
    if let Size::Log(argument) = size { argument.sizes() } else { vec![size.clone()] }
}

fn log_of(size: &Size) -> Size {
    Size::Log(ClosedForm::of(size.clone()).into())
}

/// `max(0, slope * quantity)` up to a factor, unless that is always zero.
fn rising_part(quantity: &Quantity, slope: &Rational) -> Option<Size> {
    let sign = if slope.is_positive() { Rational::ONE } else { Rational::MINUS_ONE };
    ClosedForm::distance(&Affine::term(vec![(quantity.clone(), 1)], sign)).sizes().pop()
}

/// Whether each factor of `product` can be given a factor of `term` that is at least of its order.
fn divides(product: &Powers<Size>, term: &Powers<Size>) -> bool {
    // The exponents of `term` that are left, for each way to give out factors so far.
    let mut ways = BTreeSet::from([term.iter().map(|(_, k)| *k).collect::<Vec<_>>()]);
    // Logarithms are ordered last. One size that is still left then outgrows any number of them.
    for factor in factors(product) {
        let fitting = |&slot: &usize| {
            let own = &term[slot].0;
            (factor.is_log() || !own.is_log())
                && bases(factor).iter().all(|base| bases(own).iter().any(|b| is_below(base, b)))
        };
        let slots: Vec<usize> = (0..term.len()).filter(fitting).collect();
        let give = |left: &Vec<usize>, slot: usize| {
            let mut left = left.clone();
            let is_used_up = factor.is_log() == term[slot].0.is_log();
            (left[slot] > 0).then(|| {
                left[slot] -= usize::from(is_used_up);
                left
            })
        };
        ways = ways.iter().flat_map(|left| slots.iter().filter_map(|&s| give(left, s))).collect();
    }
    !ways.is_empty()
}

/// Whether `size` is at most a constant times `1 + other`. Neither is a logarithm.
fn is_below(size: &Size, other: &Size) -> bool {
    if let (Size::Count(own), Size::Count(other)) = (size, other) {
        return own == other
            || own.enclosing.contains(&other.place)
            || (own.kind, other.kind) == (Kind::Data, Kind::Total);
    }
    let (Some(own), Some(other)) = (size.affine(), other.affine()) else { return false };
    // Some multiple of `other` must exceed `own` by unsigned quantities and a constant only.
    let is_enough = |scale: Rational| {
        slopes(&other.scaled(&scale).minus(&own))
            .all(|(quantity, slope)| !quantity.is_signed() && slope.is_positive())
    };
    let ratio = |(quantity, slope): (&Quantity, &Rational)| {
        &own.coefficient(&[(quantity.clone(), 1)]) / slope
    };
    slopes(&other).map(ratio).filter(Rational::is_positive).any(is_enough)
}

impl ClosedForm {
    /// Its order of growth in as few terms as possible.
    pub fn order(&self) -> Order {
        let simple = self.0.substituted(simplified);
        let mut terms = Order::of(&Self(simple)).terms;
        terms.sort_by_key(Growth::of);
        let mut kept = Order { terms: Vec::new() };
        while let Some(term) = terms.pop() {
            if !kept.terms.iter().chain(&terms).any(|other| divides(&term, other)) {
                kept.terms.push(term);
            }
        }
        kept
    }
}

/// `size` without the constants that an order of growth ignores.
fn simplified(size: &Size) -> Polynomial<Size> {
    match size {
        Size::Count(_) => Polynomial::variable(size.clone()),
        Size::Distance(affine) => {
            let unshifted = ClosedForm::distance(&affine.shifted(&-&affine.coefficient(&[])));
            unshifted.0.shifted(&Rational::ONE)
        }
        Size::Log(argument) => {
            let mut sum = Polynomial::default();
            for base in ClosedForm(argument.0.substituted(simplified)).sizes() {
                sum.add_term(vec![(base, 1)], &Rational::ONE);
            }
            ClosedForm::log(ClosedForm(sum)).0.shifted(&Rational::ONE)
        }
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sum = Polynomial::default();
        self.terms.iter().for_each(|term| sum.add_term(term.clone(), &Rational::ONE));
        if sum.is_zero() { f.write_str("O(1)") } else { write!(f, "O({})", ClosedForm(sum)) }
    }
}
