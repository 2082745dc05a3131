//! Arithmetic on `nat`, whose index of degree `k` is `C(n, k)`.

use super::demand::Demand;
use super::derivation::Derivation;
use crate::analysis::lp::{Linear, Solved, Unsolved};
use crate::analysis::potential::{Index, Monomial};
use crate::base::Rational;
use crate::ir::{Constant, Operator, Var};
use std::collections::BTreeMap;

/// Unknown coefficients of `rest * C(a, i) * C(b, j)`, by `(rest, i, j)`.
type Offers = BTreeMap<(Monomial, usize, usize), Linear>;

impl Derivation<'_, '_> {
    /// (M:Tick) for an amount that is a size. An `int` has no potential to pay with.
    pub fn charge(&mut self, amount: Var, demand: &mut Demand) -> Solved<()> {
        if !self.is_nat(amount) {
            return Err(Unsolved::Infeasible);
        }
        let each = Linear::constant(Rational::ONE);
        self.demand_choices(demand, Monomial::ONE, [amount, amount], [1, 0], &each)
    }

    pub fn constant(&mut self, var: Var, constant: &Constant, demand: &mut Demand) -> Solved<()> {
        let value = match *constant {
            Constant::Nat(value) => value,
            Constant::Text(_) => return self.opaque(var, demand),
            _ => return Ok(()),
        };
        for term in self.take(demand, var)? {
            demand.add(
                term.rest,
                term.amount.scaled(&Rational::binomial(&value.into(), self.choices(term.index))),
            );
        }
        Ok(())
    }

    pub fn arithmetic(
        &mut self,
        var: Var,
        operator: Operator,
        a: Var,
        b: Var,
        demand: &mut Demand,
    ) -> Solved<()> {
        match operator {
            Operator::Add => {
                self.substitute(var, [a, b], demand, |k, i, j| usize::from(i + j == k).into())
            }
            Operator::Multiply => self.substitute(var, [a, b], demand, product_coefficient),
            Operator::Subtract => match self.literal_value(b) {
                Some(literal) => self.subtract_literal(var, a, literal, demand),
                None => self.subtract(var, [a, b], demand),
            },
            Operator::Divide | Operator::Remainder | Operator::DivideBoth => {
                self.divide(var, operator, [a, b], demand)
            }
            _ => self.opaque(var, demand),
        }
    }

    fn choices(&self, index: Index) -> usize {
        self.inference.indices.measure(index).degree
    }

    fn demand_choices(
        &mut self,
        demand: &mut Demand,
        rest: Monomial,
        vars: [Var; 2],
        choices: [usize; 2],
        amount: &Linear,
    ) -> Solved<()> {
        let indices =
            choices.map(|k| self.inference.indices.choose(self.function.type_of(vars[0]), k));
        self.demand(demand, rest, (&vars, &indices), amount)
    }

    /// Replaces `C(var, k)` by the sum of `coefficient(k, i, j) * C(a, i) * C(b, j)`.
    fn substitute(
        &mut self,
        var: Var,
        operands: [Var; 2],
        demand: &mut Demand,
        coefficient: fn(usize, usize, usize) -> Rational,
    ) -> Solved<()> {
        for term in self.take(demand, var)? {
            let k = self.choices(term.index);
            self.spend((k + 1).pow(5))?;
            for (i, j) in (0..=k).flat_map(|i| (0..=k).map(move |j| (i, j))) {
                let amount = term.amount.scaled(&coefficient(k, i, j));
                if !amount.is_zero() {
                    self.demand_choices(demand, term.rest, operands, [i, j], &amount)?;
                }
            }
        }
        Ok(())
    }

    fn literal_value(&self, var: Var) -> Option<u64> {
        self.inference.outline.literal(self.id, var)
    }

    /// Requires `amount` to be covered by a weighted sum of offers.
    fn draw(
        &mut self,
        offers: &mut Offers,
        amount: &Linear,
        sources: Vec<((Monomial, usize, usize), Rational)>,
    ) -> Solved<()> {
        let mut supply = Linear::ZERO;
        for (offer, weight) in sources.into_iter().filter(|(_, weight)| !weight.is_zero()) {
            supply = supply.plus(&weight, offers.entry(offer).or_insert_with(|| self.fresh()));
        }
        self.cover(&supply, amount)
    }

    fn accept(&mut self, offers: Offers, operands: [Var; 2], demand: &mut Demand) -> Solved<()> {
        offers.into_iter().try_for_each(|((rest, i, j), amount)| {
            self.demand_choices(demand, rest, operands, [i, j], &amount)
        })
    }

    /// `a = var + literal`, which frees potential as that many matches would.
    fn subtract_literal(
        &mut self,
        var: Var,
        a: Var,
        literal: u64,
        demand: &mut Demand,
    ) -> Solved<()> {
        let mut offers = Offers::new();
        for (monomial, amount) in std::mem::take(demand).into_terms() {
            let (index, rest) = self.inference.indices.split(monomial, var);
            let i = self.choices(index);
            let source = |k: usize| ((rest, k, 0), Rational::binomial(&literal.into(), k - i));
            let sources = (i..=self.degree_left(rest).max(i)).map(source).collect();
            self.draw(&mut offers, &amount, sources)?;
        }
        self.accept(offers, [a, a], demand)
    }

    /// The terms that mention `var` or `b`, as their indices on the two, the rest and the amount.
    fn take_both(
        &mut self,
        var: Var,
        b: Var,
        demand: &mut Demand,
    ) -> Solved<Vec<(Index, usize, Monomial, Linear)>> {
        let mut terms = Vec::new();
        for term in self.take(demand, var)? {
            let (on_b, rest) = self.inference.indices.split(term.rest, b);
            terms.push((term.index, self.choices(on_b), rest, term.amount));
        }
        for term in self.take(demand, b)? {
            terms.push((Index::CONSTANT, self.choices(term.index), term.rest, term.amount));
        }
        Ok(terms)
    }

    /// `a = var + b`, so potential on `b` is either `b`'s own or a part of `a`'s.
    fn subtract(&mut self, var: Var, operands: [Var; 2], demand: &mut Demand) -> Solved<()> {
        let mut offers = Offers::new();
        for (index, j, rest, amount) in self.take_both(var, operands[1], demand)? {
            let i = self.choices(index);
            let sources =
                vec![((rest, i + j, 0), Rational::ONE), ((rest, i, j), usize::from(j > 0).into())];
            self.draw(&mut offers, &amount, sources)?;
        }
        self.accept(offers, operands, demand)
    }

    /// `a = quotient * b + remainder`, where `b` is at least 1.
    fn divide(
        &mut self,
        var: Var,
        operator: Operator,
        operands: [Var; 2],
        demand: &mut Demand,
    ) -> Solved<()> {
        let divisor = self.literal_value(operands[1]).filter(|&divisor| divisor > 0);
        let mut claims: BTreeMap<_, Linear> = BTreeMap::new();
        for (index, j, rest, amount) in self.take_both(var, operands[1], demand)? {
            let (i, l) = match operator {
                Operator::Divide => (self.choices(index), 0),
                Operator::Remainder => (0, self.choices(index)),
                _ => {
                    let parts =
                        self.inference.indices.expand(self.function.type_of(var), 0, index)?;
                    (self.choices(parts[0][0]), self.choices(parts[0][1]))
                }
            };
            let (own, shared, amount) = match divisor {
                Some(d) => (0, 0, amount.scaled(&Rational::binomial(&d.into(), j))),
                // `a` pays for the quotient only together with `b`, and for `b` only with the quotient.
                None if i > 0 => (0, j.max(1), amount),
                None => (j, 0, amount),
            };
            claims.entry((rest, own, i, shared, l)).or_default().add(&amount);
        }
        let mut offers = Offers::new();
        for ((rest, own, i, j, l), amount) in claims {
            let most = match divisor {
                Some(_) if i > 0 => self.degree_left(rest).saturating_sub(l).max(i),
                _ => i * j,
            };
            self.spend(if divisor.is_some() {
                4 * (most + 1).pow(2) * (i + 1)
            } else {
                (i + j + 1).pow(4)
            })?;
            let weight = |m| match divisor {
                Some(divisor) => multiple_coefficient(m, i, divisor),
                None => product_coefficient(m, i, j),
            };
            let sources = (i.max(j)..=most).map(|m| ((rest, m + l, own), weight(m)));
            self.draw(&mut offers, &amount, sources.collect())?;
        }
        self.accept(offers, operands, demand)
    }
}

/// The coefficient of `C(a, i) * C(b, j)` in `C(a * b, k)`: the ways to mark `k` cells of an
/// `i` by `j` grid and leave no row or column empty, by inclusion and exclusion.
fn product_coefficient(k: usize, i: usize, j: usize) -> Rational {
    let choose = |n: usize, k| Rational::binomial(&n.into(), k);
    let mut sum = Rational::ZERO;
    for (rows, columns) in (0..=i).flat_map(|rows| (0..=j).map(move |columns| (rows, columns))) {
        let ways = &(&choose(i, rows) * &choose(j, columns)) * &choose(rows * columns, k);
        sum += &if (i - rows + j - columns).is_multiple_of(2) { ways } else { -&ways };
    }
    sum
}

/// The coefficient of `C(a, i)` in `C(a * factor, k)`: as above, but columns may be empty.
fn multiple_coefficient(k: usize, i: usize, factor: u64) -> Rational {
    let mut sum = Rational::ZERO;
    for rows in 0..=i {
        let cells = &Rational::from(rows) * &factor.into();
        let ways = &Rational::binomial(&i.into(), rows) * &Rational::binomial(&cells, k);
        sum += &if (i - rows).is_multiple_of(2) { ways } else { -&ways };
    }
    sum
}
