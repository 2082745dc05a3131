//! Spares the types that follow from others.
//!
//! Each call may use its callee at another type, so their number can double at each level of
//! calls. But a weighted mean of a function's types is one too, and so is any type with a constant
//! added to both sides. Only the extreme ones need a proof.

use super::solve_exactly;
use crate::analysis::infer::Typing;
use crate::analysis::lp::{Linear, Unknown};
use crate::analysis::potential::Monomial;
use crate::base::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// So few are as quickly proved as compared.
const FEW: usize = 6;

/// Some of `typings` that imply the rest. They must differ only in their amounts.
pub fn extremes(typings: BTreeSet<Typing<Rational>>) -> Vec<Typing<Rational>> {
    let mut kept: Vec<_> = typings.into_iter().collect();
    if kept.len() > FEW {
        for position in (0..kept.len()).rev() {
            let typing = kept.remove(position);
            if !follows_from(&typing, &kept) {
                kept.push(typing);
            }
        }
    }
    kept
}

/// Whether a mixture of `others` needs no more than `typing` brings, and leaves as much.
fn follows_from(typing: &Typing<Rational>, others: &[Typing<Rational>]) -> bool {
    const CONSTANT: Unknown = 1;
    let brought = typing.input.iter().cloned();
    let mut spare_input: BTreeMap<Monomial, Linear> =
        brought.map(|(monomial, amount)| (monomial, Linear::constant(amount))).collect();
    let mut spare_output: Vec<Linear> =
        typing.output.iter().map(|(_, promised)| Linear::constant(-promised)).collect();
    spare_input.entry(Monomial::ONE).or_default().add_term(CONSTANT, Rational::MINUS_ONE);
    spare_output[0].add_term(CONSTANT, Rational::ONE);
    let mut excess_weight = Linear::constant(Rational::MINUS_ONE);
    for (other, weight) in others.iter().zip(CONSTANT + 1..) {
        excess_weight.add_term(weight, Rational::ONE);
        for (monomial, needed) in &other.input {
            spare_input.entry(*monomial).or_default().add_term(weight, -needed);
        }
        for (spare, (_, left)) in spare_output.iter_mut().zip(&other.output) {
            spare.add_term(weight, left.clone());
        }
    }
    let mut rows = vec![Linear::ZERO.minus(&excess_weight), excess_weight];
    rows.extend(spare_input.into_values().chain(spare_output));
    solve_exactly(&rows, CONSTANT + 1 + others.len()).is_some()
}
