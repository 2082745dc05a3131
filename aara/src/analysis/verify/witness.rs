//! The exact check. It has its own arithmetic, and only reads the terms of a row.

use crate::analysis::infer::Typing;
use crate::analysis::lp::Linear;
use crate::base::Rational;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// Values for the unknowns that satisfy every row.
pub struct Witness(Vec<BigRational>);

impl Witness {
    pub fn checked(values: Vec<BigRational>, rows: &[Linear]) -> Option<Self> {
        let is_in_range = values[0].is_one() && !values.iter().any(Signed::is_negative);
        let witness = Self(values);
        (is_in_range && rows.iter().all(|row| !witness.value(row).is_negative())).then_some(witness)
    }

    fn value(&self, expression: &Linear) -> BigRational {
        let terms = expression.terms().iter().filter(|(unknown, _)| !self.0[*unknown].is_zero());
        terms.map(|(unknown, coefficient)| coefficient.big() * &self.0[*unknown]).sum()
    }

    /// The type that this solution gives to a call.
    pub fn typing(&self, call: &Typing<Linear>) -> Typing<Rational> {
        let amount = |expression| Rational::from_big(self.value(expression));
        let input = call.input.iter().map(|(monomial, needed)| (*monomial, amount(needed)));
        Typing {
            function: call.function,
            rules: call.rules,
            input: input.filter(|(_, amount)| !amount.is_zero()).collect(),
            output: call.output.iter().map(|(index, left)| (*index, amount(left))).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_true_solution_is_a_witness() {
        let at_least_a_third =
            [Linear::constant(Rational::MINUS_ONE).plus(&3.into(), &Linear::unknown(1))];
        let holds = |values: [&str; 3]| {
            let values = values.iter().map(|value| value.parse().unwrap()).collect();
            Witness::checked(values, &at_least_a_third).is_some()
        };
        assert!(holds(["1", "1/3", "0"]));
        assert!(!holds(["1", "33333333333333333333/100000000000000000000", "0"]));
        assert!(!holds(["1", "1/3", "-1"]));
        assert!(!holds(["0", "0", "0"]));
    }
}
