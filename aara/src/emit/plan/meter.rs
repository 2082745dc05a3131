//! The unit that a meter counts in, and the ticks that it cannot count.

use super::code::Step;
use crate::base::{Diagnostic, Rational, Span};
use crate::driver::Conclusion;
use crate::emit::bounds::{largest_coefficient, too_fine};
use crate::ir::{FnId, Program, Statement};

/// How many of the meter's units make a tick. It is chosen so that every tick is whole.
#[derive(Clone, Copy)]
pub struct Scale(pub u64);

impl Scale {
    pub fn new(program: &Program, functions: &[FnId]) -> Result<Self, Diagnostic> {
        let mut scale = Self(1);
        for (amount, site) in ticks(program, functions) {
            let own = Rational::from(scale.0);
            let finer = (&own * &(amount * &own).denominator()).to_u128();
            scale.0 =
                finer.and_then(|finer| finer.try_into().ok()).ok_or_else(|| too_fine(site))?;
        }
        Ok(scale)
    }

    /// The size of `amount` in units, if the meter can hold that.
    fn units(self, amount: &Rational) -> Option<u128> {
        (&amount.abs() * &self.0.into()).to_u128().filter(|&units| units < u128::MAX)
    }

    /// An amount too large for the meter saturates it; a refund too large is cut short.
    pub fn step(self, amount: &Rational) -> Option<Step> {
        let step = if amount.is_negative() { Step::Refund } else { Step::Tick };
        (!amount.is_zero()).then(|| step(self.units(amount).unwrap_or(u128::MAX)))
    }

    /// Refuses a tick that saturates the meter although a refund keeps it out of the bound, since
    /// the cost would then be reported above the bound.
    pub fn check(self, program: &Program, conclusion: &Conclusion) -> Result<(), Diagnostic> {
        let is_held = |amount: Rational| amount.to_f64() * (self.0 as f64) < u128::MAX as f64;
        if !largest_coefficient(conclusion).is_some_and(is_held) {
            return Ok(());
        }
        let ticks = ticks(program, &program.reachable([conclusion.root.function]));
        match ticks.iter().find(|(amount, _)| amount.is_positive() && self.units(amount).is_none())
        {
            Some(&(_, site)) => {
                let message = "this cost is too large for the meter, which counts in 128 bits";
                Err(Diagnostic::error(site, message).help("use a coarser unit of cost"))
            }
            None => Ok(()),
        }
    }
}

fn ticks<'p>(program: &'p Program, functions: &[FnId]) -> Vec<(&'p Rational, Span)> {
    let mut ticks = Vec::new();
    for &id in functions {
        program.function(id).body.walk(&mut |statement| {
            if let Statement::Tick { amount, site } = statement {
                ticks.push((amount, *site));
            }
        });
    }
    ticks
}
