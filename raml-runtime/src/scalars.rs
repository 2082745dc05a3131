//! Arithmetic that fails alike in every build profile. A failure is located at the user's macro.

use core::cmp::Ordering;

const OVERFLOW: &str = "integer overflow";
const NEGATIVE: &str = "a `nat` cannot be negative";

#[cold]
#[inline(never)]
#[track_caller]
pub fn fail(why: &str) -> ! {
    panic!("{why}")
}

#[cold]
#[inline(never)]
pub fn impossible() -> ! {
    panic!("a value was used while it was being built; this is a bug in `raml!`")
}

#[inline]
#[track_caller]
fn or_fail<T>(result: Option<T>, why: &str) -> T {
    match result {
        Some(result) => result,
        None => fail(why),
    }
}

/// `int` and `nat`.
pub trait Whole: Copy {
    /// The failure when a difference or a converted value does not fit.
    const OUT_OF_RANGE: &'static str;

    fn checked(operation: Operation, a: Self, b: Self) -> Self;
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
            fn checked(operation: Operation, a: Self, b: Self) -> Self {
                match operation {
                    Operation::Add => or_fail(a.checked_add(b), OVERFLOW),
                    Operation::Subtract => or_fail(a.checked_sub(b), Self::OUT_OF_RANGE),
                    Operation::Multiply => or_fail(a.checked_mul(b), OVERFLOW),
                    Operation::Divide | Operation::Remainder if b == 0 => fail("division by zero"),
                    Operation::Divide => or_fail(a.checked_div(b), OVERFLOW),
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
        pub fn $name<T: Whole>(a: T, b: T) -> T {
            T::checked(Operation::$operation, a, b)
        }
    )*};
}
operations!(add: Add, subtract: Subtract, multiply: Multiply, divide: Divide, remainder: Remainder);

#[inline]
#[track_caller]
pub fn convert<T, U: Whole + TryFrom<T>>(value: T) -> U {
    or_fail(U::try_from(value).ok(), U::OUT_OF_RANGE)
}

#[inline]
#[track_caller]
fn distance(places: i64) -> i64 {
    or_fail((0..64).contains(&places).then_some(places), "a shift must be by 0 to 63 places")
}

#[inline]
#[track_caller]
pub fn shift_left(value: i64, places: i64) -> i64 {
    value << distance(places)
}

#[inline]
#[track_caller]
pub fn shift_right(value: i64, places: i64) -> i64 {
    (value.cast_unsigned() >> distance(places)).cast_signed()
}

#[inline]
#[track_caller]
pub fn shift_right_signed(value: i64, places: i64) -> i64 {
    value >> distance(places)
}

/// RaML's `compare`: 2 if the two have no order.
#[inline]
pub fn order<T: PartialOrd>(a: &T, b: &T) -> i64 {
    a.partial_cmp(b).map_or(2, |order: Ordering| order as i64)
}
