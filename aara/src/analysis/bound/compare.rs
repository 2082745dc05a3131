//! Proves that one formula is at most another, on all arguments.
//!
//! Each distance is either zero or its expression. In each such case the difference of the formulas
//! is a polynomial, and must be a sum of products of what is known not to be negative there. That
//! is Handelman's certificate, and a linear program finds it. A logarithm is a variable with facts
//! of its own.

use super::form::ClosedForm;
use super::sizes::{Affine, Kind, Quantity, Size, digits, slopes};
use crate::analysis::lp::{Linear, minimise};
use crate::base::Rational;
use crate::base::budget::{Budget, Exhausted};
use crate::base::limits::WORK;
use crate::base::polynomial::{Polynomial, Powers};
use std::collections::{BTreeMap, BTreeSet};

/// A polynomial that is at least zero, or is to be shown to be. In one, a `Count` may be signed.
type Fact = Polynomial<Size>;

/// One logarithm is shown to exceed another by at most this.
const MOST_DOUBLINGS: usize = 6;

/// What it costs to set up one case, or one comparison of logarithms.
const WORK_OF_TRIAL: usize = 100;

/// Whether `low <= high` holds term by term, with each size taken as a variable of its own.
pub fn is_evidently_at_most(low: &ClosedForm, high: &ClosedForm) -> bool {
    high.0.minus(&low.0).is_sum_of_binomials()
}

/// Whether `low <= high` could be proved.
pub fn is_at_most(low: &ClosedForm, high: &ClosedForm) -> bool {
    let mut prover = Prover { budget: Budget { left: WORK.most / 10 } };
    prover.proves(&high.0.minus(&low.0))
}

struct Prover {
    budget: Budget,
}

/// What is known in one case.
#[derive(Clone, Default)]
struct Known {
    /// These are whole numbers, so their binomials are not negative either.
    whole: Vec<Fact>,
    others: Vec<Fact>,
}

impl Known {
    fn all(&self) -> impl Iterator<Item = &Fact> {
        self.whole.iter().chain(&self.others)
    }
}

impl Prover {
    fn proves(&mut self, goal: &Fact) -> bool {
        if goal.is_sum_of_binomials() {
            return true;
        }
        let mut known = Known::default();
        let variables = goal.variables().into_iter();
        let logs: Vec<&Size> = variables.filter(|size| size.is_log()).collect();
        logs.iter().all(|log| self.describe(log, &logs, &mut known).is_ok())
            && self.by_cases(goal, &known)
    }

    /// Adds what is known of a logarithm, and of how it compares with the others.
    fn describe(&mut self, log: &Size, logs: &[&Size], known: &mut Known) -> Result<(), Exhausted> {
        let Size::Log(argument) = log else { return Ok(()) };
        let own = Fact::variable(log.clone());
        if argument.0.is_sum_of_binomials() {
            known.others.push(argument.0.minus(&own));
            known.whole.extend(ceiling(argument).map(|most| Fact::constant(most).minus(&own)));
        }
        if is_natural(argument) {
            // It is at least 1 unless its argument is 0.
            known.others.push(argument.0.times(&own.shifted(&Rational::MINUS_ONE)));
        }
        let others: Vec<(Fact, &ClosedForm)> = (logs.iter().filter(|other| **other != log))
            .filter_map(|&other| match other {
                Size::Log(larger) => Some((Fact::variable(other.clone()), &**larger)),
                _ => None,
            })
            .collect();
        for (position, (other, larger)) in others.iter().enumerate() {
            if let Some(extra) = self.doublings(argument, larger) {
                known.whole.push(other.shifted(&extra.into()).minus(&own));
            }
            // A product has no more digits than its factors together.
            for (second, factor) in &others[position..] {
                self.budget.spend(WORK_OF_TRIAL)?;
                if is_natural(larger)
                    && is_natural(factor)
                    && self.proves(&larger.0.times(&factor.0).minus(&argument.0))
                {
                    let mut sum = other.minus(&own);
                    sum.add_scaled(second, &Rational::ONE);
                    known.whole.push(sum);
                }
            }
        }
        Ok(())
    }

    /// The least `k` found with `log(low) <= log(high) + k`.
    fn doublings(&mut self, low: &ClosedForm, high: &ClosedForm) -> Option<usize> {
        (0..=MOST_DOUBLINGS).find(|&k| {
            // Appending `k` binary digits to a whole number gives at most this.
            let appended = if is_natural(high) { (1_u64 << k) - 1 } else { 0 };
            let most = high.0.scaled(&(1_u64 << k).into()).shifted(&appended.into());
            self.proves(&most.minus(&low.0))
        })
    }

    fn by_cases(&mut self, goal: &Fact, known: &Known) -> bool {
        let variables = goal.variables().into_iter().chain(known.all().flat_map(Fact::variables));
        let mut distances = variables.filter_map(|size| match size {
            Size::Distance(affine) => Some((size, in_counts(affine))),
            _ => None,
        });
        let Some((distance, expression)) = distances.next() else {
            return self.follows(goal, known);
        };
        let positive = (expression.clone(), expression.shifted(&Rational::MINUS_ONE));
        let zero = (Fact::default(), expression.scaled(&Rational::MINUS_ONE));
        [positive, zero].into_iter().all(|(value, condition)| {
            let settle = |fact: &Fact| {
                fact.substituted(|size| {
                    if size == distance { value.clone() } else { Fact::variable(size.clone()) }
                })
            };
            let case = Known {
                whole: known.whole.iter().map(settle).chain([condition]).collect(),
                others: known.others.iter().map(settle).collect(),
            };
            self.budget.spend(WORK_OF_TRIAL).is_ok()
                && (self.is_impossible(&case) || self.by_cases(&settle(goal), &case))
        })
    }

    fn is_impossible(&mut self, known: &Known) -> bool {
        self.combines(&Fact::constant(Rational::MINUS_ONE), known, 1)
    }

    fn follows(&mut self, goal: &Fact, known: &Known) -> bool {
        self.combines(goal, known, goal.degree().max(1))
    }

    /// Whether `goal` is a sum of products of known facts, none above this degree.
    fn combines(&mut self, goal: &Fact, known: &Known, degree: usize) -> bool {
        let Some(products) = self.products(goal, known, degree) else { return false };
        // What is left of each term of the goal. Unknown 0 is the constant 1.
        let mut margins: BTreeMap<&Powers<Size>, Linear> =
            goal.terms().map(|(term, amount)| (term, Linear::constant(amount.clone()))).collect();
        for (unknown, product) in (1..).zip(&products) {
            for (term, amount) in product.terms() {
                margins.entry(term).or_default().add_term(unknown, -amount);
            }
        }
        let mut rows = Vec::new();
        for (term, margin) in margins {
            if term.iter().any(|(size, exponent)| is_signed(size) && exponent % 2 == 1) {
                rows.push(margin.scaled(&Rational::MINUS_ONE));
            }
            rows.push(margin);
        }
        minimise(&rows, 1 + products.len(), Vec::new(), &mut self.budget).is_ok()
    }

    /// The products of known facts up to a degree. `None` if they are too many.
    fn products(&mut self, goal: &Fact, known: &Known, degree: usize) -> Option<Vec<Fact>> {
        let variables = goal.variables().into_iter().chain(known.all().flat_map(Fact::variables));
        let unsigned = variables.filter(|size| !is_signed(size)).cloned().map(Fact::variable);
        let is_telling = |fact: &&Fact| fact.as_constant().is_none_or(|value| value.is_negative());
        let whole: BTreeSet<Fact> =
            unsigned.chain(known.whole.iter().filter(is_telling).cloned()).collect();
        let binomials = whole.iter().map(|fact| (1..=degree).map(|k| fact.choose(k)).collect());
        let singles = known.others.iter().filter(is_telling).map(|fact| vec![fact.clone()]);
        let mut products = vec![Fact::constant(Rational::ONE)];
        for choices in binomials.chain(singles) {
            let mut longer = Vec::new();
            for (product, factor) in
                products.iter().flat_map(|p| choices.iter().map(move |f| (p, f)))
            {
                if product.degree() + factor.degree() <= degree {
                    self.budget.spend(10 * product.terms().len() * factor.terms().len()).ok()?;
                    longer.push(product.times(factor));
                }
            }
            products.append(&mut longer);
        }
        Some(products)
    }
}

fn is_signed(size: &Size) -> bool {
    matches!(size, Size::Count(quantity) if quantity.is_signed())
}

fn in_counts(affine: &Affine) -> Fact {
    affine.substituted(|quantity| Fact::variable(Size::Count(quantity.clone())))
}

/// Whether it is evidently a whole number that is not negative.
fn is_natural(formula: &ClosedForm) -> bool {
    formula.0.in_binomial_basis().iter().all(|(_, c)| c.is_positive() && c.is_integer())
}

/// The most digits that a rising formula in single numbers can have, since each fits 64 bits.
fn ceiling(formula: &ClosedForm) -> Option<Rational> {
    let is_single = |quantity: &Quantity| quantity.is_number() && quantity.depth <= 1;
    formula.quantities().into_iter().all(is_single).then_some(())?;
    let most = |size: &Size| {
        let affine = size.affine().unwrap_or_default();
        let mut most = affine.coefficient(&[]).abs();
        for (quantity, slope) in slopes(&affine) {
            let extreme: Rational = match (quantity.kind, slope.is_positive()) {
                (Kind::Integer, true) => i64::MAX.into(),
                (Kind::Integer, false) => i64::MIN.into(),
                (_, true) => u64::MAX.into(),
                (_, false) => Rational::ZERO,
            };
            most += &(slope * &extreme);
        }
        most
    };
    Some(digits(&formula.evaluate(&most)))
}
