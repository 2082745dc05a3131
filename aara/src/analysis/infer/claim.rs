//! Annotated types, as inference uses them and as it hands them out.

use super::{Inference, Rules, in_order};
use crate::analysis::potential::{Index, Indices, Monomial, ResourcePolynomial, Selection};
use crate::base::Rational;
use crate::ir::{FnId, Program, Var};
use std::fmt;
use std::sync::Arc;

/// Under `rules`, `input` on the parameters pays for `function` and leaves `output` on its result.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Typing<Amount> {
    pub function: FnId,
    pub rules: Rules,
    pub input: Vec<(Monomial, Amount)>,
    /// Ascending, from the constant.
    pub output: Vec<(Index, Amount)>,
}

/// A [`Typing`] that outlives its [`Inference`], so that it can be checked by another.
#[derive(Clone)]
pub struct Claim {
    /// The program that it was derived in, if that is not the one that was lowered.
    pub program: Option<Arc<Program>>,
    pub function: FnId,
    pub rules: Rules,
    pub input: ResourcePolynomial,
    pub output: Vec<(Selection, Rational)>,
}

impl Inference<'_> {
    /// Records that `input` solves the [`Self::problem`] with these arguments.
    pub fn claim(
        &self,
        function: FnId,
        rules: Rules,
        input: &[(Monomial, Rational)],
        output: &[(Index, Rational)],
    ) -> Claim {
        let spell =
            |(index, amount): &(Index, Rational)| (self.indices.spell(*index), amount.clone());
        let (input, output) = (self.indices.spell_polynomial(input), output.iter().map(spell));
        Claim { program: None, function, rules, input, output: output.collect() }
    }
}

impl Claim {
    /// The same claim, about a rewritten copy of the lowered program.
    pub fn about(self, program: Arc<Program>) -> Self {
        Self { program: Some(program), ..self }
    }

    pub fn intern(&self, indices: &mut Indices<'_>) -> Typing<Rational> {
        let mut input = Vec::new();
        for (factors, amount) in &self.input.terms {
            let monomial = factors.iter().fold(Monomial::ONE, |product, (parameter, selection)| {
                let index = indices.intern(selection);
                indices.with(product, Var::new(*parameter), index)
            });
            input.push((monomial, amount.clone()));
        }
        let output =
            self.output.iter().map(|(index, amount)| (indices.intern(index), amount.clone()));
        let output = in_order(output.collect());
        Typing { function: self.function, rules: self.rules, input, output }
    }
}

impl fmt::Debug for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Claim")
            .field("function", &self.function)
            .field("rules", &self.rules)
            .finish_non_exhaustive()
    }
}
