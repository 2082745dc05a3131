//! Exact rational numbers that stay in machine words while they can.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// An exact rational number of any size. It displays as `28` or `9/2`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Always in lowest terms, and `Big` only when `Small` cannot hold the value.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    /// The numerator is never `i64::MIN`, so it can be negated; the denominator is positive.
    Small(i64, i64),
    Big(Box<BigRational>),
}
use Repr::{Big, Small};

impl Rational {
    pub(crate) const ZERO: Self = Self(Small(0, 1));
    pub(crate) const ONE: Self = Self(Small(1, 1));
    pub(crate) const MINUS_ONE: Self = Self(Small(-1, 1));

    fn reduced(numerator: i128, denominator: i128) -> Self {
        let divisor = gcd(numerator.unsigned_abs(), denominator as u128) as i128;
        let (n, d) = (numerator / divisor, denominator / divisor);
        const MOST: i128 = i64::MAX as i128;
        if n.abs() <= MOST && d <= MOST {
            Self(Small(n as i64, d as i64))
        } else {
            Self(Big(Box::new(BigRational::new_raw(n.into(), d.into()))))
        }
    }

    pub(crate) fn from_big(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(n), Some(d)) if n != i64::MIN => Self(Small(n, d)),
            _ => Self(Big(Box::new(value))),
        }
    }

    pub(crate) fn big(&self) -> BigRational {
        match &self.0 {
            Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Big(value) => (**value).clone(),
        }
    }

    /// Reads `12`, `0.25` or `1e-9` exactly. `None` if that takes more than `most_digits`.
    pub(crate) fn from_decimal(text: &str, most_digits: usize) -> Option<Self> {
        let text = text.replace('_', "");
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
        if mantissa.len() + exponent.unsigned_abs() as usize > most_digits {
            return None;
        }
        let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
        let scale = BigInt::from(10).pow(exponent.unsigned_abs() as u32);
        Some(Self::from_big(match exponent {
            0.. => BigRational::from_integer(digits * scale),
            _ => BigRational::new(digits, scale),
        }))
    }

    /// `n` choose `k`.
    pub(crate) fn binomial(n: &Self, k: usize) -> Self {
        let step = |product: Self, i: usize| &(&product * &(n - &i.into())) / &(i + 1).into();
        (0..k).fold(Self::ONE, step)
    }

    #[inline(always)]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    #[inline(always)]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Small(1, 1))
    }

    #[inline(always)]
    pub(crate) fn is_positive(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n > 0,
            Big(value) => value.is_positive(),
        }
    }

    #[inline(always)]
    pub(crate) fn is_negative(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n < 0,
            Big(value) => value.is_negative(),
        }
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.denominator().is_one()
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub(crate) fn denominator(&self) -> Self {
        match &self.0 {
            Small(_, d) => Self(Small(*d, 1)),
            Big(value) => Self::from_big(BigRational::from_integer(value.denom().clone())),
        }
    }

    /// The least positive integer that makes each of `values` whole.
    pub(crate) fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Self>) -> Self {
        values.into_iter().fold(Self::ONE, |scale, value| &scale * &(value * &scale).denominator())
    }

    /// The value, if it is a whole number that fits.
    pub(crate) fn to_u128(&self) -> Option<u128> {
        self.is_integer().then(|| self.big().numer().to_u128())?
    }

    /// How many machine words the number fills beyond the usual: what arithmetic on it costs.
    #[inline(always)]
    pub(crate) fn extra_words(&self) -> usize {
        match &self.0 {
            Small(..) => 0,
            Big(value) => (value.numer().bits() + value.denom().bits()) as usize / 64 + 1,
        }
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.big().to_f64().unwrap_or(f64::NAN)
    }
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// Whole numbers below this size can be added and multiplied without a check.
macro_rules! tiny {
    ($n:expr) => {
        -(1 << 31) < $n && $n < 1 << 31
    };
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, 1), &Small(c, 1)) if tiny!(a) && tiny!(c) => Rational(Small(a + c, 1)),
            (&Small(a, b), &Small(c, d)) => {
                let (a, b, c, d) = (a as i128, b as i128, c as i128, d as i128);
                Rational::reduced(a * d + c * b, b * d)
            }
            _ => Rational::from_big(self.big() + other.big()),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, 1), &Small(c, 1)) if tiny!(a) && tiny!(c) => Rational(Small(a * c, 1)),
            (&Small(a, b), &Small(c, d)) => {
                Rational::reduced(a as i128 * c as i128, b as i128 * d as i128)
            }
            (Small(1, 1), _) => other.clone(),
            (_, Small(1, 1)) => self.clone(),
            _ => Rational::from_big(self.big() * other.big()),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        match &self.0 {
            Small(n, d) => Rational(Small(-*n, *d)),
            Big(value) => Rational::from_big(-&**value),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl Div for &Rational {
    type Output = Rational;

    /// # Panics
    /// If `other` is zero.
    fn div(self, other: Self) -> Rational {
        match other.0 {
            Small(n, d) if n > 0 => self * &Rational(Small(d, n)),
            Small(n, d) if n < 0 => self * &Rational(Small(-d, -n)),
            _ => Rational::from_big(self.big() / other.big()),
        }
    }
}

impl AddAssign<&Self> for Rational {
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => (a as i128 * d as i128).cmp(&(c as i128 * b as i128)),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Rational {
            fn from(value: $integer) -> Self {
                Self::reduced(value as i128, 1)
            }
        }
    )*};
}
from_integers!(i32, i64, u64, usize);

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(n, 1) => write!(f, "{n}"),
            Small(n, d) => write!(f, "{n}/{d}"),
            Big(value) => write!(f, "{value}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_big_rationals_across_the_word_boundary() {
        let edges = [0, 1, -1, 6, -35, 1 << 31, (1 << 31) - 1, i64::MAX, i64::MIN, i64::MIN + 1];
        let values: Vec<Rational> = (edges.iter())
            .flat_map(|&n| [1, 7, i64::MAX].map(|d| &Rational::from(n) / &Rational::from(d)))
            .collect();
        for a in &values {
            for b in &values {
                assert_eq!(a + b, Rational::from_big(a.big() + b.big()));
                assert_eq!(a - b, Rational::from_big(a.big() - b.big()));
                assert_eq!(a * b, Rational::from_big(a.big() * b.big()));
                assert_eq!(a.cmp(b), a.big().cmp(&b.big()));
                if !b.is_zero() {
                    assert_eq!(&(a / b) * b, *a);
                }
            }
        }
    }

    #[test]
    fn decimals_are_read_exactly() {
        let read = |text| Rational::from_decimal(text, 30).map(|value| value.to_string());
        assert_eq!(read("1.2").as_deref(), Some("6/5"));
        assert_eq!(read("32.").as_deref(), Some("32"));
        assert_eq!(read("1e-9").as_deref(), Some("1/1000000000"));
        assert_eq!(read("1_0.5E+1").as_deref(), Some("105"));
        assert_eq!(read("1e999999"), None);
    }
}
