//! Declared bounds. One holds if *some* valid annotation lies under it, not only the least.

mod prove;
mod resolve;

use super::compare::{is_at_most, is_evidently_at_most};
use super::{Bound, ClosedForm, Order};
use crate::base::Span;
use std::fmt;

#[derive(Clone, Debug)]
pub struct Contract {
    pub declared: Declared,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Declared {
    AtMost(ClosedForm),
    Order(Order),
}

impl Contract {
    pub fn is_order(&self) -> bool {
        matches!(self.declared, Declared::Order(_))
    }

    /// Whether a cost of `formula` is shown to meet it.
    pub fn admits(&self, formula: &ClosedForm) -> bool {
        match &self.declared {
            Declared::Order(order) => order.covers(formula),
            // Between plain polynomials, `prove` does all that could be done by cases, and more.
            Declared::AtMost(most) if most.is_in_counts() && formula.is_in_counts() => {
                is_evidently_at_most(formula, most)
            }
            Declared::AtMost(most) => is_at_most(formula, most),
        }
    }

    /// Whether `bound` meets it. If so, the formula that it displays does too.
    pub(super) fn fit(&self, bound: &mut Bound) -> bool {
        if self.admits(&bound.closed) {
            return true;
        }
        let is_met = bound.sharp != bound.closed && self.admits(&bound.sharp);
        if is_met {
            bound.closed = bound.sharp.clone();
        }
        is_met
    }
}

impl fmt::Display for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.declared {
            Declared::AtMost(most) => most.fmt(f),
            Declared::Order(order) => order.fmt(f),
        }
    }
}
