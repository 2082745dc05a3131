//! Looks for an annotation that meets a contract, where the least one does not.

use super::{Contract, Declared};
use crate::analysis::bound::closed::{Expansion, expand};
use crate::analysis::bound::objective::{ceiling, least_by, weight};
use crate::analysis::bound::{
    Bound, ClosedForm, Kind, Namer, Order, Place, Search, Size, Step, Stopped,
};
use crate::analysis::infer::{Inference, Rules};
use crate::analysis::lp::{Linear, Solved, Unsolved};
use crate::analysis::potential::{Indices, Monomial};
use crate::base::Rational;
use crate::base::polynomial::{Polynomial, Powers, factors, merged};
use crate::ir::FnId;
use std::collections::{BTreeMap, BTreeSet};

/// Inequalities of the form `(s - k) * (s - k - 1) >= 0` are tried for `k` up to this.
const FURTHEST_ROOT: usize = 64;

impl Contract {
    /// A bound that meets it. `least` is what the search for any bound found in this program.
    pub(in crate::analysis::bound) fn prove(
        &self,
        inference: &mut Inference<'_>,
        function: FnId,
        plan: Search,
        namer: &Namer,
        least: Option<&Bound>,
    ) -> Result<Bound, Stopped> {
        // A cap turns a size into a constant, which then takes no part in the declared degree.
        let spare = usize::from(!namer.ghosts().is_empty());
        let highest = plan.highest.min(self.degree_needed(plan, least) + spare);
        let plan = Search { highest, open_ended: false, ..plan };
        plan.run(inference, function, &mut |inference, rules| {
            let mut attempt = Attempt { inference, function, rules, namer };
            let most = match &self.declared {
                Declared::Order(order) => return attempt.within(order),
                Declared::AtMost(most) => most,
            };
            if !(most.is_in_counts() && namer.ghosts().is_empty()) {
                // Its sizes need not be those that inference counts, so compare formulas.
                match attempt.within(&Order::of(most)) {
                    Ok(mut bound) => {
                        if self.fit(&mut bound) {
                            return Ok(bound);
                        }
                    }
                    Err(Unsolved::Infeasible) => {}
                    Err(cause) => return Err(cause),
                }
            }
            let mut bound = attempt.under(most)?;
            if !self.fit(&mut bound) {
                (bound.sharp, bound.closed) = (most.clone(), most.clone());
            }
            Ok(bound)
        })
    }

    /// No annotation under it can have an index of higher degree than its own expansion has.
    /// Values on the way may need more, as they did for the least bound.
    fn degree_needed(&self, plan: Search, least: Option<&Bound>) -> usize {
        let found = least.iter().flat_map(|least| least.sharp.quantities());
        let deepest = found.map(|quantity| quantity.depth).fold(1, usize::max);
        let depth = |size: &Size| match size {
            _ if plan.thorough => 1,
            Size::Count(quantity) if quantity.kind == Kind::Total => deepest,
            _ => size.depth(),
        };
        let terms: Vec<&Powers<Size>> = match &self.declared {
            Declared::AtMost(most) => most.0.terms().map(|(term, _)| term).collect(),
            Declared::Order(order) => order.terms().iter().collect(),
        };
        let own = terms.into_iter().map(|term| factors(term).map(depth).sum());
        own.fold(least.map_or(1, |least| least.derived_at.max(1)), usize::max)
    }
}

/// One function in one type system.
struct Attempt<'a, 'p> {
    inference: &'a mut Inference<'p>,
    function: FnId,
    rules: Rules,
    namer: &'a Namer,
}

impl Attempt<'_, '_> {
    /// The slowest-growing bound of this order.
    fn within(&mut self, order: &Order) -> Solved<Bound> {
        let namer = self.namer;
        let problem = self.inference.problem(self.function, self.rules, &[])?;
        self.inference.indices.budget.spend(50 * problem.inputs.len())?;
        let exceeds = |input, indices: &Indices<'_>| !order.covers(&ceiling(input, namer, indices));
        let annotation = least_by(self.inference, &problem, |input, indices| {
            (exceeds(input, indices), weight(input, namer, indices))
        })?;
        if annotation.iter().any(|&(input, _)| exceeds(input, &self.inference.indices)) {
            return Err(Unsolved::Infeasible);
        }
        Bound::new(self.inference, self.function, self.rules, &annotation, namer)
    }

    /// The least bound whose annotation is under `most`.
    fn under(&mut self, most: &ClosedForm) -> Solved<Bound> {
        let most = self.in_places(most).ok_or(Unsolved::Infeasible)?;
        let declared = self.in_base_polynomials(&most)?;
        let mut problem = self.inference.problem(self.function, self.rules, &[])?;
        // declared = annotation + multiples of known inequalities + a margin on each base polynomial
        let mut margins: BTreeMap<Monomial, Linear> =
            declared.iter().map(|(m, c)| (*m, Linear::constant(c.clone()))).collect();
        for (monomial, amount) in &problem.inputs {
            margins.entry(*monomial).or_default().add(&amount.scaled(&Rational::MINUS_ONE));
        }
        for inequality in inequalities(&most) {
            for (monomial, coefficient) in self.in_base_polynomials(&inequality)? {
                margins.entry(monomial).or_default().add_term(problem.unknowns, -&coefficient);
            }
            problem.unknowns += 1;
        }
        problem.rows.extend(margins.into_values());
        let annotation = self.inference.solve(&problem)?;
        Bound::new(self.inference, self.function, self.rules, &annotation, self.namer)
    }

    /// A polynomial in what inference counts that is never above `formula`. It lacks the terms in
    /// other sizes, so there is none if one of those is subtracted.
    fn in_places(&self, formula: &ClosedForm) -> Option<Polynomial<Place>> {
        let places: BTreeMap<&Size, Place> = (formula.0.variables().into_iter())
            .filter_map(|size| Some((size, self.place(size)?)))
            .collect();
        let mut known = formula.0.clone();
        if places.len() < known.variables().len() {
            for (choices, coefficient) in formula.0.in_binomial_basis() {
                if !factors(&choices).all(|size| places.contains_key(size)) {
                    coefficient.is_positive().then_some(())?;
                    known.add_scaled(&Polynomial::binomials(&choices), &-&coefficient);
                }
            }
        }
        Some(known.substituted(|size| Polynomial::variable(places[size].clone())))
    }

    fn place(&self, size: &Size) -> Option<Place> {
        let program = self.inference.program;
        if let Size::Count(quantity) = size {
            return quantity.place.unfolded(&program.types);
        }
        let value = ClosedForm::of(size.clone());
        let parameter =
            self.namer.arity() + self.namer.ghosts().iter().position(|g| *g == value)?;
        let nat = program.function(self.function).variables[parameter].ty;
        Some(Place::of(parameter).then(Step::measuring(nat, &program.types)?))
    }

    fn in_base_polynomials(&mut self, polynomial: &Polynomial<Place>) -> Solved<Expansion> {
        let indices = &mut self.inference.indices;
        indices.budget.spend(20 * polynomial.terms().len().pow(2))?;
        let mut sum = Expansion::new();
        for (choices, coefficient) in polynomial.in_binomial_basis() {
            for (monomial, ways) in expand(&choices, self.rules.coarse, indices)? {
                *sum.entry(monomial).or_default() += &(&coefficient * &ways);
            }
        }
        Ok(sum)
    }
}

/// Polynomials that are never negative on whole numbers although some coefficient is. They let a
/// high term of `declared` pay for a lower one: `3*n <= n^2 + 2`, or `2*m*n <= m^2 + n^2`.
fn inequalities(declared: &Polynomial<Place>) -> Vec<Polynomial<Place>> {
    // Each size that is squared, with what multiplies that square.
    let mut squares = BTreeSet::new();
    for (powers, _) in declared.terms() {
        for (size, exponent) in powers {
            let others = powers.iter().filter(|(other, _)| other != size).cloned();
            for lower in 0..exponent.saturating_sub(1) {
                let rest = (lower > 0).then(|| (size.clone(), lower));
                squares.insert((size, merged(others.clone().chain(rest))));
            }
        }
    }
    let mut found = Vec::new();
    for &(size, ref cofactor) in &squares {
        let (variable, scale) =
            (Polynomial::variable(size.clone()), Polynomial::term(cofactor.clone(), Rational::ONE));
        let from = |k: usize| variable.shifted(&-&Rational::from(k));
        let roots = 1..=FURTHEST_ROOT / squares.len();
        found.extend(roots.map(|k| from(k).times(&from(k + 1)).times(&scale)));
        for &(other, _) in squares.iter().filter(|(other, same)| *other < size && same == cofactor)
        {
            let apart = variable.minus(&Polynomial::variable(other.clone()));
            found.push(apart.times(&apart).times(&scale));
        }
    }
    found
}
