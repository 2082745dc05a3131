//! Strategies for property tests.
//!
//! `any::<List<T>>()` works for any `T: Arbitrary`, and `any::<Tree>()` for a generated type.
//! The numbers inside a generated type are small, so that arithmetic on them rarely overflows.

use crate::{Array, Either, List, Ref, Text};
use alloc::format;
use core::fmt::Debug;
use proptest::collection::{SizeRange, vec};
use proptest::prelude::{Arbitrary, BoxedStrategy, Strategy, any, any_with};

/// Lists of `element`s whose length is in `length`.
pub fn list<S: Strategy>(
    element: S,
    length: impl Into<SizeRange>,
) -> impl Strategy<Value = List<S::Value>> {
    vec(element, length).prop_map(List::from)
}

impl<T: Arbitrary + 'static> Arbitrary for List<T> {
    type Parameters = (SizeRange, T::Parameters);
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with((length, element): Self::Parameters) -> Self::Strategy {
        list(any_with::<T>(element), length).boxed()
    }
}

impl<T: Arbitrary + 'static> Arbitrary for Array<T> {
    type Parameters = (SizeRange, T::Parameters);
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with((length, element): Self::Parameters) -> Self::Strategy {
        vec(any_with::<T>(element), length).prop_map(Self::from).boxed()
    }
}

impl<T: Arbitrary + 'static> Arbitrary for Ref<T> {
    type Parameters = T::Parameters;
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with(content: Self::Parameters) -> Self::Strategy {
        any_with::<T>(content).prop_map(Self::new).boxed()
    }
}

/// The choices that a value is built from. Once they run out every choice is 0, the simplest, so
/// each value is finite, and shrinking the choices shrinks the value.
#[doc(hidden)]
pub struct Choices<'a>(core::slice::Iter<'a, u16>);

impl Choices<'_> {
    pub fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&choice| (usize::from(choice) * count) >> 16)
    }
}

#[doc(hidden)]
pub trait Generate: Debug + 'static {
    fn generate(choices: &mut Choices<'_>) -> Self;
}

#[doc(hidden)]
pub fn generated<T: Generate>() -> BoxedStrategy<T> {
    vec(any::<u16>(), 0..100).prop_map(|choices| T::generate(&mut Choices(choices.iter()))).boxed()
}

macro_rules! generate {
    ($(<$($generic:ident),*> $ty:ty = |$choices:ident| $draw:expr;)*) => {$(
        impl<$($generic: Generate),*> Generate for $ty {
            fn generate($choices: &mut Choices<'_>) -> Self {
                $draw
            }
        }
    )*};
}

generate! {
    <> () = |_choices| ();
    <> bool = |choices| choices.below(2) == 1;
    <> u64 = |choices| choices.below(20) as u64;
    <> i64 = |choices| match choices.below(41) as i64 {
        even if even % 2 == 0 => even / 2,
        odd => -odd / 2 - 1,
    };
    <> f64 = |choices| i64::generate(choices) as f64 / 4.0;
    <> char = |choices| char::from(b'a' + choices.below(26) as u8);
    <> Text = |choices| format!("{}", char::generate(choices)).into();
    <A> Option<A> = |choices| bool::generate(choices).then(|| A::generate(choices));
    <A> List<A> = |choices| core::iter::from_fn(|| (choices.below(4) > 0).then(|| A::generate(choices))).collect();
    <A> Array<A> = |choices| core::iter::from_fn(|| (choices.below(4) > 0).then(|| A::generate(choices))).collect();
    <A> Ref<A> = |choices| Self::new(A::generate(choices));
    <A, B> Result<A, B> = |choices| match bool::generate(choices) {
        false => Ok(A::generate(choices)),
        true => Err(B::generate(choices)),
    };
    <A, B> Either<A, B> = |choices| match bool::generate(choices) {
        false => Self::Left(A::generate(choices)),
        true => Self::Right(B::generate(choices)),
    };
}

macro_rules! tuples {
    ($first:ident) => {};
    ($first:ident $($rest:ident)+) => {
        generate! { <$first, $($rest),+> ($first, $($rest),+) = |choices| ($first::generate(choices), $($rest::generate(choices)),+); }
        tuples!($($rest)+);
    };
}
tuples!(A B C D E F G H I J K L);

impl<A: Arbitrary + 'static, B: Arbitrary + 'static> Arbitrary for Either<A, B> {
    type Parameters = ();
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with((): ()) -> Self::Strategy {
        any::<Result<A, B>>().prop_map(|either| either.map_or_else(Self::Right, Self::Left)).boxed()
    }
}

impl Arbitrary for Text {
    type Parameters = ();
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with((): ()) -> Self::Strategy {
        any::<alloc::string::String>().prop_map(Self::from).boxed()
    }
}
