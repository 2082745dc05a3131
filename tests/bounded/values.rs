//! Random values of any type. Numbers are small, so that tests on them go both ways.

use std::borrow::Cow;
use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};
use std::hash::Hash;
use std::rc::Rc;
use std::sync::Arc;

/// A seeded source of values.
pub struct Source {
    state: u64,
    /// No collection is longer.
    longest: usize,
}

impl Source {
    pub fn new(seed: u64) -> Self {
        let longest = [1, 3, 6, 12][seed as usize % 4];
        Self { state: seed.wrapping_mul(0x9E37_79B9_7F4A_7C15), longest }
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as usize % end
    }

    pub fn any<T: Any>(&mut self) -> T {
        T::any(self)
    }

    /// Makes a part of a tree, in which collections are shorter, so that trees end.
    pub fn smaller<T: Any>(&mut self) -> T {
        let outer = self.longest;
        self.longest = outer / 2;
        let value = self.any();
        self.longest = outer;
        value
    }

    pub fn has_room(&self) -> bool {
        self.longest > 0
    }

    fn several<T: Any, C: FromIterator<T>>(&mut self) -> C {
        (0..self.below(self.longest + 1)).map(|_| self.any()).collect()
    }
}

pub trait Any {
    fn any(source: &mut Source) -> Self;
}

macro_rules! any {
    ($([$($generics:tt)*] $($ty:ty),+: |$source:ident| $value:expr;)*) => {
        $(any!(@each [$($generics)*] $source $value; $($ty),+);)*
    };
    (@each $generics:tt $source:ident $value:expr; $($ty:ty),+) => {
        $(any!(@one $generics $source $value; $ty);)+
    };
    (@one [$($generics:tt)*] $source:ident $value:expr; $ty:ty) => {
        impl<$($generics)*> Any for $ty {
            fn any($source: &mut Source) -> Self {
                $value
            }
        }
    };
}

any! {
    [] u16, u32, u64, usize, f64: |source| source.below(source.longest + 2) as Self;
    [] i8, i32, i64: |source| source.below(2 * source.longest + 3) as Self - source.longest as Self;
    [] u8: |source| b"\0\x01\x02  (()a1"[source.below(10)];
    [] bool: |source| source.below(2) == 1;
    [] char: |source| ['a', 'a', 'A', '1', ' ', ' ', ',', '[', ']', '\n', 'é', 'ΐ', 'İ', '😀'][source.below(14)];
    [] Ordering: |source| source.below(3).cmp(&1);
    [] String: |source| source.several::<char, _>();
    [T: Any] Vec<T>, VecDeque<T>: |source| source.several::<T, _>();
    [T: Any + Ord] BTreeSet<T>, BinaryHeap<T>: |source| source.several::<T, _>();
    [T: Any + Eq + Hash] HashSet<T>: |source| source.several::<T, _>();
    [K: Any + Ord, V: Any] BTreeMap<K, V>: |source| source.several::<(K, V), _>();
    [K: Any + Eq + Hash, V: Any] HashMap<K, V>: |source| source.several::<(K, V), _>();
    [T: Any, const N: usize] [T; N]: |source| std::array::from_fn(|_| source.any());
    [T: Any] Option<T>: |source| (source.has_room() && source.below(4) > 0).then(|| source.any());
    [T: Any, E: Any] Result<T, E>: |source| source.any::<Option<T>>().ok_or_else(|| source.any());
    [T: Any] Box<T>, Rc<T>, Arc<T>: |source| Self::new(source.smaller());
    [T: Any] Reverse<T>: |source| Self(source.any());
    [T: Any] &'static T, &'static mut T: |source| Box::leak(Box::new(source.any()));
    [T: Any] &'static [T], &'static mut [T]: |source| source.any::<Vec<T>>().leak();
    [T: Any] Box<[T]>: |source| source.several::<T, _>();
    [] &'static str, &'static mut str: |source| source.any::<String>().leak();
    [T: ToOwned<Owned: Any> + ?Sized] Cow<'static, T>: |source| Self::Owned(source.any());
    [] Box<str>: |source| source.any::<String>().into();
    [] (): |_source| ();
    [A: Any, B: Any] (A, B): |source| (source.any(), source.any());
}
