//! RaML's `'a ref`.

use super::lock::Lock;
use super::shared::make_mut;
use super::{Pointer, Shared};
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};

/// RaML's `'a ref`: a mutable cell that its clones share.
///
/// It compares, hashes and prints as its value does.
///
/// ```
/// let count = raml_runtime::Ref::new(1);
/// count.clone().set(2);
/// assert_eq!(count.get(), 2);
/// ```
pub struct Ref<T>(Pointer<Lock<Shared<T>>>);

impl<T> Ref<T> {
    /// A new cell.
    #[inline]
    pub fn new(value: T) -> Self {
        Self(Pointer::new(Lock::new(Shared::new(value))))
    }

    /// A clone of the value.
    #[inline]
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.read(T::clone)
    }

    /// Replaces the value, for every clone of the cell.
    #[inline]
    pub fn set(&self, mut value: T) {
        // The old value is dropped once the lock is free.
        let mut held = self.0.hold();
        match Shared::get_mut(&mut held) {
            Some(stored) => core::mem::swap(stored, &mut value),
            None => *held = Shared::new(value),
        }
    }

    /// The value as it is now, without cloning it. Later changes do not reach it.
    #[inline]
    pub fn snapshot(&self) -> Shared<T> {
        self.0.hold().clone()
    }

    /// Whether the two are clones of one cell.
    #[inline]
    pub fn ptr_eq(&self, other: &Self) -> bool {
        Pointer::ptr_eq(&self.0, &other.0)
    }

    #[inline]
    pub(super) fn read<R>(&self, read: impl FnOnce(&T) -> R) -> R {
        read(&self.0.hold())
    }

    /// Clones the value first if a snapshot of it is alive.
    #[inline]
    pub(super) fn change<R>(&self, change: impl FnOnce(&mut T) -> R) -> R
    where
        T: Clone,
    {
        change(make_mut(&mut self.0.hold()))
    }

    /// The value, cloned only if it has another owner.
    pub(super) fn into_value(self) -> T
    where
        T: Clone,
    {
        let value = self.snapshot();
        drop(self);
        Shared::unwrap_or_clone(value)
    }
}

impl<T> Clone for Ref<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Default> Default for Ref<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> From<T> for Ref<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

// These work on snapshots, so that no lock is held while another is taken.

impl<T: fmt::Debug> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.snapshot().fmt(f)
    }
}

impl<T: PartialEq> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.snapshot() == other.snapshot()
    }
}

impl<T: Eq> Eq for Ref<T> {}

impl<T: PartialOrd> PartialOrd for Ref<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.snapshot().partial_cmp(&other.snapshot())
    }
}

impl<T: Ord> Ord for Ref<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.snapshot().cmp(&other.snapshot())
    }
}

impl<T: Hash> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.snapshot().hash(state);
    }
}
