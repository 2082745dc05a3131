//! The operations on arrays, strings and references. The prelude builds the rest from these.

/// A *sequence* is an array or a string, whose elements are its bytes. A sequence's length never
/// changes and is its only size: nothing that is read from one, or from a reference, has a size.
///
/// All but `Length` and `Same` make, read or change state, so they must not be merged or moved.
/// None of these has a cost of its own. Lowering adds what the metric charges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// Any value of the result's type, with no known size. It can be analysed, but not run.
    Unknown,
    /// `[sequence]`, to an `int`.
    Length,
    /// `[sequence, index]`. Fails unless `0 <= index < length`.
    Get,
    /// `[array, index, value]`. Fails as `Get` does.
    Set,
    /// `[length, value]`, to an array. Fails if the length is negative.
    Make,
    /// `[first, second]`, to a sequence as long as both.
    Append,
    /// `[sequence, start, length]`. Fails unless the range lies within the sequence, and if it
    /// cuts a character in two.
    Sub,
    /// `[list]`, to a sequence of the same length. A string fails unless the bytes are UTF-8.
    OfList,
    /// `[value]`
    NewRef,
    /// `[reference]`
    Read,
    /// `[reference, value]`
    Write,
    /// `[a, b]`, to a `bool`: whether two arrays or references are one and the same.
    Same,
}

impl Primitive {
    /// Whether it builds a sequence, in time proportional to that sequence's length.
    pub fn builds_sequence(self) -> bool {
        matches!(self, Self::Make | Self::Append | Self::Sub | Self::OfList)
    }
}
