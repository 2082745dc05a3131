//! Proves what code costs while it compiles.
//!
//! Write functions in Resource-Aware ML inside [`raml!`]. The macro infers a worst-case polynomial
//! bound for each, or fails the build with an error that says why, and expands to ordinary Rust.
//!
//! ```
//! use raml_runtime::{List, raml};
//!
//! raml! {
//!     #[bound(|xs|)]
//!     pub fun sum xs = case xs { [] => 0 | x :: rest => tick 1; x + sum rest }
//! }
//!
//! let xs = List::from([1, 2, 3]);
//! assert_eq!(sum::bound(&xs), 3.into());
//! assert!(sum::within(2.into(), xs.clone()).is_err());
//! assert_eq!(sum(xs), 6);
//! ```
//!
//! | Feature | Effect |
//! |---|---|
//! | `std` (default) | The stack grows when recursion gets deep. Without it the crate needs only `alloc`. |
//! | `bounded` (default) | `#[bounded]`, `tick!` and `charge!`, for plain Rust. Without it the macros build faster. |
//! | `sync` | Values are `Send + Sync`. |
//! | `serde` | Values, costs and generated types are `Serialize` and `Deserialize`. |
//! | `proptest` | Values and generated types are `Arbitrary`. |
//! | `verify` | Each bound is checked a second time, with another solver. |

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod cost;
mod data;
mod features;
#[cfg(feature = "bounded")]
#[doc(hidden)]
mod metered;
#[doc(hidden)]
mod scalars;
#[doc(hidden)]
mod sequences;
mod stack;

pub use cost::{Bound, Cost, Inhpoly, OverBudget, Ticks};
pub use data::{Array, Either, List, Ref, Shared, Text, list};
#[cfg(feature = "proptest")]
pub use features::proptest as strategy;
#[cfg(all(feature = "serde", feature = "std"))]
pub use features::serialization::nesting::{NESTING_LIMIT, with_nesting_limit};
#[cfg(feature = "bounded")]
#[doc = include_str!("metered/bounded.md")]
pub use raml_macros::bounded;

/// Compiles RaML definitions to Rust, and proves a bound on what each function costs.
///
/// A function `f` keeps its visibility and its doc comments, and becomes:
///
/// | Item | Meaning |
/// |---|---|
/// | `f(args) -> R` | The plain function. It counts nothing. |
/// | `f::metered(args) -> (R, Cost)` | The result and its [`Cost`]. |
/// | `f::bound(&args) -> Ticks` | The most that a call with these arguments can cost. |
/// | `f::within(budget, args)` | The metered call, or [`OverBudget`] before any work is done. |
/// | `f::BOUND` | The [`Bound`] as a formula in the sizes of the arguments. |
/// | `f::INHPOLY` | Whether it is inherently polynomial time: an [`Inhpoly`]. |
#[macro_export]
macro_rules! raml {
    ($($program:tt)*) => {
        $crate::__private::raml! { $crate $($program)* }
    };
}

/// As [`raml!`], on a file. The path starts at the folder of `Cargo.toml`. Every item is `pub`,
/// and the crate is rebuilt when the file changes.
#[macro_export]
macro_rules! raml_file {
    ($($path:tt)*) => {
        $crate::__private::raml_file! { $crate $($path)* }
    };
}

/// All that generated code names. It may change in any release.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "bounded")]
    pub use crate::__bounded_again as bounded_again;
    pub use crate::cost::bound::{
        add_product, admit, binomial, bound, fraction, logarithm, polynomial, whole,
    };
    pub use crate::cost::meter::countable;
    pub use crate::cost::meter::{Context, Meter, Peak, Total};
    pub use crate::data::list::reuse::{link, recons, tail_mut, uncons};
    pub use crate::data::shared::{empty_box, fill, filled, hole, make_mut, rebox, unbox};
    pub use crate::features::*;
    pub use crate::scalars::*;
    pub use crate::sequences::{array, text};
    pub use crate::stack::deep;
    pub use crate::{Array, List, Ref, Shared, Text};
    pub use core::fmt::Debug;
    pub use core::hash::Hash;
    pub use core::mem::size_of;
    pub use core::prelude::v1::{Clone, Copy, Eq, Err, None, Ok, Ord, PartialEq, PartialOrd, Some};
    pub use core::primitive::{f64, u64, u128};
    #[cfg(feature = "bounded")]
    pub mod metered {
        pub use crate::metered::*;
    }
    pub use raml_macros::{raml, raml_file};

    /// Says which type an exported block's alias number `N` stands for.
    pub trait Exported<const N: usize, Arguments> {
        type Type;
    }

    /// Its name is the message that a user sees.
    pub const fn extern_types_must_be_clone<T: Clone>() {}
}
