//! Rust that is easy to break by rewriting. Each copy must compile, do what its function does, and
//! keep to its bound.

use crate::values::Source;
use raml_runtime::bounded;

/// Runs each function on random arguments, which it takes by value.
macro_rules! agree {
    ($($function:ident($($argument:ident: $ty:ty),*)),* $(,)?) => {$(
        for seed in 0..100 {
            let source = &mut Source::new(seed);
            $(let $argument: $ty = source.any();)*
            let expected = $function($(Clone::clone(&$argument)),*);
            let bound = $function::bound($(&$argument),*);
            let (result, cost) = $function::metered($($argument),*);
            assert_eq!(result, expected, "{} on seed {seed}", stringify!($function));
            assert!(cost.ticks() <= bound, "{} on seed {seed}", stringify!($function));
        }
    )*};
}

#[bounded]
#[allow(clippy::all)]
mod borrows {
    use std::cell::RefCell;
    use std::collections::HashMap;

    pub fn two_phases(mut v: Vec<usize>) -> Vec<usize> {
        v.push(v.len());
        v.insert(v.len() - 1, v[0]);
        v.truncate(v.len() / 2 + 1);
        let last = v.len() - 1;
        v[last] += v[0];
        v
    }

    pub fn reborrows(mut a: Vec<u32>, mut b: Vec<u32>) -> (Vec<u32>, usize) {
        let (to, from) = (&mut a, &mut b);
        to.append(from);
        from.push(1);
        to.append(from);
        let left = from.len();
        (a, left)
    }

    pub fn temporaries(text: String) -> usize {
        let tail = &text.as_bytes().to_vec()[text.len() / 2..];
        let words = text.to_ascii_uppercase().trim().split(' ').count();
        tail.len() + words + format!("{text}!").trim_start().len()
    }

    pub fn order_of_effects(mut stack: Vec<u32>) -> Option<Vec<u32>> {
        let mut groups: HashMap<u32, Vec<u32>> = HashMap::new();
        groups.entry(stack.pop()? % 1).or_default().insert(0, stack.pop()?);
        let difference = stack.pop()?.wrapping_sub(stack.pop()?);
        let mut all = groups.remove(&0)?;
        all.push(difference);
        Some(all)
    }

    pub fn guards(xs: Vec<u32>) -> usize {
        let cell = RefCell::new(Vec::new());
        for x in xs {
            cell.borrow_mut().push(x);
        }
        let mut guard = cell.borrow_mut();
        guard.push(0);
        guard.len()
    }

    pub fn coercions(text: String, flag: bool) -> String {
        let (mut all, boxed) = (String::new(), Box::new(text.clone()));
        all.push_str(if flag { &text } else { "none" });
        all.push_str(&boxed);
        all += &text;
        all + &text[..0]
    }
}

#[test]
fn borrows_and_temporaries_are_as_they_were() {
    use borrows::*;
    agree!(two_phases(v: Vec<usize>), reborrows(a: Vec<u32>, b: Vec<u32>), temporaries(text: String));
    agree!(order_of_effects(stack: Vec<u32>), guards(xs: Vec<u32>), coercions(text: String, flag: bool));
}

#[bounded]
#[allow(clippy::all)]
mod functions {
    use self::inner::halve as renamed;

    mod inner {
        pub(super) fn halve<T: Into<u64>>(number: T) -> u64 {
            number.into() / 2
        }
    }

    fn first_word(text: &str) -> &str {
        text.split(' ').next().unwrap_or("")
    }

    fn evens(xs: &[u32]) -> impl Iterator<Item = u32> + '_ {
        xs.iter().filter(|x| *x % 2 == 0).cloned().skip(1)
    }

    pub fn paths(xs: Vec<u32>, text: String) -> u64 {
        let lengths: usize = text.split(',').map(str::len).sum();
        let wrapped = xs.iter().copied().map(Some).count() + first_word(&text).len();
        xs.into_iter().map(renamed).sum::<u64>() + inner::halve::<u32>((lengths + wrapped) as u32)
    }

    pub fn lazy(xs: Vec<u32>) -> Vec<u32> {
        evens(&xs).collect()
    }

    pub fn nested(xs: Vec<u32>) -> u32 {
        struct Pile(Vec<u32>);

        #[bound(|pile.0|)]
        fn top(pile: &Pile) -> u32 {
            pile.0.iter().fold(0, |best, &x| best.max(x))
        }

        let pile = Pile(xs);
        let other = Pile(pile.0.clone());
        top(&pile) + top(&other)
    }

    pub fn patterns((a, b): (u32, Vec<u32>), _: bool) -> u32 {
        let mut add = |x: u32| -> u32 { a + x };
        let add = &mut add;
        'outer: for x in &b {
            let [first, ..] = b[..] else { break 'outer };
            if matches!(add(*x), sum if sum > first + 3) {
                return -(*x as i32) as u32;
            }
        }
        0
    }

    pub fn conditional(mut xs: Vec<u32>) -> Vec<u32> {
        #[cfg(any())]
        xs.push(1);
        #[cfg(all())]
        xs.insert(0, 2);
        debug_assert_eq!(xs, xs.clone(), "{} differs", xs.len() + 1);
        assert! { xs.len() + 1 > 1 }
        xs
    }

    #[cfg(any())]
    pub fn absent() {}

    pub fn sorting(mut xs: Vec<(u32, u32)>) -> (Vec<(u32, u32)>, Result<usize, usize>, usize) {
        xs.sort_by(|a, b| b.1.cmp(&a.1));
        xs.sort_by_key(|pair| pair.0);
        let (found, point) =
            (xs.binary_search_by_key(&2, |x| x.0), xs.partition_point(|x| x.0 < 2));
        (xs, found, point)
    }
}

#[test]
fn calls_reach_the_copies() {
    use functions::*;
    agree!(paths(xs: Vec<u32>, text: String), lazy(xs: Vec<u32>), nested(xs: Vec<u32>));
    agree!(patterns(pair: (u32, Vec<u32>), flag: bool), conditional(xs: Vec<u32>));
    agree!(sorting(xs: Vec<(u32, u32)>));
}

#[bounded]
#[allow(clippy::all)]
mod traits {
    use std::fmt::{self, Write};
    use std::ops::{Add, Index, IndexMut};

    #[derive(Clone, Debug, PartialEq)]
    pub struct Row(pub Vec<u32>);

    impl Add for Row {
        type Output = Row;

        fn add(mut self, other: Row) -> Self::Output {
            self.0.extend(other.0);
            self
        }
    }

    impl From<&str> for Row {
        fn from(text: &str) -> Self {
            Row(text.bytes().map(u32::from).collect())
        }
    }

    impl Default for Row {
        fn default() -> Self {
            Row(vec![0; 3])
        }
    }

    impl Index<bool> for Row {
        type Output = Vec<u32>;

        fn index(&self, _: bool) -> &Vec<u32> {
            &self.0
        }
    }

    impl IndexMut<bool> for Row {
        fn index_mut(&mut self, _: bool) -> &mut Vec<u32> {
            &mut self.0
        }
    }

    impl fmt::Display for Row {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "{}", self.0.len())
        }
    }

    pub mod weights {
        pub trait Weigh {
            fn weigh(&self) -> usize;

            fn is_light(&self) -> bool {
                true
            }
        }

        impl<T> Weigh for Vec<T> {
            fn weigh(&self) -> usize {
                self.iter().count()
            }
        }
    }

    use weights::Weigh;

    pub fn operators(xs: Vec<u32>, text: String) -> (Row, String) {
        let mut row = Row(xs) + Row::from(text.as_str()) + <Row as Default>::default();
        row[true].push(1);
        let mut shown = String::new();
        write!(shown, "{}", row[false].len()).unwrap();
        (row, shown)
    }

    pub fn own_trait(xs: Vec<u32>) -> (usize, bool) {
        (xs.weigh() + Weigh::weigh(&xs), xs.is_light())
    }
}

#[test]
fn methods_of_traits_have_copies_too() {
    use traits::*;
    agree!(operators(xs: Vec<u32>, text: String), own_trait(xs: Vec<u32>));
    assert_eq!(own_trait::metered(vec![0; 4]).1.ticks(), (2 * (1 + 4) + 1).into());
    assert_eq!(Row(vec![1]).add_metered(Row(vec![2, 3])).1.ticks(), 2.into());
}

fn call_twice(f: fn(u32) -> u32) -> u32 {
    f(f(1))
}

#[bounded]
#[allow(clippy::all)]
mod outside {
    use raml_runtime::charge;
    use std::time::Duration;

    struct Reader<'a> {
        lines: std::str::Lines<'a>,
    }

    pub fn foreign_types(seconds: u64) -> bool {
        let time = Duration::from_secs(seconds);
        let longer = Duration::from_secs(2) * 3 + time;
        longer > time && longer.as_secs() + 1 > 2
    }

    pub fn escaping(text: String) -> u32 {
        let reader = Reader { lines: text.lines() };
        let _kept = reader.lines;
        charge!(2, super::call_twice(|x| x + 1))
    }

    pub unsafe fn unchecked(xs: &[u8]) -> u8 {
        unsafe { *xs.get_unchecked(0) }
    }

    #[unbounded]
    pub async fn later() {}
}

#[test]
fn what_goes_out_of_view_keeps_its_type() {
    use outside::*;
    agree!(foreign_types(seconds: u64), escaping(text: String));
    assert_eq!(unsafe { unchecked::metered(&[7]) }.0, 7);
    drop(later());
}

#[bounded]
mod libraries {
    use std::borrow::Cow;
    use std::collections::{HashMap, hash_map::Entry};
    use std::ops::{Deref, DerefMut};

    macro_rules! twice {
        ($action:expr) => {
            for _ in 0..2 {
                $action;
            }
        };
    }

    pub struct Stack(pub Vec<u32>);

    impl Deref for Stack {
        type Target = Vec<u32>;

        fn deref(&self) -> &Vec<u32> {
            &self.0
        }
    }

    impl DerefMut for Stack {
        fn deref_mut(&mut self) -> &mut Vec<u32> {
            &mut self.0
        }
    }

    pub fn doubled(stack: &mut Stack, item: u32) -> Vec<u32> {
        twice!(stack.push(item));
        stack.to_vec()
    }

    pub fn counted(words: &[&str]) -> usize {
        let mut counts = HashMap::new();
        for word in words {
            match counts.entry(word) {
                Entry::Occupied(mut known) => *known.get_mut() += 1,
                Entry::Vacant(new) => _ = new.insert(1),
            }
        }
        counts.len()
    }

    pub fn owned(text: Cow<'_, str>) -> String {
        match text {
            Cow::Borrowed(text) => text.to_owned(),
            Cow::Owned(text) => text,
        }
    }

    pub fn written<W: std::io::Write>(out: &mut W, parts: &[&[u8]]) -> bool {
        parts.iter().all(|part| out.write_all(part).is_ok())
    }

    fn least<T: Ord>(a: T, b: T) -> T {
        std::cmp::min(a, b)
    }

    pub fn copied(items: &mut Vec<u32>) -> usize {
        least(items.clone().len(), 2)
    }
}

#[test]
fn the_idioms_of_libraries_cost_no_more_than_their_bounds() {
    use libraries::*;
    fn check<T: PartialEq + std::fmt::Debug>(
        bound: raml_runtime::Ticks,
        (result, cost): (T, raml_runtime::Cost),
        expected: T,
    ) {
        assert_eq!(result, expected);
        assert!(cost.ticks() <= bound && cost.ticks() >= 3.into(), "{cost:?} against {bound}");
    }
    let mut stack = Stack(vec![1]);
    check(doubled::bound(&stack, &7), doubled::metered(&mut stack, 7), vec![1, 7, 7]);
    check(counted::bound(&["a", "b", "a"]), counted::metered(&["a", "b", "a"]), 2);
    check(owned::bound(&"abc".into()), owned::metered("abc".into()), "abc".to_owned());
    let (mut out, parts) = (Vec::new(), [&b"ab"[..], b"c"]);
    check(written::bound(&out, &parts), written::metered(&mut out, &parts), true);
    check(copied::bound(&stack.0), copied::metered(&mut stack.0), 2);
}

#[bounded]
fn coerced(names: &std::cell::RefCell<std::collections::HashMap<u8, u8>>, all: &[String]) -> usize {
    let first: &str = all.first().unwrap();
    let found = &names.borrow()[&1];
    first.len() + usize::from(*found)
}

#[test]
fn a_result_is_coerced_and_a_temporary_is_extended_as_in_the_original() {
    let names = std::cell::RefCell::new([(1, 5)].into());
    assert_eq!(coerced::metered(&names, &["ab".to_owned()]).0, 7);
}
