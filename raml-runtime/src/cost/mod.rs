//! Costs, and bounds on them.

pub mod bound;
#[doc(hidden)]
pub mod meter;
mod ticks;

pub use bound::Bound;
pub use ticks::Ticks;

use core::fmt;

/// What a call cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Cost {
    #[cfg_attr(feature = "serde", serde(rename = "ticks"))]
    peak: Ticks,
    net: Ticks,
}

impl Cost {
    #[cfg(feature = "bounded")]
    #[inline]
    pub(crate) const fn new(peak: Ticks, net: Ticks) -> Self {
        Self { peak, net }
    }

    /// The high-water mark: the most that was outstanding at any moment. This is what bounds bound.
    pub const fn ticks(&self) -> Ticks {
        self.peak
    }

    /// All ticks less all refunds. It may be negative.
    pub const fn net(&self) -> Ticks {
        self.net
    }
}

/// A call was refused, because it might have cost more than its budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct OverBudget {
    bound: Ticks,
    budget: Ticks,
}

impl OverBudget {
    /// The most that the call could have cost.
    pub const fn bound(&self) -> Ticks {
        self.bound
    }

    /// What it was allowed.
    pub const fn budget(&self) -> Ticks {
        self.budget
    }
}

impl fmt::Display for OverBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the call's bound ({}) is over its budget ({})", self.bound, self.budget)
    }
}

impl core::error::Error for OverBudget {}

/// Whether a function is inherently polynomial time, in the sense of Pham and Hoffmann.
/// It displays as `guaranteed`, `unguaranteed` or `no`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Inhpoly {
    /// It is, and keeps to the restrictions under which a bound must be found.
    Guaranteed,
    /// It is, but breaks one of those restrictions.
    Unguaranteed,
    /// It is not. It may have a bound all the same.
    No,
}

impl fmt::Display for Inhpoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Guaranteed => "guaranteed",
            Self::Unguaranteed => "unguaranteed",
            Self::No => "no",
        })
    }
}
