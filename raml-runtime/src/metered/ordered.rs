//! Sorting and searching with a closure. The standard library does not say how often it calls
//! that, and these keep to the counts of their models.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::mem::{replace, swap};

/// A stable merge sort. It has at most `log(len)` levels, at each of which a comparison puts out
/// one of its two elements.
pub fn sort_by<T, F: FnMut(&T, &T) -> Ordering>(items: &mut [T], mut compare: F) {
    let mut order: Vec<usize> = (0..items.len()).collect();
    let mut merged = order.clone();
    let mut width = 1;
    while width < items.len() {
        for (runs, out) in order.chunks(2 * width).zip(merged.chunks_mut(2 * width)) {
            let (left, right) = runs.split_at(width.min(runs.len()));
            merge(left, right, out, |a, b| compare(&items[b], &items[a]).is_lt());
        }
        swap(&mut order, &mut merged);
        width *= 2;
    }
    permute(items, &mut order);
}

/// It has no branch on the comparison, which no processor could predict.
#[inline]
fn merge(
    left: &[usize],
    right: &[usize],
    out: &mut [usize],
    mut is_after: impl FnMut(usize, usize) -> bool,
) {
    let (mut i, mut j) = (0, 0);
    while let (Some(&a), Some(&b)) = (left.get(i), right.get(j)) {
        let takes_right = is_after(a, b);
        out[i + j] = if takes_right { b } else { a };
        i += usize::from(!takes_right);
        j += usize::from(takes_right);
    }
    out[i + j..].copy_from_slice(if i < left.len() { &left[i..] } else { &right[j..] });
}

/// Moves the element at `order[i]` to `i`, cycle by cycle.
fn permute<T>(items: &mut [T], order: &mut [usize]) {
    for start in 0..items.len() {
        let mut at = start;
        loop {
            let source = replace(&mut order[at], at);
            if source == start {
                break;
            }
            items.swap(at, source);
            at = source;
        }
    }
}

pub fn sort_by_key<T, K: Ord, F: FnMut(&T) -> K>(items: &mut [T], mut key: F) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// It calls `f` at most `1 + log(len)` times, and finds the last of equal elements.
#[inline]
pub fn binary_search_by<'a, T, F>(items: &'a [T], mut f: F) -> Result<usize, usize>
where
    F: FnMut(&'a T) -> Ordering,
{
    let (mut first, mut count) = (0, items.len());
    while count > 1 {
        let middle = first + count / 2;
        first = if f(&items[middle]).is_gt() { first } else { middle };
        count -= count / 2;
    }
    match items.get(first).map(f) {
        Some(Ordering::Equal) => Ok(first),
        Some(Ordering::Less) => Err(first + 1),
        Some(Ordering::Greater) | None => Err(first),
    }
}

#[inline]
pub fn binary_search_by_key<'a, T, K: Ord, F: FnMut(&'a T) -> K>(
    items: &'a [T],
    key: &K,
    mut f: F,
) -> Result<usize, usize> {
    binary_search_by(items, |item| f(item).cmp(key))
}

#[inline]
pub fn partition_point<T, F: FnMut(&T) -> bool>(items: &[T], mut f: F) -> usize {
    let side = |item| if f(item) { Ordering::Less } else { Ordering::Greater };
    binary_search_by(items, side).unwrap_or_else(|end| end)
}

#[cfg(test)]
mod tests {
    use super::super::log;
    use super::*;

    fn scrambled(length: u64) -> Vec<(u64, u64)> {
        (0..length).map(|at| ((at * at * 7919 + length) % 23, at)).collect()
    }

    #[test]
    fn the_sort_is_stable_and_keeps_to_its_count() {
        for length in 0..130 {
            let (mut items, mut expected, mut calls) = (scrambled(length), scrambled(length), 0);
            sort_by(&mut items, |a, b| {
                calls += 1;
                a.0.cmp(&b.0)
            });
            expected.sort_by_key(|item| item.0);
            assert_eq!(items, expected);
            assert!(calls <= length * log(length), "{calls} comparisons for {length}");
        }
    }

    #[test]
    fn the_search_agrees_with_the_standard_one_and_keeps_to_its_count() {
        for (length, key) in (0..70).flat_map(|length| (0..24).map(move |key| (length, key))) {
            let (mut items, mut calls) = (scrambled(length), 0);
            items.sort_unstable();
            let found = binary_search_by_key(&items, &key, |item| {
                calls += 1;
                item.0
            });
            assert_eq!(found, items.binary_search_by_key(&key, |item| item.0));
            assert!(calls <= 1 + log(length), "{calls} calls for {length}");
            let is_before = |item: &(u64, u64)| item.0 < key;
            assert_eq!(partition_point(&items, is_before), items.partition_point(is_before));
        }
    }
}
