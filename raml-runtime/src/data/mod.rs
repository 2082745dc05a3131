//! The values that RaML programs compute with. All are cheap to clone, and only arrays and
//! references change.

mod array;
pub mod list;
mod lock;
mod reference;
pub mod shared;
mod text;

pub use array::Array;
pub use list::List;
pub use reference::Ref;
pub use shared::Shared;
pub use text::Text;

#[cfg(not(feature = "sync"))]
use alloc::rc::Rc as Pointer;
#[cfg(feature = "sync")]
use alloc::sync::Arc as Pointer;

/// RaML's `a + b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Either<A, B> {
    /// The first alternative.
    Left(A),
    /// The second alternative.
    Right(B),
}
