//! Arithmetic that fails alike in every build profile.
//!
//! A panic is located at the call, which has the span of the user's operator. Rust cannot point
//! into a `.raml` file, so each function also takes that `place`, which is otherwise empty.

use core::cmp::Ordering;

const OVERFLOW: &str = "integer overflow";
const NEGATIVE: &str = "a `nat` cannot be negative";

#[cold]
#[inline(never)]
#[track_caller]
pub fn fail(why: &str, place: &str) -> ! {
    if place.is_empty() { panic!("{why}") } else { panic!("{why} (at {place})") }
}

#[cold]
#[inline(never)]
pub fn impossible() -> ! {
    panic!("a value was used while it was being built; this is a bug in `raml!`")
}

#[inline]
#[track_caller]
pub(crate) fn or_fail<T>(result: Option<T>, why: &str, place: &str) -> T {
    match result {
        Some(result) => result,
        None => fail(why, place),
    }
}

/// `int` and `nat`.
pub trait Whole: Copy {
    /// The failure when a difference or a converted value does not fit.
    const OUT_OF_RANGE: &'static str;

    fn checked(operation: Operation, a: Self, b: Self, place: &str) -> Self;
}

#[derive(Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

macro_rules! whole {
    ($($ty:ty: $out_of_range:ident),*) => {$(
        impl Whole for $ty {
            const OUT_OF_RANGE: &'static str = $out_of_range;

            #[inline(always)]
            #[track_caller]
            fn checked(operation: Operation, a: Self, b: Self, place: &str) -> Self {
                match operation {
                    Operation::Add => or_fail(a.checked_add(b), OVERFLOW, place),
                    Operation::Subtract => or_fail(a.checked_sub(b), Self::OUT_OF_RANGE, place),
                    Operation::Multiply => or_fail(a.checked_mul(b), OVERFLOW, place),
                    Operation::Divide | Operation::Remainder if b == 0 => fail("division by zero", place),
                    Operation::Divide => or_fail(a.checked_div(b), OVERFLOW, place),
                    Operation::Remainder => a.wrapping_rem(b),
                }
            }
        }
    )*};
}
whole!(i64: OVERFLOW, u64: NEGATIVE);

macro_rules! operations {
    ($($name:ident: $operation:ident),*) => {$(
        #[inline]
        #[track_caller]
        pub fn $name<T: Whole>(a: T, b: T, place: &str) -> T {
            T::checked(Operation::$operation, a, b, place)
        }
    )*};
}
operations!(add: Add, subtract: Subtract, multiply: Multiply, divide: Divide, remainder: Remainder);

#[inline]
#[track_caller]
pub fn divide_both<T: Whole>(a: T, b: T, place: &str) -> (T, T) {
    (divide(a, b, place), remainder(a, b, place))
}

#[inline]
#[track_caller]
pub fn negate<T: Whole + Default>(value: T, place: &str) -> T {
    subtract(T::default(), value, place)
}

#[inline]
#[track_caller]
pub fn character(code: i64, place: &str) -> char {
    or_fail(u32::try_from(code).ok().and_then(char::from_u32), "no character has this code", place)
}

#[inline]
#[track_caller]
pub fn convert<T, U: Whole + TryFrom<T>>(value: T, place: &str) -> U {
    or_fail(U::try_from(value).ok(), U::OUT_OF_RANGE, place)
}

#[inline]
#[track_caller]
fn distance(bits: i64, place: &str) -> i64 {
    or_fail((0..64).contains(&bits).then_some(bits), "a shift must be by 0 to 63 places", place)
}

#[inline]
#[track_caller]
pub fn shift_left(value: i64, bits: i64, place: &str) -> i64 {
    value << distance(bits, place)
}

#[inline]
#[track_caller]
pub fn shift_right(value: i64, bits: i64, place: &str) -> i64 {
    (value.cast_unsigned() >> distance(bits, place)).cast_signed()
}

#[inline]
#[track_caller]
pub fn shift_right_signed(value: i64, bits: i64, place: &str) -> i64 {
    value >> distance(bits, place)
}

/// RaML's `compare`: 2 if the two have no order.
#[inline]
pub fn order<T: PartialOrd>(a: &T, b: &T) -> i64 {
    a.partial_cmp(b).map_or(2, |order: Ordering| order as i64)
}
