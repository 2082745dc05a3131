//! Polynomials over numbered variables, as users write and read them.

use super::Rational;
use std::collections::BTreeMap;
use std::fmt::Write;

/// `(variable, exponent)` pairs in ascending order of variable; no exponent is zero.
pub type Powers = Vec<(usize, usize)>;

/// Coefficients of products of powers. None is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(BTreeMap<Powers, Rational>);

pub fn total_degree(powers: &Powers) -> usize {
    powers.iter().map(|&(_, exponent)| exponent).sum()
}

impl Polynomial {
    pub fn term(powers: Powers, coefficient: Rational) -> Self {
        let mut result = Self::default();
        result.add_term(powers, &coefficient);
        result
    }

    pub fn constant(value: Rational) -> Self {
        Self::term(Vec::new(), value)
    }

    pub fn variable(variable: usize) -> Self {
        Self::term(vec![(variable, 1)], Rational::ONE)
    }

    /// The product of `C(variable, k)` over `choices`.
    pub fn binomials(choices: &Powers) -> Self {
        let mut product = Self::constant(Rational::ONE);
        for &(variable, k) in choices {
            for i in 0..k {
                let mut factor = Self::variable(variable);
                factor.add_term(Vec::new(), &-&Rational::from(i));
                product = product.times(&factor).scaled(&(&Rational::ONE / &(i + 1).into()));
            }
        }
        product
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Powers, &Rational)> + Clone {
        self.0.iter()
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(total_degree).max().unwrap_or(0)
    }

    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.0.values().next().cloned().unwrap_or_default())
    }

    fn add_term(&mut self, powers: Powers, coefficient: &Rational) {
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

    pub fn scaled(&self, factor: &Rational) -> Self {
        let mut result = Self::default();
        result.add_scaled(self, factor);
        result
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut result = Self::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                result.add_term(merged(left.iter().chain(right).copied()), &(a * b));
            }
        }
        result
    }

    /// The same polynomial with each variable `v` replaced by `new(v)`.
    pub fn renamed(&self, new: impl Fn(usize) -> usize) -> Self {
        let mut result = Self::default();
        for (powers, coefficient) in &self.0 {
            result.add_term(merged(powers.iter().map(|&(v, k)| (new(v), k))), coefficient);
        }
        result
    }

    /// If it depends on `variables` only through their sum, the same with `total` for that sum.
    pub fn in_terms_of_sum(&self, variables: &[usize], total: usize) -> Option<Self> {
        let mentions_others =
            |powers: &Powers| powers.iter().any(|(variable, _)| variables[1..].contains(variable));
        let reduced = Self(
            self.0
                .iter()
                .filter(|(powers, _)| !mentions_others(powers))
                .map(|(p, c)| (p.clone(), c.clone()))
                .collect(),
        );
        let sum =
            Self(variables.iter().map(|&variable| (vec![(variable, 1)], Rational::ONE)).collect());
        let mut restored = Self::default();
        for (powers, coefficient) in &reduced.0 {
            let (own, others): (Powers, Powers) =
                powers.iter().partition(|(variable, _)| *variable == variables[0]);
            let mut term = Self::term(others, coefficient.clone());
            for _ in 0..total_degree(&own) {
                term = Some(term.times(&sum)).filter(|term| term.0.len() <= self.0.len())?;
            }
            restored.add_scaled(&term, &Rational::ONE);
        }
        (restored == *self).then(|| {
            reduced.renamed(|variable| if variable == variables[0] { total } else { variable })
        })
    }

    /// The coefficients over products of `C(variable, k)` instead of `variable^k`.
    pub fn in_binomial_basis(&self) -> Vec<(Powers, Rational)> {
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

    pub fn evaluate(&self, values: &[Rational]) -> Rational {
        let mut sum = Rational::ZERO;
        for (powers, coefficient) in &self.0 {
            let factors = powers.iter().flat_map(|&(v, k)| std::iter::repeat_n(&values[v], k));
            sum += &factors.fold(coefficient.clone(), |product, factor| &product * factor);
        }
        sum
    }

    /// Highest degree first: `1/2*|xs|^2 - 1/2*|xs|`.
    pub fn display<S: AsRef<str>>(&self, names: &[S]) -> String {
        let mut terms: Vec<_> = self.0.iter().collect();
        terms.sort_by_key(|(powers, _)| {
            let spelled = powers.iter().flat_map(|&(v, k)| std::iter::repeat_n(v, k));
            (std::cmp::Reverse(total_degree(powers)), spelled.collect::<Vec<_>>())
        });
        let mut text = String::new();
        for (powers, coefficient) in terms {
            text += match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let mut separator = "";
            if powers.is_empty() || !coefficient.abs().is_one() {
                let _ = write!(text, "{}", coefficient.abs());
                separator = "*";
            }
            for &(variable, exponent) in powers {
                let _ = write!(text, "{separator}{}", names[variable].as_ref());
                if exponent > 1 {
                    let _ = write!(text, "^{exponent}");
                }
                separator = "*";
            }
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}

/// Sorts the factors and adds the exponents of each variable.
pub fn merged(factors: impl IntoIterator<Item = (usize, usize)>) -> Powers {
    let mut powers: Powers = factors.into_iter().collect();
    powers.sort();
    powers.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        earlier.1 += if same { later.1 } else { 0 };
        same
    });
    powers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_has_stirling_coefficients_in_the_binomial_basis() {
        let fourth = Polynomial::term(vec![(0, 4)], Rational::ONE).in_binomial_basis();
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
