//! Arithmetic that panics on overflow in every profile, since a bound holds only without it.

use core::borrow::Borrow;
use core::iter::Inspect;

/// A primitive number, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "`#[bounded]` took this `{Self}` for a primitive number",
    note = "write out its type where it is bound"
)]
pub trait Number {}

impl Number for f32 {}
impl Number for f64 {}
impl<N: Number> Number for &N {}

#[diagnostic::on_unimplemented(
    message = "`#[bounded]` took this `{Self}` for a primitive integer",
    note = "write out its type where it is bound"
)]
pub trait Integer: Copy + From<bool> + TryInto<u32> {
    fn plus(self, other: Self) -> Option<Self>;
    fn minus(self, other: Self) -> Option<Self>;
    fn times(self, other: Self) -> Option<Self>;
    fn shifted_left(self, bits: u32) -> Option<Self>;
    fn shifted_right(self, bits: u32) -> Option<Self>;
}

macro_rules! integers {
    ($($int:ty)*) => {$(
        impl Number for $int {}

        impl Integer for $int {
            #[inline(always)]
            fn plus(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Option<Self> {
                self.checked_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Option<Self> {
                self.checked_mul(other)
            }

            #[inline(always)]
            fn shifted_left(self, bits: u32) -> Option<Self> {
                self.checked_shl(bits)
            }

            #[inline(always)]
            fn shifted_right(self, bits: u32) -> Option<Self> {
                self.checked_shr(bits)
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Has the compiler confirm that a method's receiver is a number.
#[inline(always)]
pub fn primitive<N: Number>(receiver: N) -> N {
    receiver
}

/// The result of a `checked_` operation.
#[inline(always)]
#[track_caller]
pub fn exact<N>(result: Option<N>) -> N {
    match result {
        Some(number) => number,
        None => panic!("arithmetic overflow in a metered call"),
    }
}

/// Each operator, and its assignment. That takes its right side first, as Rust evaluates it.
macro_rules! operators {
    ($($name:ident $assign:ident ($left:ident, $right:ident: $operand:ty) $result:expr;)*) => {$(
        #[inline(always)]
        #[track_caller]
        pub fn $name<N: Integer>($left: N, $right: $operand) -> N {
            exact($result)
        }

        #[inline(always)]
        #[track_caller]
        pub fn $assign<N: Integer>($right: $operand, $left: &mut N) {
            *$left = $name(*$left, $right);
        }
    )*};
}

operators! {
    add add_assign (a, b: N) a.plus(b);
    sub sub_assign (a, b: N) a.minus(b);
    mul mul_assign (a, b: N) a.times(b);
    shl shl_assign (a, bits: impl Integer) a.shifted_left(exact(bits.try_into().ok()));
    shr shr_assign (a, bits: impl Integer) a.shifted_right(exact(bits.try_into().ok()));
}

#[inline(always)]
#[track_caller]
pub fn neg<N: Integer>(number: N) -> N {
    sub(false.into(), number)
}

#[inline]
pub fn sum<N: Integer>(items: impl Iterator<Item: Borrow<N>>) -> N {
    items.fold(false.into(), |total, item| add(total, *item.borrow()))
}

#[inline]
pub fn product<N: Integer>(items: impl Iterator<Item: Borrow<N>>) -> N {
    items.fold(true.into(), |total, item| mul(total, *item.borrow()))
}

/// `start..`, which would otherwise wrap around.
#[inline(always)]
pub fn rising<I: Iterator<Item: Integer>>(numbers: I) -> Inspect<I, impl Fn(&I::Item) + Copy> {
    let check = |number: &I::Item| _ = add(*number, true.into());
    numbers.inspect(check)
}
