//! A persistent list, and its iterators.

pub(crate) mod reuse;
mod traits;

use super::Pointer;
use crate::stack::deep_in;
use alloc::vec::Vec;
use core::iter::FusedIterator;

/// RaML's `'a list`: an immutable singly linked list, whose clones share their cells.
///
/// Nothing about it recurses along the list, so any length is safe. Generated code changes a list
/// in place when it is given the only reference.
///
/// ```
/// use raml_runtime::List;
///
/// let tail = List::from([2, 3]);
/// let list = List::cons(1, tail.clone());
/// assert_eq!(list.split_first(), Some((&1, &tail)));
/// assert_eq!(Vec::from(list), [1, 2, 3]);
/// ```
pub struct List<T>(Option<Pointer<Cell<T>>>);

#[derive(Clone)]
struct Cell<T> {
    /// Empty only in a cell that is waiting to be reused.
    head: Option<T>,
    tail: List<T>,
}

impl<T> Cell<T> {
    /// Drops the head, and gives up the tail.
    #[inline(always)]
    fn empty(&mut self) -> Option<Pointer<Self>> {
        self.head = None;
        self.tail.0.take()
    }

    /// Empties this cell, and frees those after it that have no other owner.
    #[inline]
    fn release(&mut self) {
        let mut rest = self.empty();
        while let Some(mut next) = rest.and_then(Pointer::into_inner) {
            rest = next.empty();
            // Nothing is left in it, and this spares a call for each cell.
            core::mem::forget(next);
        }
    }
}

impl<T> Drop for Cell<T> {
    #[inline]
    fn drop(&mut self) {
        // An element may hold lists in turn, to any depth. A cell without one has no tail either.
        if core::mem::needs_drop::<T>() && self.head.is_some() {
            deep_in::<T, _>(|| self.release());
        } else {
            self.release();
        }
    }
}

impl<T> List<T> {
    /// The empty list.
    #[inline]
    pub const fn new() -> Self {
        Self(None)
    }

    /// `head :: tail`.
    #[inline]
    pub fn cons(head: T, tail: Self) -> Self {
        Self(Some(Pointer::new(Cell { head: Some(head), tail })))
    }

    /// The first element and the rest, unless it is empty.
    #[inline]
    pub fn split_first(&self) -> Option<(&T, &Self)> {
        let cell = self.0.as_deref()?;
        Some((cell.head.as_ref()?, &cell.tail))
    }

    /// The first element, unless it is empty.
    pub fn head(&self) -> Option<&T> {
        Some(self.split_first()?.0)
    }

    /// All but the first element, unless it is empty.
    pub fn tail(&self) -> Option<&Self> {
        Some(self.split_first()?.1)
    }

    /// Whether it has no elements.
    #[inline]
    pub const fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The number of elements. This walks the list.
    #[inline]
    pub fn len(&self) -> usize {
        let (mut length, mut rest) = (0, self);
        while let Some(cell) = &rest.0 {
            (length, rest) = (length + 1, &cell.tail);
        }
        length
    }

    /// The elements, from the first.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter(self)
    }

    /// Puts `head` in front. Clones of the list are not affected.
    pub fn push_front(&mut self, head: T) {
        *self = Self::cons(head, core::mem::take(self));
    }
}

impl<T: Clone> List<T> {
    /// Removes the first element, cloning it only if another list shares it.
    #[inline]
    pub fn pop_front(&mut self) -> Option<T> {
        let (head, tail) = reuse::uncons(self)?;
        *self = tail;
        Some(head)
    }

    /// The elements, cloned.
    pub fn to_vec(&self) -> Vec<T> {
        self.iter().cloned().collect()
    }
}

/// The elements of a [`List`], by reference.
#[derive(Debug)]
pub struct Iter<'a, T>(&'a List<T>);

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        let (head, tail) = self.0.split_first()?;
        self.0 = tail;
        Some(head)
    }
}

impl<T> FusedIterator for Iter<'_, T> {}

/// The elements of a [`List`], by value. Only those that another list shares are cloned.
#[derive(Clone, Debug)]
pub struct IntoIter<T>(List<T>);

impl<T: Clone> Iterator for IntoIter<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.0.pop_front()
    }
}

impl<T: Clone> FusedIterator for IntoIter<T> {}
