//! Exact amounts of cost.

use alloc::format;
use core::cmp::Ordering;
use core::fmt;

/// An exact rational amount of cost. It displays as `28` or `9/2`.
///
/// An amount too large to hold becomes [`Ticks::SATURATED`]. Nothing wraps or rounds down.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ticks {
    /// In lowest terms. `u128::MAX` stands for saturation.
    numerator: u128,
    denominator: u64,
    is_negative: bool,
}

pub(super) const fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl Ticks {
    /// No cost.
    pub const ZERO: Self = Self::new(0, 1);

    /// An amount too large to hold. It is above all others and, as a bound, fits no budget.
    pub const SATURATED: Self = Self { numerator: u128::MAX, denominator: 1, is_negative: false };

    /// The fraction `numerator / denominator`.
    ///
    /// # Panics
    /// If `denominator` is zero.
    #[inline]
    pub const fn new(numerator: u128, denominator: u64) -> Self {
        assert!(denominator != 0, "the denominator is zero");
        if numerator == u128::MAX || denominator == 1 {
            return Self { numerator, denominator: 1, is_negative: false };
        }
        let divisor = gcd(numerator, denominator as u128);
        Self {
            numerator: numerator / divisor,
            denominator: denominator / divisor as u64,
            is_negative: false,
        }
    }

    pub(crate) const fn signed(is_negative: bool, numerator: u128, denominator: u64) -> Self {
        Self { is_negative: is_negative && numerator != 0, ..Self::new(numerator, denominator) }
    }

    /// The least whole number, zero or more, that is not below it. `u128::MAX` if it is saturated.
    pub const fn ceil(self) -> u128 {
        if self.is_negative { 0 } else { self.numerator.div_ceil(self.denominator as u128) }
    }

    /// Whether it is too large to hold.
    pub const fn is_saturated(self) -> bool {
        self.numerator == u128::MAX
    }

    /// The nearest `f64`; infinity if it is saturated.
    pub fn to_f64(self) -> f64 {
        let size = if self.is_saturated() {
            f64::INFINITY
        } else {
            self.numerator as f64 / self.denominator as f64
        };
        if self.is_negative { -size } else { size }
    }

    /// What is left of this budget after `spent`. `None` if that is negative or cannot be held exactly.
    pub fn checked_sub(self, spent: Self) -> Option<Self> {
        self.checked_add(Self { is_negative: !spent.is_negative, ..spent })
            .filter(|left| !left.is_negative)
    }

    fn checked_add(self, other: Self) -> Option<Self> {
        let divisor = gcd(self.denominator.into(), other.denominator.into()) as u64;
        let denominator = self.denominator.checked_mul(other.denominator / divisor)?;
        let scaled = |part: Self| {
            part.numerator
                .checked_mul((denominator / part.denominator).into())
                .filter(|&n| n != u128::MAX)
        };
        let (a, b) = (scaled(self)?, scaled(other)?);
        let size =
            if self.is_negative == other.is_negative { a.checked_add(b)? } else { a.abs_diff(b) };
        (size != u128::MAX).then(|| {
            Self::signed(
                if a > b { self.is_negative } else { other.is_negative },
                size,
                denominator,
            )
        })
    }
}

/// Saturates if the sum cannot be held exactly.
impl core::ops::Add for Ticks {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.checked_add(other).unwrap_or(Self::SATURATED)
    }
}

impl core::ops::AddAssign for Ticks {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl core::iter::Sum for Ticks {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, |sum, amount| sum + amount)
    }
}

impl Default for Ticks {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<u64> for Ticks {
    fn from(whole: u64) -> Self {
        Self::new(whole.into(), 1)
    }
}

impl Ord for Ticks {
    fn cmp(&self, other: &Self) -> Ordering {
        // Whole parts first, since cross-multiplying the numerators could overflow.
        let parts = |own: &Self, theirs: &Self| {
            let denominator = u128::from(own.denominator);
            (
                own.numerator / denominator,
                own.numerator % denominator * u128::from(theirs.denominator),
            )
        };
        let by_size = parts(self, other).cmp(&parts(other, self));
        other.is_negative.cmp(&self.is_negative).then(if self.is_negative {
            by_size.reverse()
        } else {
            by_size
        })
    }
}

impl PartialOrd for Ticks {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Ticks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = match self.denominator {
            _ if self.is_saturated() => return f.pad("saturated"),
            1 => format!("{}", self.numerator),
            denominator => format!("{}/{denominator}", self.numerator),
        };
        f.pad_integral(!self.is_negative, "", &size)
    }
}

impl fmt::Debug for Ticks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
