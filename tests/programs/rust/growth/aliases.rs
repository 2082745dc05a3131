//! Ways in which a size or a cost could go unseen. None of these may get a lower bound than it shows.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::HashSet;
use std::rc::Rc;

// N
fn walk(xs: &[u32]) -> u32 {
    xs.iter().sum()
}

// N
pub fn swapped(mut xs: Vec<u32>) -> u32 {
    let mut other = Vec::new();
    std::mem::swap(&mut xs, &mut other);
    walk(&other)
}

// N^2
pub fn either(xs: &[u32], flag: bool) -> u32 {
    let (mut a, mut b, mut sum) = (Vec::new(), Vec::new(), 0);
    for &x in xs {
        let chosen = if flag { &mut a } else { &mut b };
        chosen.push(x);
        sum += walk(&b);
    }
    sum
}

// N^2
pub fn swapped_borrows(xs: &[u32]) -> u32 {
    let (mut a, mut b, mut sum) = (Vec::new(), Vec::new(), 0);
    let (mut front, mut back) = (&mut a, &mut b);
    for &x in xs {
        front.push(x);
        std::mem::swap(&mut front, &mut back);
        sum += walk(front);
    }
    sum
}

// none: no known size
pub fn borrows_in_a_vector(n: usize) -> u32 {
    let mut a = Vec::new();
    let mut all = vec![&mut a];
    all[0].resize(n, 0);
    walk(&a)
}

// N^2
pub fn captured(xs: &[u32]) -> u32 {
    let mut seen = Vec::new();
    let mut note = move |x| {
        seen.push(x);
        walk(&seen)
    };
    xs.iter().map(|&x| note(x)).sum()
}

// none: closure
pub fn boxed(xs: &[u32]) -> u32 {
    let f: Box<dyn Fn() -> u32> = Box::new(|| walk(xs));
    f()
}

// none: closure
pub fn pointer(n: u32) -> u32 {
    let f: fn(u32) -> u32 = |n| (0..n).sum();
    f(n)
}

// none: no known size
pub fn in_a_cell(xs: &[u32]) -> u32 {
    let one = Rc::new(RefCell::new(Vec::new()));
    let other = one.clone();
    other.borrow_mut().extend_from_slice(xs);
    walk(&one.borrow())
}

// none
pub fn counter_in_a_cell(n: u32) {
    let i = Cell::new(0);
    while i.get() < n {
        i.set(0);
    }
}

// none: raw pointer
pub fn raw(n: usize) -> usize {
    let mut rounds = 0;
    let at = &mut rounds as *mut usize;
    unsafe { *at = n };
    (0..rounds).count()
}

// none: no known size
pub fn wrapped(n: u32) -> usize {
    (0..n.wrapping_sub(1)).count()
}

// none: no known size
pub fn negative(n: i32) -> usize {
    (0..n as usize).count()
}

// none
pub fn narrowed(n: usize) {
    let mut i = 0;
    while ((i as u8) as usize) < n {
        i += 1;
    }
}

// none
pub fn shifted_out(n: u64) {
    let mut bit = 1u64;
    while bit <= n {
        bit <<= 1;
    }
}

pub struct Slow(Vec<u32>);

impl std::ops::Deref for Slow {
    type Target = u32;

    // N
    fn deref(&self) -> &u32 {
        self.0.iter().max().unwrap()
    }
}

// N
pub fn through_deref(slow: &Slow) -> u32 {
    **slow
}

// N
pub fn through_coercion(slow: &Slow) -> u32 {
    let n: &u32 = slow;
    *n
}

// N
pub fn through_method(slow: &Slow) -> u32 {
    slow.count_ones()
}

impl std::ops::Index<u8> for Slow {
    type Output = u32;

    // N
    fn index(&self, _: u8) -> &u32 {
        self.0.iter().max().unwrap()
    }
}

// N
pub fn through_index(slow: &Slow) -> u32 {
    slow[0]
}

impl std::ops::Neg for &Slow {
    type Output = u32;

    // N
    fn neg(self) -> u32 {
        walk(&self.0)
    }
}

// N
pub fn through_minus(slow: &Slow) -> u32 {
    -slow
}

impl std::ops::Not for &Slow {
    type Output = bool;

    // N
    fn not(self) -> bool {
        walk(&self.0) == 0
    }
}

// N
pub fn through_not(slow: &Slow) -> u32 {
    if !slow { 1 } else { 0 }
}

impl std::ops::Mul<&Slow> for u32 {
    type Output = u32;

    // N
    fn mul(self, slow: &Slow) -> u32 {
        self * walk(&slow.0)
    }
}

// N
pub fn through_times(slow: &Slow) -> u32 {
    2u32 * slow
}

impl std::ops::AddAssign<&[u32]> for Slow {
    // N
    fn add_assign(&mut self, more: &[u32]) {
        self.0.extend(more);
    }
}

// N^2
pub fn through_update(xs: &[u32]) -> Slow {
    let mut slow = Slow(Vec::new());
    for _ in xs {
        slow += xs;
    }
    slow
}

pub struct Spin(u32);

impl Clone for Spin {
    // N
    fn clone(&self) -> Self {
        Self((0..self.0).count() as u32)
    }
}

impl PartialEq for Spin {
    // N
    fn eq(&self, other: &Self) -> bool {
        (0..self.0).any(|n| n == other.0)
    }
}

impl Eq for Spin {}

impl Ord for Spin {
    // N
    fn cmp(&self, other: &Self) -> Ordering {
        (0..self.0).count().cmp(&(other.0 as usize))
    }
}

impl PartialOrd for Spin {
    // N
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Display for Spin {
    // N
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (0..self.0).try_for_each(|_| write!(f, "*"))
    }
}

// N
pub fn clone_one(spin: &Spin) -> Spin {
    spin.clone()
}

// none: `Spin`'s own `clone`
pub fn clone_all(spins: &[Spin]) -> Vec<Spin> {
    spins.to_vec()
}

// none: `Spin`'s own
pub fn sort_all(spins: &mut [Spin]) {
    spins.sort();
}

// none: `Spin`'s own
pub fn compare_inside(a: &Option<Spin>, b: &Option<Spin>) -> bool {
    a == b
}

// N
pub fn show_one(spin: &Spin) {
    println!("{spin}");
}

#[derive(PartialEq, Eq)]
pub struct Job {
    cost: u64,
}

impl Ord for Job {
    fn cmp(&self, other: &Self) -> Ordering {
        other.cost.cmp(&self.cost)
    }
}

impl PartialOrd for Job {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

// N*log(N)
pub fn sort_plain(jobs: &mut [Job]) {
    jobs.sort();
}

pub struct Rescan<'a>(&'a [u32]);

impl Iterator for Rescan<'_> {
    type Item = u32;

    // N
    fn next(&mut self) -> Option<u32> {
        self.0 = self.0.split_first()?.1;
        Some(walk(self.0))
    }
}

// N
pub fn some_of_own_iterator(xs: &[u32]) -> u32 {
    Rescan(xs).take(3).sum()
}

// N^2
pub fn all_of_own_iterator(xs: &[u32]) -> u32 {
    let mut sum = 0;
    for x in Rescan(xs) {
        sum += x;
    }
    sum
}

pub struct Refill<'a>(&'a mut usize);

impl Drop for Refill<'_> {
    fn drop(&mut self) {
        *self.0 = 10;
    }
}

// none
pub fn refilled_by_drop(mut left: usize) {
    while left > 0 {
        left -= 1;
        let _guard = Refill(&mut left);
    }
}

pub struct Wait(u32);

impl Drop for Wait {
    // N
    fn drop(&mut self) {
        for _ in 0..self.0 {}
    }
}

// none: `Wait`'s own `drop`
pub fn dropped(n: u32) {
    let _wait = Wait(n);
}

pub mod shadowed {
    pub struct HashSet(pub Vec<u32>);

    impl HashSet {
        // N
        pub fn contains(&self, x: &u32) -> bool {
            self.0.contains(x)
        }
    }

    // N
    fn min(a: usize, b: usize) -> usize {
        (0..a).count() + b
    }

    // N^2
    pub fn own_set(set: &HashSet, xs: &[u32]) -> usize {
        xs.iter().filter(|x| set.contains(x)).count()
    }

    // N
    pub fn own_min(n: usize) -> usize {
        (0..min(n, 3)).count()
    }
}

pub trait Measure {
    fn len(self) -> usize;
}

impl Measure for HashSet<u32> {
    // N
    fn len(self) -> usize {
        self.iter().count()
    }
}

// N
pub fn own_len(set: HashSet<u32>) -> usize {
    set.len()
}

pub trait Work {
    fn work(&self) -> u32;
}

impl Work for u32 {
    // N
    fn work(&self) -> u32 {
        (0..*self).sum()
    }
}

// N
pub fn through_a_trait(n: u32) -> u32 {
    fn call<T: Work>(x: T) -> u32 {
        x.work()
    }
    call(n)
}

pub struct Pairs(usize);

impl std::str::FromStr for Pairs {
    type Err = ();

    // N^2
    fn from_str(text: &str) -> Result<Self, ()> {
        Ok(Self(text.bytes().map(|a| text.bytes().filter(|&b| a == b).count()).sum()))
    }
}

// N^2
pub fn through_parse(text: &str) -> Option<Pairs> {
    text.parse().ok()
}

impl std::iter::Sum<usize> for Pairs {
    fn sum<I: Iterator<Item = usize>>(items: I) -> Self {
        let all: Vec<usize> = items.collect();
        Self(all.iter().filter(|x| all.contains(x)).count())
    }
}

// N^2
pub fn through_sum(xs: Vec<usize>) -> Pairs {
    xs.into_iter().sum()
}

impl FromIterator<usize> for Pairs {
    fn from_iter<I: IntoIterator<Item = usize>>(items: I) -> Self {
        items.into_iter().sum()
    }
}

// N^2
pub fn through_collect(xs: Vec<usize>) -> Pairs {
    xs.into_iter().collect()
}

impl TryFrom<usize> for Pairs {
    type Error = ();

    fn try_from(n: usize) -> Result<Self, ()> {
        Ok(Self((0..n).count()))
    }
}

// N
pub fn through_try_into(n: usize) -> Option<Pairs> {
    n.try_into().ok()
}

impl Default for Pairs {
    fn default() -> Self {
        Self((0..usize::from_le_bytes([7; 8])).count())
    }
}

// none: no known size
pub fn through_default(pairs: Option<Pairs>) -> Pairs {
    pairs.unwrap_or_default()
}

// none: `Spin`'s own `fmt`
pub fn through_to_string(spin: &Spin) -> String {
    spin.to_string()
}

// N
pub fn through_operator(a: &Spin, b: &Spin) -> bool {
    a < b
}

// none: `Spin`'s own
pub fn through_max(spins: &[Spin]) -> Option<&Spin> {
    spins.iter().max()
}

pub struct Costly;

impl Clone for Costly {
    fn clone(&self) -> Self {
        raml_runtime::tick!(1);
        Self
    }
}

// none: `Costly`'s own `clone`
#[metric(ticks)] pub fn ticks_in_clone(all: &[Costly]) -> Vec<Costly> {
    all.to_vec()
}

// none
pub fn grown_through_rc(xs: &[u32]) -> u32 {
    let (mut shared, mut sum) = (Rc::new(Vec::new()), 0);
    for &x in xs {
        Rc::get_mut(&mut shared).unwrap().push(x);
        sum += walk(&shared);
    }
    sum
}

// N^2
pub fn same_row_each_round(rows: &[Vec<u32>]) -> u32 {
    let (mut i, mut sum) = (0, 0);
    for _ in rows {
        i = 0;
        while i < 1 {
            sum += walk(&rows[i]);
            i += 1;
        }
    }
    sum + i as u32
}

// N^2
pub fn row_in_a_cycle(rows: &[Vec<u32>], n: usize) -> u32 {
    (0..1).map(|i| walk(&rows[i])).cycle().take(n).sum()
}

// none: this function goes where
pub fn pointer_to_a_function(xs: &[u32]) -> u32 {
    let f: fn(&[u32]) -> u32 = walk;
    f(xs)
}
