//! Arithmetic that fails alike in every build profile.

use core::cmp::Ordering;

#[cold]
#[inline(never)]
pub fn fail(why: &str) -> ! {
    panic!("{why}")
}

#[cold]
#[inline(never)]
pub fn impossible() -> ! {
    panic!("a value was used while it was being built; this is a bug in `raml!`")
}

#[inline]
fn fitted<T>(result: Option<T>) -> T {
    match result {
        Some(result) => result,
        None => fail("integer overflow"),
    }
}

/// `int` and `nat`.
pub trait Whole: Copy {
    fn checked(operation: Operation, a: Self, b: Self) -> Option<Self>;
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
    ($($ty:ty),*) => {$(
        impl Whole for $ty {
            #[inline(always)]
            fn checked(operation: Operation, a: Self, b: Self) -> Option<Self> {
                match operation {
                    Operation::Add => a.checked_add(b),
                    Operation::Subtract => a.checked_sub(b),
                    Operation::Multiply => a.checked_mul(b),
                    Operation::Divide | Operation::Remainder if b == 0 => fail("division by zero"),
                    Operation::Divide => a.checked_div(b),
                    Operation::Remainder => Some(a.wrapping_rem(b)),
                }
            }
        }
    )*};
}
whole!(i64, u64);

macro_rules! operations {
    ($($name:ident: $operation:ident),*) => {$(
        #[inline]
        pub fn $name<T: Whole>(a: T, b: T) -> T {
            fitted(T::checked(Operation::$operation, a, b))
        }
    )*};
}
operations!(add: Add, subtract: Subtract, multiply: Multiply, divide: Divide, remainder: Remainder);

#[inline]
pub fn convert<T, U: TryFrom<T>>(value: T) -> U {
    fitted(U::try_from(value).ok())
}

#[inline]
pub fn shift_left(value: i64, places: i64) -> i64 {
    fitted(value.checked_shl(convert(places)))
}

#[inline]
pub fn shift_right(value: i64, places: i64) -> i64 {
    fitted(value.cast_unsigned().checked_shr(convert(places))).cast_signed()
}

#[inline]
pub fn shift_right_signed(value: i64, places: i64) -> i64 {
    fitted(value.checked_shr(convert(places)))
}

/// RaML's `compare`: 2 if the two have no order.
#[inline]
pub fn order<T: PartialOrd>(a: &T, b: &T) -> i64 {
    a.partial_cmp(b).map_or(2, |order: Ordering| order as i64)
}
