//! Declared bounds. One holds if *some* valid annotation lies under it, not only the least.

use super::closed::{Expansion, closed_form, expand};
use super::sizes::{Namer, Size};
use super::{Bound, ClosedForm, Search, Stopped};
use crate::analysis::infer::{Inference, Rules};
use crate::analysis::lp::{Linear, Solved};
use crate::analysis::potential::{Indices, Monomial};
use crate::base::polynomial::{Polynomial, Powers, merged};
use crate::base::wording::{did_you_mean, quoted_list};
use crate::base::{Diagnostic, Rational};
use crate::front::raml::syntax::ast::Formula;
use crate::ir::{FnId, TypeId};
use std::collections::{BTreeMap, BTreeSet};

pub struct Contract {
    pub declared: ClosedForm,
}

/// Inequalities of the form `(s - k) * (s - k - 1) >= 0` are tried for `k` up to this.
const FURTHEST_ROOT: usize = 64;

impl Contract {
    /// Finds the sizes that `formula` names among those of the parameters.
    pub fn resolve(
        formula: &Formula,
        parameters: &[TypeId],
        namer: &Namer,
        indices: &Indices<'_>,
    ) -> Result<Self, Diagnostic> {
        let all = namer.all(parameters, indices);
        let mut sizes = Vec::new();
        for written in &formula.variables {
            let is_it = |size: &&Size| {
                let name = size.name.replace(' ', "");
                written.text == name || written.text == format!("|{name}|")
            };
            let size = all.iter().find(is_it).ok_or_else(|| {
                let names: Vec<&str> = all.iter().take(12).map(|size| size.name.as_str()).collect();
                let barred = format!("|{}|", written.text);
                let help = match did_you_mean(&written.text, names.iter().copied()) {
                    _ if names.contains(&barred.as_str()) => {
                        format!("a length is written `{barred}`")
                    }
                    _ if names.is_empty() => {
                        "no parameter has one; an `int` has no size, but a `nat` does".to_owned()
                    }
                    near => near
                        .unwrap_or_else(|| format!("the parameters have {}", quoted_list(&names))),
                };
                Diagnostic::error(written.span, "this is not a size of any parameter").help(help)
            });
            sizes.push(size?.clone());
        }
        Ok(Self { declared: ClosedForm::new(&sizes, &formula.polynomial) })
    }

    /// Whether `closed` is at most the declared bound, term by term in the binomial basis.
    pub fn admits(&self, closed: &ClosedForm) -> bool {
        let position =
            |size: &Size| self.declared.sizes.iter().position(|own| own.place == size.place);
        let Some(positions) = closed.sizes.iter().map(position).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let mut margin = self.declared.polynomial.clone();
        margin.add_scaled(&closed.polynomial.renamed(|size| positions[size]), &Rational::MINUS_ONE);
        margin.in_binomial_basis().iter().all(|(_, coefficient)| coefficient.is_positive())
    }

    /// Looks for an annotation under the declared bound.
    pub fn prove(
        &self,
        inference: &mut Inference<'_>,
        function: FnId,
        plan: Search,
        namer: &Namer,
        least: Option<&Bound>,
    ) -> Result<Bound, Stopped> {
        // No annotation under it can have an index of higher degree than its own expansion has.
        // Values on the way may need more, as they did for the least bound.
        let depth = |size: usize| self.declared.sizes[size].place.depth(&inference.indices.groups);
        let of_term = |(powers, _): (&Powers, _)| {
            powers.iter().map(|&(size, exponent)| depth(size) * exponent).sum()
        };
        let needed = self
            .declared
            .polynomial
            .terms()
            .map(of_term)
            .fold(least.map_or(1, |least| least.derived_at.max(1)), usize::max);
        let plan = Search { highest: plan.highest.min(needed), open_ended: false, ..plan };
        plan.run(inference, function, &mut |inference, rules| {
            self.prove_at(inference, function, rules, namer)
        })
    }

    fn prove_at(
        &self,
        inference: &mut Inference<'_>,
        function: FnId,
        rules: Rules,
        namer: &Namer,
    ) -> Solved<Bound> {
        let declared =
            self.in_base_polynomials(&self.declared.polynomial, rules, &mut inference.indices)?;
        let mut problem = inference.problem(function, rules, &[])?;
        // declared = annotation + multiples of known inequalities + a margin on each base polynomial
        let mut margins: BTreeMap<Monomial, Linear> =
            declared.iter().map(|(m, c)| (*m, Linear::constant(c.clone()))).collect();
        for (monomial, amount) in &problem.inputs {
            margins.entry(*monomial).or_default().add(&amount.scaled(&Rational::MINUS_ONE));
        }
        for inequality in self.inequalities() {
            for (monomial, coefficient) in
                self.in_base_polynomials(&inequality, rules, &mut inference.indices)?
            {
                margins.entry(monomial).or_default().add_term(problem.unknowns, -&coefficient);
            }
            problem.unknowns += 1;
        }
        problem.rows.extend(margins.into_values());
        let annotation = inference.solve(&problem)?;
        let exact = inference.indices.spell_polynomial(&annotation);
        let closed = closed_form(&exact, namer, &mut inference.indices)?;
        let closed = if self.admits(&closed) { closed } else { self.declared.clone() };
        let claims = vec![inference.claim(function, rules, &annotation, &[])];
        Ok(Bound { exact, closed, derived_at: rules.degree, claims })
    }

    fn in_base_polynomials(
        &self,
        polynomial: &Polynomial,
        rules: Rules,
        indices: &mut Indices<'_>,
    ) -> Solved<Expansion> {
        indices.budget.spend(20 * polynomial.terms().len().pow(2))?;
        let mut sum = Expansion::new();
        for (choices, coefficient) in polynomial.in_binomial_basis() {
            for (monomial, ways) in expand(&choices, &self.declared.sizes, rules.coarse, indices)? {
                *sum.entry(monomial).or_default() += &(&coefficient * &ways);
            }
        }
        Ok(sum)
    }

    /// Polynomials that are never negative on whole numbers although some coefficient is. They let
    /// a high term pay for a lower one: `3*n <= n^2 + 2`, or `2*m*n <= m^2 + n^2`.
    fn inequalities(&self) -> Vec<Polynomial> {
        let mut squares = BTreeSet::new();
        for (powers, _) in self.declared.polynomial.terms() {
            for &(size, exponent) in powers {
                let others = powers.iter().copied().filter(|&(other, _)| other != size);
                for lower in 0..exponent.saturating_sub(1) {
                    squares.insert((
                        size,
                        merged(others.clone().chain((lower > 0).then_some((size, lower)))),
                    ));
                }
            }
        }
        let difference = |size, less: Polynomial| {
            let mut difference = Polynomial::variable(size);
            difference.add_scaled(&less, &Rational::MINUS_ONE);
            difference
        };
        let mut found = Vec::new();
        for (size, cofactor) in &squares {
            let times = |a: Polynomial, b: Polynomial| {
                a.times(&b).times(&Polynomial::term(cofactor.clone(), Rational::ONE))
            };
            let from = |k: usize| difference(*size, Polynomial::constant(k.into()));
            found.extend((1..=FURTHEST_ROOT / squares.len()).map(|k| times(from(k), from(k + 1))));
            for (other, _) in
                squares.iter().filter(|(other, same)| other < size && same == cofactor)
            {
                let apart = difference(*size, Polynomial::variable(*other));
                found.push(times(apart.clone(), apart));
            }
        }
        found
    }
}
