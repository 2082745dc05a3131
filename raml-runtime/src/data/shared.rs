//! The pointer in a recursive field of a generated type.

use super::Pointer;
use crate::scalars::impossible;
use crate::stack::deep_in;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};

/// An immutable value behind a counted reference: what a recursive field of a generated type holds.
///
/// It dereferences to the value and compares, hashes and prints as the value does. With the `std`
/// feature all of those, and dropping, are safe at any depth.
pub struct Shared<T>(Pointer<Slot<T>>);

/// Empty only while generated code is reusing or filling it.
#[derive(Clone)]
struct Slot<T>(Option<T>);

impl<T> Drop for Slot<T> {
    #[inline]
    fn drop(&mut self) {
        if self.0.is_some() {
            deep_in::<T, _>(|| self.0 = None);
        }
    }
}

impl<T> Shared<T> {
    /// Moves `value` to the heap.
    #[inline]
    pub fn new(value: T) -> Self {
        Self(Pointer::new(Slot(Some(value))))
    }

    /// The value, cloned only if it has another owner.
    #[inline]
    pub fn unwrap_or_clone(mut this: Self) -> T
    where
        T: Clone,
    {
        Pointer::get_mut(&mut this.0)
            .and_then(|slot| slot.0.take())
            .unwrap_or_else(|| T::clone(&this))
    }

    /// The value, unless it has another owner.
    #[inline]
    pub(super) fn get_mut(this: &mut Self) -> Option<&mut T> {
        Pointer::get_mut(&mut this.0)?.0.as_mut()
    }
}

/// The contents of a slot that is known to have some.
#[inline(always)]
pub fn filled<T>(slot: Option<T>) -> T {
    match slot {
        Some(value) => value,
        None => impossible(),
    }
}

/// `Option::insert` on a slot known to be empty, which spares the code to drop its contents.
#[inline(always)]
pub fn fill<T>(slot: &mut Option<T>, value: T) -> &mut T {
    core::mem::forget(slot.replace(value));
    filled(slot.as_mut())
}

/// Takes the value, and leaves a box that is good only for [`rebox`] and [`hole`].
#[inline(always)]
pub fn unbox<T: Clone>(boxed: &mut Shared<T>) -> T {
    // Copying a shared value into a new box first leaves one way for the value to arrive, so it
    // can stay in registers. The box is usually filled again.
    if Pointer::get_mut(&mut boxed.0).is_none() {
        *boxed = unshared::<T>(boxed);
    }
    filled(filled(Pointer::get_mut(&mut boxed.0)).0.take())
}

#[inline(never)]
fn unshared<T: Clone>(value: &T) -> Shared<T> {
    Shared::new(value.clone())
}

/// The value, copied to a new box first if it has another owner.
#[inline(always)]
pub fn make_mut<T: Clone>(boxed: &mut Shared<T>) -> &mut T {
    filled(Pointer::make_mut(&mut boxed.0).0.as_mut())
}

/// Boxes `value` in `shell`.
#[inline(always)]
pub fn rebox<T>(mut shell: Shared<T>, value: T) -> Shared<T> {
    fill(hole(&mut shell), value);
    shell
}

/// A box that is good only for [`hole`].
#[inline]
pub fn empty_box<T>() -> Shared<T> {
    Shared(Pointer::new(Slot(None)))
}

/// The place to fill in a box from [`unbox`] or [`empty_box`].
#[inline(always)]
pub fn hole<T>(shell: &mut Shared<T>) -> &mut Option<T> {
    &mut filled(Pointer::get_mut(&mut shell.0)).0
}

impl<T> core::ops::Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        filled(self.0.0.as_ref())
    }
}

impl<T> AsRef<T> for Shared<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep_in::<T, _>(|| T::fmt(self, f))
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        deep_in::<T, _>(|| T::eq(self, other))
    }
}

impl<T: Eq> Eq for Shared<T> {}

impl<T: PartialOrd> PartialOrd for Shared<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        deep_in::<T, _>(|| T::partial_cmp(self, other))
    }
}

impl<T: Ord> Ord for Shared<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        deep_in::<T, _>(|| T::cmp(self, other))
    }
}

impl<T: Hash> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        deep_in::<T, _>(|| T::hash(self, state));
    }
}
