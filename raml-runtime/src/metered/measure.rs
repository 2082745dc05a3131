//! The sizes of Rust values: those that operations cost, and those that bounds are in.
//!
//! A value is measured as the macro sees its type, which is its [`shape`]. So a type parameter needs
//! no bound, and a type that the macro has mistaken for another does not compile.

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};
use alloc::string::String;
use alloc::vec::Vec;
use shape::{Each, Fields, Known, Opaque, Pairs, Pointer, Scalar, Text};

/// Types, as far as sizes go. References leave no trace.
pub mod shape {
    /// Any type at all. It has no size.
    pub struct Opaque;
    pub struct Scalar;
    pub struct Text;
    /// A sequence or a set.
    pub struct Each<S>(S);
    /// A map.
    pub struct Pairs<K, V>(K, V);
    pub struct Pointer<S>(S);
    /// A tuple, a struct or an enum, with a tuple of shapes for its type parameters. An exported
    /// type has a `MARK` of its own, so no other of its name can pass for it:
    ///
    /// ```compile_fail,E0277
    /// use raml_runtime::bounded;
    /// #[bounded(export)] mod one { pub struct Row(pub Vec<u8>); }
    /// #[bounded(export)] mod other { pub struct Row(pub Vec<u8>); }
    /// use other::Row;
    /// #[bounded(import(one))] fn length(row: &Row) -> usize { row.0.len() }
    /// # fn main() {}
    /// ```
    pub struct Fields<S, const MARK: u64 = 0>(S);

    /// All but [`Opaque`].
    pub trait Known {}

    impl Known for Scalar {}
    impl Known for Text {}
    impl<S> Known for Each<S> {}
    impl<K, V> Known for Pairs<K, V> {}
    impl<S> Known for Pointer<S> {}
    impl<S, const MARK: u64> Known for Fields<S, MARK> {}
}

#[diagnostic::on_unimplemented(
    message = "`#[bounded]` took `{Self}` for another type",
    note = "a macro sees only names, and takes `Vec` or `HashMap` for the standard library's, and a name in an import for that one",
    note = "write this type with its path, so that it is treated as out of view"
)]
pub trait Measured<S> {
    /// Whether it has no weight.
    const IS_FLAT: bool = false;

    fn measure(&self, query: Query) -> u128;
}

/// What to add up over a value.
#[derive(Clone, Copy)]
pub enum Query {
    /// Elements, bytes and pointers, at any depth.
    Weight,
    /// The same, but not behind references or shared pointers.
    Owned,
    /// A size of a bound, as an automaton that goes down the value, and the state that it is in.
    Size(&'static [State], usize),
}

/// What a value counts for, and the state for each part that matters: `(variant, field, state)`.
/// The elements of a collection are its field 0, and those of a map are pairs.
type State = (Count, &'static [(usize, usize, usize)]);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Nothing,
    Length,
    /// How far a number is above zero.
    Above,
    Below,
    /// One, if it is one of these variants. All but an enum have only variant 0.
    Variants(&'static [usize]),
}

impl Query {
    #[inline(always)]
    fn count(self) -> Count {
        if let Self::Size(states, at) = self { states[at].0 } else { Count::Length }
    }

    #[inline(always)]
    fn part(self, variant: usize, field: usize, is_flat: bool) -> Option<Self> {
        let Self::Size(states, at) = self else { return (!is_flat).then_some(self) };
        let edge = states[at].1.iter().find(|edge| (edge.0, edge.1) == (variant, field))?;
        Some(Self::Size(states, edge.2))
    }

    /// What a variant counts for, without its fields.
    #[inline(always)]
    pub fn variant(self, variant: usize) -> u128 {
        matches!(self.count(), Count::Variants(counted) if counted.contains(&variant)).into()
    }

    /// Adds a field to `total`.
    #[inline(always)]
    pub fn field<S, T>(self, total: u128, (variant, field): (usize, usize), value: &T) -> u128
    where
        T: Measured<S> + ?Sized,
    {
        let inner = self.part(variant, field, T::IS_FLAT);
        total.saturating_add(inner.map_or(0, |inner| value.measure(inner)))
    }

    #[inline(always)]
    fn length(self, length: usize) -> u128 {
        if self.count() == Count::Length { length as u128 } else { self.variant(0) }
    }

    #[inline(always)]
    fn elements<'a, S, T: Measured<S> + 'a>(
        self,
        length: usize,
        elements: impl Iterator<Item = &'a T>,
    ) -> u128 {
        let Some(inner) = self.part(0, 0, T::IS_FLAT) else { return self.length(length) };
        elements
            .map(|element| element.measure(inner))
            .fold(self.length(length), u128::saturating_add)
    }

    #[inline(always)]
    fn pairs<'a, SK, SV, K: Measured<SK> + 'a, V: Measured<SV> + 'a>(
        self,
        pairs: impl ExactSizeIterator<Item = (&'a K, &'a V)>,
    ) -> u128 {
        let own = self.length(pairs.len());
        let Some(pair) = self.part(0, 0, K::IS_FLAT && V::IS_FLAT) else { return own };
        pairs.fold(own, |all, (key, value)| pair.field(pair.field(all, (0, 0), key), (0, 1), value))
    }
}

impl<T: ?Sized> Measured<Opaque> for T {
    const IS_FLAT: bool = true;

    #[inline(always)]
    fn measure(&self, _: Query) -> u128 {
        0
    }
}

macro_rules! scalars {
    ($($scalar:ty)*: |$value:pat_param, $count:pat_param| $size:expr) => {$(
        #[allow(clippy::unnecessary_cast, reason = "one body serves every width")]
        impl Measured<Scalar> for $scalar {
            const IS_FLAT: bool = true;

            #[inline(always)]
            fn measure(&self, query: Query) -> u128 {
                let ($value, $count) = (*self, query.count());
                $size
            }
        }
    )*};
}

scalars!(u8 u16 u32 u64 u128 usize: |n, count| if count == Count::Above { n as u128 } else { 0 });
scalars!(i8 i16 i32 i64 i128 isize: |n, count| {
    let side = if n < 0 { Count::Below } else { Count::Above };
    if count == side { n.unsigned_abs() as u128 } else { 0 }
});
scalars!(bool char f32 f64: |_, _| 0);

/// An `impl` for each line: its generics, the shape, the type, and how it is measured.
macro_rules! measured {
    ($([$($generics:tt)*] $shape:ty, $ty:ty, |$value:ident, $query:ident| $size:expr;)*) => {$(
        impl<$($generics)*> Measured<$shape> for $ty {
            #[inline]
            fn measure(&self, $query: Query) -> u128 {
                let $value = self;
                $size
            }
        }
    )*};
}

measured! {
    [S: Known, T: Measured<S> + ?Sized] S, &T, |own, query| borrowed::<S, T>(own, query);
    [S: Known, T: Measured<S> + ?Sized] S, &mut T, |own, query| borrowed::<S, T>(own, query);
    [S: Known, T: Measured<S> + ToOwned + ?Sized] S, Cow<'_, T>, |own, query| T::measure(own, query);
    [S, T: Measured<S> + ?Sized] Pointer<S>, Box<T>, |own, query| boxed(&**own, query);
    [S, T: Measured<S> + ?Sized] Pointer<S>, alloc::rc::Rc<T>, |own, query| shared(&**own, query);
    [] Text, str, |own, query| query.length(own.len());
    [] Text, String, |own, query| query.length(own.len());
    [] Text, core::str::Chars<'_>, |own, query| borrowed::<Text, _>(own.as_str(), query);
    [S, T: Measured<S>] Each<S>, [T], |own, query| query.elements(own.len(), own.iter());
    [S, T: Measured<S>] Each<S>, Vec<T>, |own, query| query.elements(own.len(), own.iter());
    [S, T: Measured<S>] Each<S>, VecDeque<T>, |own, query| query.elements(own.len(), own.iter());
    [S, T: Measured<S>] Each<S>, BinaryHeap<T>, |own, query| query.elements(own.len(), own.iter());
    [S, T: Measured<S>] Each<S>, BTreeSet<T>, |own, query| query.elements(own.len(), own.iter());
    [SK, SV, K: Measured<SK>, V: Measured<SV>] Pairs<SK, SV>, BTreeMap<K, V>,
        |own, query| query.pairs(own.iter());
}

#[cfg(target_has_atomic = "ptr")]
measured! {
    [S, T: Measured<S> + ?Sized] Pointer<S>, alloc::sync::Arc<T>, |own, query| shared(&**own, query);
}

#[cfg(feature = "std")]
measured! {
    [S, T: Measured<S>, H] Each<S>, std::collections::HashSet<T, H>,
        |own, query| query.elements(own.len(), own.iter());
    [SK, SV, K: Measured<SK>, V: Measured<SV>, H] Pairs<SK, SV>, std::collections::HashMap<K, V, H>,
        |own, query| query.pairs(own.iter());
}

impl<S, T: Measured<S>> Measured<Fields<(S,)>> for core::cmp::Reverse<T> {
    const IS_FLAT: bool = T::IS_FLAT;

    #[inline]
    fn measure(&self, query: Query) -> u128 {
        self.0.measure(query)
    }
}

/// Its elements are no part of its weight.
impl<S, T: Measured<S>, const N: usize> Measured<Each<S>> for [T; N] {
    const IS_FLAT: bool = T::IS_FLAT;

    #[inline]
    fn measure(&self, query: Query) -> u128 {
        query.elements(if let Query::Size(..) = query { N } else { 0 }, self.iter())
    }
}

#[inline(always)]
fn borrowed<S, T: Measured<S> + ?Sized>(target: &T, query: Query) -> u128 {
    if let Query::Owned = query { 0 } else { target.measure(query) }
}

#[inline(always)]
fn boxed<S, T: Measured<S> + ?Sized>(target: &T, query: Query) -> u128 {
    target.measure(query).saturating_add((!matches!(query, Query::Size(..))).into())
}

#[inline(always)]
fn shared<S, T: Measured<S> + ?Sized>(target: &T, query: Query) -> u128 {
    if let Query::Owned = query { 0 } else { boxed(target, query) }
}

/// As `measured!`, for a type with these parameters and their shapes, by its variants' patterns.
macro_rules! fields {
    ($($ty:ty, [$($part:ident $shape:ident),*]
        { $($variant:tt $pattern:pat => [$($position:tt $field:ident),*]),* })*) => {$(
        impl<$($shape, $part: Measured<$shape>),*> Measured<Fields<($($shape,)*)>> for $ty {
            const IS_FLAT: bool = true $(&& $part::IS_FLAT)*;

            #[inline]
            fn measure(&self, query: Query) -> u128 {
                match self {$(
                    $pattern => {
                        let total = query.variant($variant);
                        $(let total = query.field(total, ($variant, $position), $field);)*
                        total
                    }
                )*}
            }
        }
    )*};
}

fields! {
    Option<T>, [T S] { 0 None => [], 1 Some(a) => [0 a] }
    Result<T, E>, [T S, E SE] { 0 Ok(a) => [0 a], 1 Err(a) => [0 a] }
    core::ops::Range<T>, [T S] { 0 core::ops::Range { start, end } => [0 start, 1 end] }
    (), [] { 0 () => [] }
    (A,), [A SA] { 0 (a,) => [0 a] }
    (A, B), [A SA, B SB] { 0 (a, b) => [0 a, 1 b] }
    (A, B, C), [A SA, B SB, C SC] { 0 (a, b, c) => [0 a, 1 b, 2 c] }
    (A, B, C, D), [A SA, B SB, C SC, D SD] { 0 (a, b, c, d) => [0 a, 1 b, 2 c, 3 d] }
    (A, B, C, D, E), [A SA, B SB, C SC, D SD, E SE]
        { 0 (a, b, c, d, e) => [0 a, 1 b, 2 c, 3 d, 4 e] }
    (A, B, C, D, E, F), [A SA, B SB, C SC, D SD, E SE, F SF]
        { 0 (a, b, c, d, e, f) => [0 a, 1 b, 2 c, 3 d, 4 e, 5 f] }
}

/// Has the compiler confirm that a value has the shape that the macro saw.
#[inline(always)]
pub fn shaped<S, T: Measured<S>>(value: T) -> T {
    value
}

/// One of a bound's sizes.
#[inline]
pub fn size<S, T: Measured<S> + ?Sized>(value: &T, states: &'static [State]) -> u128 {
    value.measure(Query::Size(states, 0))
}

/// An integer, or 0 if it is negative.
#[inline(always)]
pub fn number<T: Measured<Scalar>>(value: &T) -> u128 {
    size(value, &[(Count::Above, &[])])
}

// The rest are the measures in which the table of standard operations gives costs.

#[inline(always)]
fn steps(size: u128) -> u64 {
    size.try_into().unwrap_or(u64::MAX)
}

#[inline(always)]
pub fn len<S, T: Measured<S> + ?Sized>(value: &T) -> u64 {
    steps(size(value, &[(Count::Length, &[])]))
}

#[inline(always)]
pub fn weight<S, T: Measured<S> + ?Sized>(value: &T) -> u64 {
    steps(value.measure(Query::Weight))
}

#[inline(always)]
pub fn owned<S, T: Measured<S> + ?Sized>(value: &T) -> u64 {
    steps(value.measure(Query::Owned))
}

#[inline(always)]
pub fn inner<S, T: Measured<S> + ?Sized>(value: &T) -> u64 {
    weight(value).saturating_sub(len(value))
}

#[inline(always)]
pub fn common<SA, SB, A: Measured<SA> + ?Sized, B: Measured<SB> + ?Sized>(a: &A, b: &B) -> u64 {
    weight(a).min(weight(b))
}

#[inline(always)]
pub fn log(number: u64) -> u64 {
    (u64::BITS - number.leading_zeros()).into()
}
