//! RaML's operations on arrays and strings. They fail as those in [`crate::scalars`] do.

use crate::scalars::or_fail;
use core::ops::Range;

const INDEX: &str = "index out of bounds";

#[inline]
#[track_caller]
fn range(start: i64, length: i64, whole: usize, place: &str) -> Range<usize> {
    let inside = || {
        let start = usize::try_from(start).ok()?;
        let end = start.checked_add(length.try_into().ok()?)?;
        (end <= whole).then_some(start..end)
    };
    or_fail(inside(), "range out of bounds", place)
}

pub mod array {
    use super::{INDEX, or_fail, range};
    use crate::{Array, List};

    #[inline]
    pub fn length<T>(array: &Array<T>) -> i64 {
        // Only elements of no size can be more.
        i64::try_from(array.len()).unwrap_or(i64::MAX)
    }

    #[inline]
    #[track_caller]
    pub fn get<T: Clone>(array: &Array<T>, index: i64, place: &str) -> T {
        or_fail(index.try_into().ok().and_then(|index| array.get(index)), INDEX, place)
    }

    #[inline]
    #[track_caller]
    pub fn set<T: Clone>(array: &Array<T>, index: i64, value: T, place: &str) {
        or_fail(index.try_into().ok().and_then(|index| array.replace(index, value)), INDEX, place);
    }

    #[track_caller]
    pub fn make<T: Clone>(length: i64, value: T, place: &str) -> Array<T> {
        let length = or_fail(u64::try_from(length).ok(), "a length cannot be negative", place);
        let mut elements = alloc::vec::Vec::new();
        let fitting = length.try_into().ok().filter(|&n| elements.try_reserve_exact(n).is_ok());
        elements
            .resize(or_fail(fitting, "there is no memory for an array this long", place), value);
        elements.into()
    }

    pub fn append<T: Clone>(first: &Array<T>, second: &Array<T>) -> Array<T> {
        [&first.snapshot()[..], &second.snapshot()[..]].concat().into()
    }

    #[track_caller]
    pub fn sub<T: Clone>(array: &Array<T>, start: i64, length: i64, place: &str) -> Array<T> {
        array.snapshot()[range(start, length, array.len(), place)].into()
    }

    pub fn of_list<T: Clone>(list: List<T>, _place: &str) -> Array<T> {
        list.into_iter().collect()
    }
}

/// A string's elements are its bytes, each as the character with that code.
pub mod text {
    use super::{INDEX, or_fail, range};
    use crate::{List, Text};
    use alloc::string::String;

    const NOT_UTF8: &str = "a string must be valid UTF-8";

    #[inline]
    pub fn length(text: &Text) -> i64 {
        text.len() as i64
    }

    #[inline]
    #[track_caller]
    pub fn get(text: &Text, index: i64, place: &str) -> char {
        let byte = usize::try_from(index).ok().and_then(|index| text.as_bytes().get(index));
        char::from(*or_fail(byte, INDEX, place))
    }

    pub fn append(first: &Text, second: &Text) -> Text {
        [first.as_str(), second.as_str()].concat().into()
    }

    #[track_caller]
    pub fn sub(text: &Text, start: i64, length: i64, place: &str) -> Text {
        or_fail(text.get(range(start, length, text.len(), place)), NOT_UTF8, place).into()
    }

    #[track_caller]
    pub fn of_list(list: List<char>, place: &str) -> Text {
        let bytes: Option<_> = list.iter().map(|&byte| u8::try_from(byte).ok()).collect();
        or_fail(bytes.and_then(|bytes| String::from_utf8(bytes).ok()), NOT_UTF8, place).into()
    }
}
