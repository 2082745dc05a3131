//! Updates in place: an only owner's elements are not copied, and other owners see no change.

use raml_runtime::{List, raml};
use std::cell::Cell;

raml! {
    type 'a tree = Leaf | Node of 'a tree * int * 'a * 'a tree

    fun append xs ys = case xs { [] => ys | x :: rest => tick 1; x :: append rest ys }
    fun remove_at (n : int) xs = case xs {
        | [] => []
        | x :: rest => tick 1; if n = 0 then rest else x :: remove_at (n - 1) rest
    }
    fun put key value t = case t {
        | Leaf => Node (Leaf, key, value, Leaf)
        | Node (l, k, v, r) =>
            tick 1;
            if key < k then Node (put key value l, k, v, r)
            else if key > k then Node (l, k, v, put key value r)
            else Node (l, k, value, r)
    }
    // These look like walks down one argument, and are not.
    fun swap_down t = case t { Leaf => Leaf | Node (l, k, v, r) => Node (r, k, v, swap_down l) }
    fun alternate xs ys = case xs { [] => ys | x :: rest => x :: alternate ys rest }
    // This one reads what it walks, through a second argument.
    fun then_last xs (last : int list) = case xs { [] => last | x :: rest => x :: then_last rest xs }
}

thread_local!(static COPIES: Cell<usize> = const { Cell::new(0) });

#[derive(Debug, PartialEq)]
struct Counted(i64);

impl Clone for Counted {
    fn clone(&self) -> Self {
        COPIES.set(COPIES.get() + 1);
        Self(self.0)
    }
}

fn counted<const N: usize>(numbers: [i64; N]) -> List<Counted> {
    numbers.into_iter().map(Counted).collect()
}

fn tree(keys: &[i64]) -> Tree<Counted> {
    keys.iter().fold(Tree::Leaf, |tree, &key| put(key, Counted(key), tree))
}

#[test]
fn an_only_owner_is_walked_without_copies() {
    let long = remove_at(2, append(counted([1, 2, 3]), counted([4])));
    assert_eq!((long, COPIES.get()), (counted([1, 2, 4]), 0));
    assert_eq!(put(3, Counted(3), tree(&[2, 1, 4])), tree(&[2, 4, 3, 1]));
    assert_eq!(COPIES.get(), 0);
}

#[test]
fn other_owners_see_no_change() {
    let tail = counted([2, 3]);
    let list = List::cons(Counted(1), tail.clone());
    assert_eq!(remove_at(2, list), counted([1, 2]));
    assert_eq!(append(tail.clone(), tail.clone()), counted([2, 3, 2, 3]));
    assert_eq!(tail, counted([2, 3]));

    let before = tree(&[2, 1, 4]);
    assert_eq!(put(3, Counted(3), before.clone()), tree(&[2, 1, 4, 3]));
    assert_ne!(put(4, Counted(0), before.clone()), before);
    assert_eq!(before, tree(&[2, 1, 4]));
}

#[test]
fn loops_that_rearrange_are_not_taken_for_walks() {
    let leaf = |key| Tree::node(Tree::Leaf, key, Counted(key), Tree::Leaf);
    assert_eq!(swap_down(tree(&[2, 1, 4])), Tree::node(leaf(4), 2, Counted(2), leaf(1)));
    assert_eq!(alternate(counted([1, 3]), counted([2, 4])), counted([1, 2, 3, 4]));
    assert_eq!(then_last([1, 2, 3].into(), List::new()).to_vec(), [1, 2, 3, 3]);
}
