//! Evaluates bounds. Throughout, `u128::MAX` stands for any number that large or larger.

use super::ticks::gcd;
use super::{OverBudget, Ticks};
use core::fmt;

/// A function's bound, as a polynomial in the sizes of its arguments.
///
/// It displays as a formula that `#[bound(...)]` accepts, such as `1/2*|xs|^2 - 1/2*|xs|`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bound {
    text: &'static str,
    sizes: &'static [&'static str],
    terms: &'static [Term],
    denominator: u64,
}

/// Whether it is subtracted, its numerator, and its factors `C(sizes[i], k)` as `(i, k)`.
type Term = (bool, u128, &'static [(usize, u32)]);

/// The polynomial `terms / denominator`, which displays as `text`.
pub const fn bound(
    text: &'static str,
    sizes: &'static [&'static str],
    terms: &'static [Term],
    denominator: u64,
) -> Bound {
    Bound { text, sizes, terms, denominator }
}

/// Values for a bound's sizes.
enum Given<'a> {
    InOrder(&'a [u64]),
    Named(&'a [(&'a str, u64)]),
}

impl Bound {
    /// The degree of the polynomial; 0 for a constant.
    pub const fn degree(&self) -> u32 {
        let (mut highest, mut terms) = (0, self.terms);
        while let [(_, _, factors), more @ ..] = terms {
            let (mut degree, mut factors) = (0, *factors);
            while let [(_, k), rest @ ..] = factors {
                (degree, factors) = (degree + *k, rest);
            }
            (highest, terms) = (if degree > highest { degree } else { highest }, more);
        }
        highest
    }

    /// The sizes that the formula mentions, in the order of the parameters.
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
        self.evaluate(&Given::InOrder(sizes))
    }

    /// As [`Bound::at`], with sizes by name, as in `&[("|xs|", 100)]`. Names that the formula does
    /// not mention are ignored, so the call goes on working if the bound stops needing one.
    ///
    /// # Panics
    /// If a size that it mentions is missing. In a `const`, that is a compile error.
    #[track_caller]
    pub const fn at_named(&self, sizes: &[(&str, u64)]) -> Ticks {
        self.evaluate(&Given::Named(sizes))
    }

    #[track_caller]
    const fn size(&self, position: usize, given: &Given<'_>) -> u64 {
        let mut named = match *given {
            Given::InOrder(sizes) => return sizes[position],
            Given::Named(named) => named,
        };
        while let [(name, value), more @ ..] = named {
            let (mut a, mut b) = (name.as_bytes(), self.sizes[position].as_bytes());
            while let ([x, xs @ ..], [y, ys @ ..]) = (a, b)
                && *x == *y
            {
                (a, b) = (xs, ys);
            }
            if a.is_empty() && b.is_empty() {
                return *value;
            }
            named = more;
        }
        panic!("`at_named` needs a value for each size in the formula; see `sizes()`")
    }

    #[track_caller]
    const fn evaluate(&self, given: &Given<'_>) -> Ticks {
        let (mut sums, mut terms) = ([0_u128; 2], self.terms);
        while let [(is_subtracted, numerator, factors), more @ ..] = terms {
            let (mut product, mut factors) = (*numerator, *factors);
            while let [(size, k), rest @ ..] = factors {
                (product, factors) =
                    (product.saturating_mul(binomial(self.size(*size, given), *k)), rest);
            }
            sums[*is_subtracted as usize] = sums[*is_subtracted as usize].saturating_add(product);
            terms = more;
        }
        let [added, subtracted] = sums;
        Ticks::new(
            if added == u128::MAX { added } else { added.saturating_sub(subtracted) },
            self.denominator,
        )
    }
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
pub const fn binomial(n: u64, k: u32) -> u128 {
    let (n, k) = (n as u128, k as u128);
    match k {
        _ if k > n => return 0,
        1 => return n,
        2 => return n * (n - 1) / 2,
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
