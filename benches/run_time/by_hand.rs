//! What a careful programmer would write in safe Rust on reference-counted lists and trees: loops
//! where they can be had, borrowed inputs, cells updated in place while they have one owner, and
//! overflow checked as RaML checks it.

use std::rc::Rc;

#[derive(Clone)]
pub struct List<T>(Option<Rc<Cell<T>>>);

#[derive(Clone)]
struct Cell<T> {
    head: T,
    tail: List<T>,
}

impl<T> Drop for Cell<T> {
    fn drop(&mut self) {
        let mut rest = self.tail.0.take();
        while let Some(mut next) = rest.and_then(Rc::into_inner) {
            rest = next.tail.0.take();
            if !std::mem::needs_drop::<T>() {
                std::mem::forget(next);
            }
        }
    }
}

impl<T> List<T> {
    const EMPTY: Self = Self(None);

    fn cons(head: T, tail: Self) -> Self {
        Self(Some(Rc::new(Cell { head, tail })))
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |cell| cell.tail.0.as_deref())
            .map(|cell| &cell.head)
    }

    pub fn before(elements: impl Iterator<Item = T>, tail: Self) -> Self {
        let mut list = Self::EMPTY;
        let mut end = &mut list;
        for head in elements {
            end = &mut Rc::get_mut(end.0.insert(Rc::new(Cell { head, tail: Self::EMPTY })))
                .unwrap()
                .tail;
        }
        *end = tail;
        list
    }

    pub fn collect(elements: impl Iterator<Item = T>) -> Self {
        Self::before(elements, Self::EMPTY)
    }
}

pub fn append(xs: &List<i64>, ys: List<i64>) -> List<i64> {
    List::before(xs.iter().copied(), ys)
}

pub fn reverse(xs: &List<i64>) -> List<i64> {
    xs.iter().fold(List::EMPTY, |reversed, &x| List::cons(x, reversed))
}

pub fn map(f: impl Fn(i64) -> i64, xs: &List<i64>) -> List<i64> {
    List::collect(xs.iter().map(|&x| f(x)))
}

pub fn insertion_sort(xs: &List<i64>) -> List<i64> {
    let mut sorted = List::EMPTY;
    for x in xs.iter().copied().collect::<Vec<_>>().into_iter().rev() {
        let mut place: &mut List<i64> = &mut sorted;
        while place.0.as_ref().is_some_and(|cell| cell.head < x) {
            place = &mut Rc::make_mut(place.0.as_mut().unwrap()).tail;
        }
        *place = List::cons(x, List(place.0.take()));
    }
    sorted
}

pub fn quicksort(mut xs: List<i64>) -> List<i64> {
    let Some(mut first) = xs.0.take() else { return xs };
    let pivot = Rc::make_mut(&mut first);
    let (mut rest, mut low, mut high) = (pivot.tail.0.take(), List::EMPTY, List::EMPTY);
    while let Some(mut next) = rest {
        let cell = Rc::make_mut(&mut next);
        let side = if cell.head <= pivot.head { &mut low } else { &mut high };
        rest = std::mem::replace(&mut cell.tail.0, side.0.take());
        side.0 = Some(next);
    }
    let mut sorted = quicksort(low);
    pivot.tail = quicksort(high);
    let mut end = &mut sorted;
    while end.0.is_some() {
        end = &mut Rc::make_mut(end.0.as_mut().unwrap()).tail;
    }
    end.0 = Some(first);
    sorted
}

#[derive(Clone)]
pub enum Tree {
    Leaf,
    Node(Rc<Tree>, i64, Rc<Tree>),
}

pub fn add_all(xs: &List<i64>) -> Tree {
    let mut tree = Tree::Leaf;
    for &x in xs.iter() {
        let mut place = &mut tree;
        while let Tree::Node(left, value, right) = place {
            place = Rc::make_mut(if x < *value { left } else { right });
        }
        *place = Tree::Node(Rc::new(Tree::Leaf), x, Rc::new(Tree::Leaf));
    }
    tree
}

pub enum Expr {
    Literal(i64),
    Lookup(i64),
    Add(Rc<Expr>, Rc<Expr>),
    Subtract(Rc<Expr>, Rc<Expr>),
}

pub fn eval(env: &List<(i64, i64)>, e: &Expr) -> i64 {
    match e {
        Expr::Literal(n) => *n,
        Expr::Lookup(key) => env.iter().find(|(k, _)| k == key).map_or(0, |(_, value)| *value),
        Expr::Add(a, b) => eval(env, a).checked_add(eval(env, b)).unwrap(),
        Expr::Subtract(a, b) => eval(env, a).checked_sub(eval(env, b)).unwrap(),
    }
}
