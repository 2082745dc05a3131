//! What the metered copy of a `#[bounded]` function calls.

mod checked;
mod draws;
mod measure;
mod meter;
mod ordered;

pub use checked::*;
pub use draws::Drawn;
pub use measure::{
    Count, Measured, Query, common, inner, len, log, number, owned, shape, shaped, size, weight,
};
pub use meter::{Free, Lent, Meter, Stack, Steps, Ticked};
pub use ordered::{binary_search_by, binary_search_by_key, partition_point, sort_by, sort_by_key};

/// The table names some operations from here, and a `no_std` crate need not have linked it.
pub mod alloc {
    pub use ::alloc::{borrow, boxed, collections, rc, string, sync, vec};
}

/// A price under `#[metric(ticks)]`, in a [`bounded`](crate::bounded) function.
///
/// The amount is a literal, which may be a fraction or negative, or any expression in numbers and
/// lengths. Only `metered` and `within` evaluate it, so it cannot change anything.
#[macro_export]
macro_rules! tick {
    ($amount:expr $(,)?) => {
        $crate::__private::metered::unevaluated(&|| $amount)
    };
}

/// Makes a call that is out of view of a [`bounded`](crate::bounded) function, and vouches that it
/// costs at most `amount`, under every metric.
///
/// Only `metered` and `within` evaluate the amount, before the call.
#[macro_export]
macro_rules! charge {
    ($amount:expr, $call:expr $(,)?) => {
        $crate::__private::metered::then($crate::tick!($amount), $call)
    };
}

/// Puts `#[bounded]` on an item again, with the packet of one more import.
#[doc(hidden)]
#[macro_export]
macro_rules! __bounded_again {
    ($packet:tt ($($options:tt)*) $($item:tt)*) => {
        #[$crate::bounded($packet $($options)*)]
        $($item)*
    };
}

/// Its bound keeps an amount from changing a variable, which only the metered copy would see.
#[inline(always)]
pub const fn unevaluated<T>(_: &impl Fn() -> T) {}

/// Unlike a block, it lets the temporaries in `value` live to the end of the statement.
#[inline(always)]
pub const fn then<T>((): (), value: T) -> T {
    value
}

/// Each function has a type of its own, so this compiles only if both paths name one function.
#[inline(always)]
pub fn same<F>(written: F, _modelled: F) -> F {
    written
}
