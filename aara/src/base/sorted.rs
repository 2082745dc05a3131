//! Ordered maps, sets and sorting, on plain vectors.
//!
//! Every user of the macros compiles this crate, and `std` instantiates thousands of lines for each
//! type of `BTreeMap` and each call of `sort_by`: they were over a third of its machine code. The
//! collections here are small, or filled nearly in order, so inserting into a vector is no slower.

use std::borrow::Borrow;
use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map<K, V>(Vec<(K, V)>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set<K>(Vec<K>);

/// Where an element is or belongs. `order` compares the one at a position with it.
fn search(length: usize, order: &dyn Fn(usize) -> Ordering) -> Result<usize, usize> {
    let (mut low, mut high) = (0, length);
    while low < high {
        let middle = (low + high) / 2;
        match order(middle) {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok(middle),
            Ordering::Greater => high = middle,
        }
    }
    Err(low)
}

impl<K: Ord, V> Map<K, V> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    fn position<Q: Ord + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        let entries = self.0.as_slice();
        search(entries.len(), &|position| entries[position].0.borrow().cmp(key))
    }

    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let Ok(position) = self.position(key) else { return None };
        Some(&self.0.as_slice()[position].1)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let Ok(position) = self.position(key) else { return None };
        Some(&mut self.0.as_mut_slice()[position].1)
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.position(&key) {
            Ok(position) => {
                return Some(std::mem::replace(&mut self.0.as_mut_slice()[position].1, value));
            }
            Err(position) => self.0.insert(position, (key, value)),
        }
        None
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let Ok(position) = self.position(key) else { return None };
        Some(self.0.remove(position).1)
    }

    pub fn get_or_insert_with(&mut self, key: K, value: impl FnOnce() -> V) -> &mut V {
        let found = self.position(&key);
        let (Ok(position) | Err(position)) = found;
        if found.is_err() {
            self.0.insert(position, (key, value()));
        }
        &mut self.0.as_mut_slice()[position].1
    }

    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or_insert_with(key, V::default)
    }

    pub fn extend(&mut self, entries: impl IntoIterator<Item = (K, V)>) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.0.iter().map(|(_, value)| value)
    }

    pub fn into_values(self) -> impl Iterator<Item = V> {
        self.0.into_iter().map(|(_, value)| value)
    }

    pub fn retain(&mut self, keep: impl FnMut(&(K, V)) -> bool) {
        self.0.retain(keep);
    }
}

impl<K: Ord> Set<K> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    fn position<Q: Ord + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        let keys = self.0.as_slice();
        search(keys.len(), &|position| keys[position].borrow().cmp(key))
    }

    pub fn contains<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.position(key).is_ok()
    }

    /// Tells whether `key` is new.
    pub fn insert(&mut self, key: K) -> bool {
        let Err(position) = self.position(&key) else { return false };
        self.0.insert(position, key);
        true
    }

    pub fn extend(&mut self, keys: impl IntoIterator<Item = K>) {
        for key in keys {
            self.insert(key);
        }
    }

    pub fn add_all(&mut self, other: &[K])
    where
        K: Clone,
    {
        for key in other {
            self.insert(key.clone());
        }
    }

    pub fn pop_last(&mut self) -> Option<K> {
        self.0.pop()
    }
}

impl<K: Ord, V> std::ops::Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

/// Both read as a slice, in order.
macro_rules! collection {
    ($name:ident<$($generic:ident),*>, $item:ty) => {
        impl<$($generic),*> Default for $name<$($generic),*> {
            fn default() -> Self {
                Self(Vec::new())
            }
        }

        impl<$($generic),*> std::ops::Deref for $name<$($generic),*> {
            type Target = [$item];

            fn deref(&self) -> &[$item] {
                self.0.as_slice()
            }
        }

        impl<$($generic),*> IntoIterator for $name<$($generic),*> {
            type Item = $item;
            type IntoIter = std::vec::IntoIter<$item>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.into_iter()
            }
        }

        impl<'a, $($generic),*> IntoIterator for &'a $name<$($generic),*> {
            type Item = &'a $item;
            type IntoIter = std::slice::Iter<'a, $item>;

            fn into_iter(self) -> Self::IntoIter {
                self.0.iter()
            }
        }

        impl<$($generic),*> FromIterator<$item> for $name<$($generic),*> where K: Ord {
            fn from_iter<I: IntoIterator<Item = $item>>(items: I) -> Self {
                let mut all = Self::new();
                all.extend(items);
                all
            }
        }
    };
}
collection!(Map<K, V>, (K, V));
collection!(Set<K>, K);

/// A stable sort.
pub fn sort_by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    let mut sources = sorted_positions(items.len(), &|a, b| order(&items[a], &items[b]));
    // Each cycle of the permutation is rotated into place.
    for start in 0..items.len() {
        let mut target = start;
        while sources[target] != start {
            items.swap(target, sources[target]);
            target = std::mem::replace(&mut sources[target], target);
        }
        sources[target] = target;
    }
}

pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

fn sorted_positions(length: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..length).collect();
    positions.sort_by(|&a, &b| order(a, b));
    positions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn they_agree_with_the_standard_ones() {
        let mut random = Random::new(1);
        for length in 0..60 {
            let mut ours: Vec<(usize, usize)> =
                (0..length).map(|value| (random.below(20), value)).collect();
            let (mut map, mut standard) =
                (Map::from_iter(ours.clone()), std::collections::BTreeMap::from_iter(ours.clone()));
            assert_eq!(map.remove(&3), standard.remove(&3));
            *map.get_or_default(7) += 1;
            *standard.entry(7).or_default() += 1;
            assert!(map.into_iter().eq(standard));
            let mut expected = ours.clone();
            expected.sort_by_key(|pair| pair.0);
            sort_by_key(&mut ours, |pair| pair.0);
            assert_eq!(ours, expected);
        }
    }
}
