//! Polynomials, as users write and read them. Their variables are numbers unless said otherwise.

use super::Rational;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// `(variable, exponent)` pairs in ascending order of variable; no exponent is zero.
pub type Powers<V = usize> = Vec<(V, usize)>;

/// Coefficients of products of powers. None is zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial<V = usize>(BTreeMap<Powers<V>, Rational>);

impl<V> Default for Polynomial<V> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

pub fn total_degree<V>(powers: &Powers<V>) -> usize {
    powers.iter().map(|&(_, exponent)| exponent).sum()
}

/// Each variable as often as its exponent says.
pub fn factors<V>(powers: &Powers<V>) -> impl Iterator<Item = &V> + Clone {
    powers.iter().flat_map(|(variable, exponent)| std::iter::repeat_n(variable, *exponent))
}

/// Sorts the factors and adds the exponents of each variable.
pub fn merged<V: Ord>(factors: impl IntoIterator<Item = (V, usize)>) -> Powers<V> {
    let mut powers: Powers<V> = factors.into_iter().collect();
    powers.sort();
    powers.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        earlier.1 += if same { later.1 } else { 0 };
        same
    });
    powers
}

impl<V: Ord + Clone> Polynomial<V> {
    pub fn term(powers: Powers<V>, coefficient: Rational) -> Self {
        let mut result = Self::default();
        result.add_term(powers, &coefficient);
        result
    }

    pub fn constant(value: Rational) -> Self {
        Self::term(Vec::new(), value)
    }

    pub fn variable(variable: V) -> Self {
        Self::term(vec![(variable, 1)], Rational::ONE)
    }

    /// The product of `C(variable, k)` over `choices`.
    pub fn binomials(choices: &Powers<V>) -> Self {
        choices.iter().fold(Self::constant(Rational::ONE), |product, (variable, k)| {
            product.times(&Self::variable(variable.clone()).choose(*k))
        })
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Powers<V>, &Rational)> + Clone {
        self.0.iter()
    }

    pub fn variables(&self) -> BTreeSet<&V> {
        self.0.keys().flatten().map(|(variable, _)| variable).collect()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(total_degree).max().unwrap_or(0)
    }

    pub fn coefficient(&self, powers: &[(V, usize)]) -> Rational {
        self.0.get(powers).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.coefficient(&[]))
    }

    pub fn add_term(&mut self, powers: Powers<V>, coefficient: &Rational) {
        let sum = &self.0.remove(&powers).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(powers, sum);
        }
    }

    pub fn add_scaled(&mut self, other: &Self, factor: &Rational) {
        for (powers, coefficient) in &other.0 {
            self.add_term(powers.clone(), &(coefficient * factor));
        }
    }

    /// `self + amount`
    pub fn shifted(&self, amount: &Rational) -> Self {
        let mut result = self.clone();
        result.add_term(Vec::new(), amount);
        result
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut result = self.clone();
        result.add_scaled(other, &Rational::MINUS_ONE);
        result
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        let mut result = Self::default();
        result.add_scaled(self, factor);
        result
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut result = Self::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                result.add_term(merged(left.iter().chain(right).cloned()), &(a * b));
            }
        }
        result
    }

    /// `C(self, k)`
    pub fn choose(&self, k: usize) -> Self {
        (0..k).fold(Self::constant(Rational::ONE), |product, i| {
            let factor = self.shifted(&-&Rational::from(i));
            product.times(&factor).scaled(&(&Rational::ONE / &(i + 1).into()))
        })
    }

    /// The same polynomial with `new(v)` in place of each variable `v`.
    pub fn substituted<W: Ord + Clone>(
        &self,
        mut new: impl FnMut(&V) -> Polynomial<W>,
    ) -> Polynomial<W> {
        let values: BTreeMap<&V, Polynomial<W>> =
            self.variables().into_iter().map(|variable| (variable, new(variable))).collect();
        let mut result = Polynomial::default();
        for (powers, coefficient) in &self.0 {
            let one = Polynomial::constant(Rational::ONE);
            let product = factors(powers).fold(one, |product, v| product.times(&values[v]));
            result.add_scaled(&product, coefficient);
        }
        result
    }

    /// If it depends on `variables` only through their sum, the same with `total` for that sum.
    pub fn in_terms_of_sum(&self, variables: &[V], total: V) -> Option<Self> {
        let (first, others) = variables.split_first()?;
        let mut reduced = self.clone();
        reduced.0.retain(|powers, _| !powers.iter().any(|(v, _)| others.contains(v)));
        let sum = Self(variables.iter().map(|v| (vec![(v.clone(), 1)], Rational::ONE)).collect());
        let mut restored = Self::default();
        for (powers, coefficient) in &reduced.0 {
            let (own, rest): (Powers<V>, Powers<V>) =
                powers.iter().cloned().partition(|(variable, _)| variable == first);
            let mut term = Self::term(rest, coefficient.clone());
            for _ in 0..total_degree(&own) {
                term = Some(term.times(&sum)).filter(|term| term.0.len() <= self.0.len())?;
            }
            restored.add_scaled(&term, &Rational::ONE);
        }
        let renamed = |v: &V| Self::variable(if v == first { total.clone() } else { v.clone() });
        (restored == *self).then(|| reduced.substituted(renamed))
    }

    /// The coefficients over products of `C(variable, k)` instead of `variable^k`.
    pub fn in_binomial_basis(&self) -> Vec<(Powers<V>, Rational)> {
        let mut rest = self.clone();
        let mut found = Vec::new();
        while let Some((powers, leading)) = rest.0.iter().max_by_key(|(p, _)| total_degree(p)) {
            let basis = Self::binomials(powers);
            let coefficient = leading / &basis.0[powers];
            found.push((powers.clone(), coefficient.clone()));
            rest.add_scaled(&basis, &-&coefficient);
        }
        found
    }

    /// Whether no coefficient in the binomial basis is negative. On whole numbers from 0 it is
    /// then never negative, and never falls as a variable grows.
    pub fn is_sum_of_binomials(&self) -> bool {
        self.0.values().all(Rational::is_positive)
            || self.in_binomial_basis().iter().all(|(_, coefficient)| coefficient.is_positive())
    }

    pub fn evaluate_with(&self, mut value: impl FnMut(&V) -> Rational) -> Rational {
        let mut sum = Rational::ZERO;
        for (powers, coefficient) in &self.0 {
            sum += &factors(powers).fold(coefficient.clone(), |product, v| &product * &value(v));
        }
        sum
    }

    /// The terms in ascending order of `rank`, and those of one rank in the order of their variables.
    pub fn display_by<R: Ord>(
        &self,
        rank: impl Fn(&Powers<V>, &Rational) -> R,
        name: impl Fn(&V) -> String,
    ) -> String {
        let mut terms: Vec<_> = self.0.iter().collect();
        terms.sort_by_cached_key(|(powers, coefficient)| {
            (rank(powers, coefficient), factors(powers).collect::<Vec<_>>())
        });
        let mut text = String::new();
        for (powers, coefficient) in terms {
            text += match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let amount = Some(coefficient.abs()).filter(|c| powers.is_empty() || !c.is_one());
            let powers = powers.iter().map(|(variable, exponent)| match exponent {
                1 => name(variable),
                _ => format!("{}^{exponent}", name(variable)),
            });
            let parts: Vec<String> = amount.iter().map(Rational::to_string).chain(powers).collect();
            text += &parts.join("*");
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}

impl Polynomial {
    pub fn evaluate(&self, values: &[Rational]) -> Rational {
        self.evaluate_with(|&variable| values[variable].clone())
    }

    /// Highest degree first: `1/2*|xs|^2 - 1/2*|xs|`.
    pub fn display(&self, names: &[&str]) -> String {
        self.display_by(|powers, _| Reverse(total_degree(powers)), |&v| names[v].to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_has_stirling_coefficients_in_the_binomial_basis() {
        let fourth = Polynomial::term(vec![(0_usize, 4)], Rational::ONE).in_binomial_basis();
        let expected = [(4, 24), (3, 36), (2, 14), (1, 1)];
        assert_eq!(fourth, expected.map(|(k, c)| (vec![(0, k)], Rational::from(c))));
    }

    #[test]
    fn display_leads_with_the_highest_degree() {
        let pairs = Polynomial::binomials(&vec![(0, 2)]);
        assert_eq!(pairs.display(&["|xs|"]), "1/2*|xs|^2 - 1/2*|xs|");
        assert_eq!(Polynomial::default().display(&["n"]), "0");
    }
}
