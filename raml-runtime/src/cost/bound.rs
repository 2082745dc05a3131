//! Evaluates bounds. Throughout, `u128::MAX` stands for any number that large or larger.

use super::ticks::gcd;
use super::{OverBudget, Ticks};
use core::fmt;

/// A function's bound, as a formula in the sizes of its arguments.
///
/// It displays as a formula that `#[bound(...)]` accepts, such as `1/2*|xs|^2 - 1/2*|xs|` or
/// `|xs|*log(|xs|)`. If several were proved in the same sizes, it displays the one that is best
/// for large arguments, and evaluates to the least.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bound {
    text: &'static str,
    sizes: &'static [&'static str],
    /// The one that is displayed is first.
    formulas: &'static [Formula],
}

/// A sum, and the arguments of its logarithms. As variables, those follow the sizes.
type Formula = (Sum, &'static [Sum]);

/// Terms over a denominator. It is cut off at zero.
type Sum = (&'static [Term], u64);

/// Whether it is subtracted, its numerator, and its factors `C(variables[i], k)` as `(i, k)`.
type Term = (bool, u128, &'static [(usize, u32)]);

/// The least of `formulas`, which displays as `text`.
pub const fn bound(
    text: &'static str,
    sizes: &'static [&'static str],
    formulas: &'static [Formula],
) -> Bound {
    Bound { text, sizes, formulas }
}

/// Values for the variables of a sum.
#[derive(Clone, Copy)]
enum Given<'a> {
    Measured(&'a [u128]),
    InOrder(&'a [u64]),
    Named(&'a [&'a str], &'a [(&'a str, u64)]),
}

impl Bound {
    /// The degree of the formula; 0 for a constant. A logarithm adds nothing to it.
    pub const fn degree(&self) -> u32 {
        let (mut highest, ((mut terms, _), _)) = (0, self.formulas[0]);
        while let [(_, _, factors), more @ ..] = terms {
            let (mut degree, mut factors) = (0, *factors);
            while let [(variable, k), rest @ ..] = factors {
                degree += if *variable < self.sizes.len() { *k } else { 0 };
                factors = rest;
            }
            (highest, terms) = (if degree > highest { degree } else { highest }, more);
        }
        highest
    }

    /// The sizes that [`Bound::at`] takes, in the order of the parameters. A distance such as
    /// `max(0, hi - lo)` is one size; a logarithm is computed from the sizes in it.
    pub const fn sizes(&self) -> &'static [&'static str] {
        self.sizes
    }

    /// The bound for arguments of these sizes, one for each of [`Bound::sizes`].
    ///
    /// # Panics
    /// If there are more or fewer. In a `const`, that is a compile error.
    #[track_caller]
    pub const fn at(&self, sizes: &[u64]) -> Ticks {
        assert!(
            sizes.len() == self.sizes.len(),
            "`at` takes one value for each size in the formula; see `sizes()`, or use `at_named`"
        );
        self.least(Given::InOrder(sizes))
    }

    /// As [`Bound::at`], with sizes by name, as in `&[("|xs|", 100)]`. Names that the formula does
    /// not mention are ignored, so the call goes on working if the bound stops needing one.
    ///
    /// # Panics
    /// If a size that it mentions is missing. In a `const`, that is a compile error.
    #[track_caller]
    pub const fn at_named(&self, sizes: &[(&str, u64)]) -> Ticks {
        self.least(Given::Named(self.sizes, sizes))
    }

    #[track_caller]
    const fn least(&self, given: Given<'_>) -> Ticks {
        let (mut least, mut formulas) = ((u128::MAX, 1), self.formulas);
        while let [(sum, logarithms), more @ ..] = formulas {
            let own = (numerator(sum.0, given, logarithms), sum.1);
            (least, formulas) = (if is_less(own, least) { own } else { least }, more);
        }
        Ticks::new(least.0, least.1)
    }
}

/// Compares two fractions, whole parts first, since cross-multiplying could overflow.
const fn is_less((a, below_a): (u128, u64), (b, below_b): (u128, u64)) -> bool {
    if a == u128::MAX || b == u128::MAX {
        return a < b;
    }
    let (below_a, below_b) = (below_a as u128, below_b as u128);
    let (whole_a, whole_b) = (a / below_a, b / below_b);
    whole_a < whole_b || whole_a == whole_b && a % below_a * below_b < b % below_b * below_a
}

impl Given<'_> {
    const fn len(self) -> usize {
        match self {
            Self::Measured(values) => values.len(),
            Self::InOrder(values) => values.len(),
            Self::Named(names, _) => names.len(),
        }
    }

    #[track_caller]
    const fn get(self, position: usize) -> u128 {
        let (wanted, mut named) = match self {
            Self::Measured(values) => return values[position],
            Self::InOrder(values) => return values[position] as u128,
            Self::Named(names, named) => (names[position], named),
        };
        while let [(name, value), more @ ..] = named {
            let (mut a, mut b) = (name.as_bytes(), wanted.as_bytes());
            while let ([x, xs @ ..], [y, ys @ ..]) = (a, b)
                && *x == *y
            {
                (a, b) = (xs, ys);
            }
            if a.is_empty() && b.is_empty() {
                return *value as u128;
            }
            named = more;
        }
        panic!("`at_named` needs a value for each size in the formula; see `sizes()`")
    }
}

#[track_caller]
const fn numerator(mut terms: &[Term], given: Given<'_>, logarithms: &[Sum]) -> u128 {
    let mut sums = [0_u128; 2];
    while let [(is_subtracted, coefficient, factors), more @ ..] = terms {
        let (mut product, mut factors) = (*coefficient, *factors);
        while let [(variable, k), rest @ ..] = factors {
            let value = match variable.checked_sub(given.len()) {
                Some(logarithm) => digits(logarithms[logarithm], given),
                None => given.get(*variable),
            };
            (product, factors) = (product.saturating_mul(binomial(value, *k)), rest);
        }
        sums[*is_subtracted as usize] = sums[*is_subtracted as usize].saturating_add(product);
        terms = more;
    }
    let [added, subtracted] = sums;
    if added == u128::MAX { added } else { added.saturating_sub(subtracted) }
}

/// The number of binary digits in the whole part of a sum.
#[track_caller]
const fn digits((terms, denominator): Sum, given: Given<'_>) -> u128 {
    match numerator(terms, given, &[]) {
        u128::MAX => u128::MAX,
        value => (u128::BITS - (value / denominator as u128).leading_zeros()) as u128,
    }
}

/// The value of a sum.
#[inline]
pub const fn fraction(sum: Sum, variables: &[u128]) -> Ticks {
    Ticks::new(numerator(sum.0, Given::Measured(variables), &[]), sum.1)
}

/// The value of a sum that is a whole number, such as a distance.
#[inline]
pub const fn whole(sum: Sum, variables: &[u128]) -> u128 {
    fraction(sum, variables).ceil()
}

/// The number of binary digits of a sum.
#[inline]
pub const fn logarithm(sum: Sum, variables: &[u128]) -> u128 {
    digits(sum, Given::Measured(variables))
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text)
    }
}

impl fmt::Debug for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bound({})", self.text)
    }
}

/// `n` choose `k`.
#[inline]
pub const fn binomial(n: u128, k: u32) -> u128 {
    let k = k as u128;
    match k {
        _ if k > n => return 0,
        1 => return n,
        2 if n <= u64::MAX as u128 => return n * (n - 1) / 2,
        _ => {}
    }
    // Each partial result is a binomial no larger than the last, and dividing first keeps it exact.
    let (mut result, mut i) = (1_u128, 0);
    while i < k && i < n - k && result != u128::MAX {
        let divisor = gcd(result, i + 1);
        result = (result / divisor).saturating_mul((n - i) / ((i + 1) / divisor));
        i += 1;
    }
    result
}

/// `sum + first * factors[0] * ...`
#[inline]
pub fn add_product(sum: u128, first: u128, factors: &[u128]) -> u128 {
    sum.saturating_add(
        factors.iter().fold(first, |product, &factor| product.saturating_mul(factor)),
    )
}

/// The sum of each numerator times its factors, over `denominator`.
#[inline]
pub fn polynomial(terms: &[(u128, &[u128])], denominator: u64) -> Ticks {
    Ticks::new(
        terms.iter().fold(0, |sum, (numerator, factors)| add_product(sum, *numerator, factors)),
        denominator,
    )
}

/// Refuses a bound that does not fit the budget.
#[inline]
pub fn admit(bound: Ticks, budget: Ticks) -> Result<(), OverBudget> {
    if bound.is_saturated() || bound > budget { Err(OverBudget { bound, budget }) } else { Ok(()) }
}
