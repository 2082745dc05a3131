//! What every stage needs: source text, diagnostics, exact numbers and limits.

pub mod budget;
pub mod diagnostic;
pub mod encoding;
pub mod graph;
pub mod limits;
pub mod polynomial;
pub mod random;
pub mod rational;
pub mod source;
pub mod wording;

pub use diagnostic::Diagnostic;
pub use rational::Rational;
pub use source::{FileId, Sources, Span};

/// Declares an index into a table, so that it cannot be used with another.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            #[inline(always)]
            pub const fn new(position: usize) -> Self {
                Self(position as u32)
            }

            #[inline(always)]
            #[allow(dead_code, reason = "some ids only tell things apart")]
            pub const fn at(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id;
