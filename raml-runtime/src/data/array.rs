//! RaML's `'a array`.

use super::{Ref, Shared};
use alloc::vec::Vec;
use core::fmt;

/// RaML's `'a array`: a fixed number of mutable elements, which its clones share.
///
/// It takes over a `Vec` without copying, and gives it back likewise if it has no other owner.
/// Arrays are ordered by length first, as in OCaml.
///
/// ```
/// let array = raml_runtime::Array::from(vec![1, 2, 3]);
/// assert_eq!(array.clone().replace(0, 7), Some(1));
/// assert_eq!(array.snapshot().iter().sum::<i64>(), 12);
/// assert_eq!(Vec::from(array), [7, 2, 3]);
/// ```
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Array<T> {
    length: usize,
    elements: Ref<Vec<T>>,
}

impl<T> Array<T> {
    /// The number of elements, which never changes.
    #[inline]
    pub const fn len(&self) -> usize {
        self.length
    }

    /// Whether it has no elements.
    #[inline]
    pub const fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The elements as they are now, without cloning them. Later changes do not reach them: if one
    /// is made while the snapshot is alive, it first copies the array.
    #[inline]
    pub fn snapshot(&self) -> Shared<Vec<T>> {
        self.elements.snapshot()
    }

    /// Whether the two are clones of one array.
    #[inline]
    pub fn ptr_eq(&self, other: &Self) -> bool {
        self.elements.ptr_eq(&other.elements)
    }
}

impl<T: Clone> Array<T> {
    /// A clone of an element, if there is one at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Option<T> {
        self.elements.read(|elements| elements.get(index).cloned())
    }

    /// Stores `value` for every clone of the array, and returns the old element. If there is none
    /// at `index`, nothing changes.
    #[inline]
    pub fn replace(&self, index: usize, value: T) -> Option<T> {
        let replace = |elements: &mut Vec<T>| core::mem::replace(&mut elements[index], value);
        (index < self.length).then(|| self.elements.change(replace))
    }

    /// The elements, cloned.
    pub fn to_vec(&self) -> Vec<T> {
        self.snapshot().to_vec()
    }
}

impl<T> Clone for Array<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { length: self.length, elements: self.elements.clone() }
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: fmt::Debug> fmt::Debug for Array<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.elements.fmt(f)
    }
}

impl<T> From<Vec<T>> for Array<T> {
    fn from(elements: Vec<T>) -> Self {
        Self { length: elements.len(), elements: Ref::new(elements) }
    }
}

impl<T, const N: usize> From<[T; N]> for Array<T> {
    fn from(elements: [T; N]) -> Self {
        Vec::from(elements).into()
    }
}

impl<T: Clone> From<&[T]> for Array<T> {
    fn from(elements: &[T]) -> Self {
        elements.to_vec().into()
    }
}

impl<T> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Vec::from_iter(elements).into()
    }
}

impl<T: Clone> From<Array<T>> for Vec<T> {
    fn from(array: Array<T>) -> Self {
        array.elements.into_value()
    }
}
