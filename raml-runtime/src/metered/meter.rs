//! The meter. Closures and iterators share it, so it counts behind a shared reference.

use super::draws::Drawn;
use super::measure::{Measured, number, weight};
use crate::cost::meter::{Meter as _, Peak};
use crate::{Cost, Ticks};
use core::cell::{Cell, RefCell};

/// What a meter counts. It ignores the rest.
pub trait Metric: Default {
    const HAS_STEPS: bool = false;

    #[inline(always)]
    fn step(&self) {}
    #[inline(always)]
    fn pay(&self, _steps: u64) {}
    #[inline(always)]
    fn enter(&self) {}
    #[inline(always)]
    fn leave(&self) {}
    #[inline(always)]
    fn tick(&self, _numerator: u128, _denominator: u64) {}
    #[inline(always)]
    fn refund(&self, _numerator: u128, _denominator: u64) {}
    #[inline(always)]
    fn charge(&self, _amount: u128) {}

    /// A number that changes with each step.
    #[inline(always)]
    fn mark(&self) -> u64 {
        0
    }

    /// All that was counted, less the outermost call.
    fn cost(&self) -> Cost;
}

/// Counts nothing.
#[derive(Default)]
pub struct Free;

impl Metric for Free {
    fn cost(&self) -> Cost {
        Cost::default()
    }
}

#[derive(Default)]
pub struct Steps {
    /// No run lasts long enough to overflow this, and a plain addition lets loops be optimised.
    singly: Cell<u64>,
    paid: Cell<u64>,
    charged: Cell<u128>,
}

impl Metric for Steps {
    const HAS_STEPS: bool = true;

    #[inline(always)]
    fn step(&self) {
        self.singly.set(self.singly.get().wrapping_add(1));
    }

    #[inline(always)]
    fn pay(&self, steps: u64) {
        self.paid.set(self.paid.get().saturating_add(steps));
    }

    #[inline(always)]
    fn enter(&self) {
        self.step();
    }

    #[inline]
    fn charge(&self, amount: u128) {
        self.charged.set(self.charged.get().saturating_add(amount));
    }

    #[inline(always)]
    fn mark(&self) -> u64 {
        self.singly.get()
    }

    #[inline]
    fn cost(&self) -> Cost {
        let counted = u128::from(self.singly.get().wrapping_sub(1)) + u128::from(self.paid.get());
        let total = Ticks::new(counted.saturating_add(self.charged.get()), 1);
        Cost::new(total, total)
    }
}

#[derive(Default)]
pub struct Stack {
    depth: Cell<u64>,
    /// Below the outermost call.
    deepest: Cell<u128>,
}

impl Metric for Stack {
    #[inline(always)]
    fn enter(&self) {
        self.depth.set(self.depth.get() + 1);
        self.charge(0);
    }

    #[inline(always)]
    fn leave(&self) {
        self.depth.set(self.depth.get() - 1);
    }

    #[inline(always)]
    fn charge(&self, amount: u128) {
        let reached = amount.saturating_add((self.depth.get() - 1).into());
        self.deepest.set(self.deepest.get().max(reached));
    }

    #[inline]
    fn cost(&self) -> Cost {
        Cost::new(Ticks::new(self.deepest.get(), 1), Ticks::ZERO)
    }
}

/// Counts in units, of which `SCALE` make a tick. Each denominator divides that.
#[derive(Default)]
pub struct Ticked<const SCALE: u64>(RefCell<Peak>);

impl<const SCALE: u64> Metric for Ticked<SCALE> {
    #[inline(always)]
    fn tick(&self, numerator: u128, denominator: u64) {
        self.0.borrow_mut().tick(numerator.saturating_mul((SCALE / denominator).into()));
    }

    #[inline(always)]
    fn refund(&self, numerator: u128, denominator: u64) {
        self.0.borrow_mut().refund(numerator.saturating_mul((SCALE / denominator).into()));
    }

    #[inline(always)]
    fn charge(&self, amount: u128) {
        self.tick(amount, 1);
    }

    fn cost(&self) -> Cost {
        self.0.borrow().cost(SCALE)
    }
}

/// A reference to a meter. As a parameter's type, it leaves the elision of lifetimes as it was.
pub trait Lent<'m> {
    type Metric: Metric + 'm;

    fn get(self) -> &'m Meter<Self::Metric>;
}

impl<'m, M: Metric> Lent<'m> for &'m Meter<M> {
    type Metric = M;

    #[inline(always)]
    fn get(self) -> Self {
        self
    }
}

#[derive(Default)]
pub struct Meter<M>(M);

/// A call that is under way.
pub struct Frame<'m, M: Metric>(&'m M);

impl<M: Metric> Drop for Frame<'_, M> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.leave();
    }
}

/// The methods that take a `value` hand it back. That counts an expression once it has run, and
/// leaves its type and its temporaries as they were.
impl<M: Metric> Meter<M> {
    #[inline(always)]
    pub fn new() -> Self {
        Self::default()
    }

    #[inline]
    pub fn cost(&self) -> Cost {
        self.0.cost()
    }

    /// Whether it is worth measuring what an operation goes over.
    #[inline(always)]
    pub fn has_steps(&self) -> bool {
        M::HAS_STEPS
    }

    #[inline(always)]
    pub fn step(&self) {
        self.0.step();
    }

    #[inline(always)]
    pub fn pay(&self, steps: u64) {
        self.0.pay(steps);
    }

    #[inline(always)]
    pub fn stepped<T>(&self, value: T) -> T {
        self.step();
        value
    }

    #[inline(always)]
    pub fn paid<T>(&self, value: T, steps: u64) -> T {
        self.pay(steps);
        value
    }

    #[inline(always)]
    pub fn enter(&self) -> Frame<'_, M> {
        self.0.enter();
        Frame(&self.0)
    }

    /// A call that is out of view.
    #[inline(always)]
    pub fn called<T>(&self, value: T) -> T {
        self.enter();
        value
    }

    #[inline(always)]
    pub fn mark(&self) -> u64 {
        self.0.mark()
    }

    /// A call of a function of unknown type, unless that was a closure that has counted itself.
    #[inline(always)]
    pub fn invoked<T>(&self, mark: u64, value: T) -> T {
        if mark == self.mark() { self.called(value) } else { value }
    }

    #[inline(always)]
    pub fn tick(&self, numerator: u128, denominator: u64) {
        self.0.tick(numerator, denominator);
    }

    #[inline(always)]
    pub fn refund(&self, numerator: u128, denominator: u64) {
        self.0.refund(numerator, denominator);
    }

    #[inline(always)]
    pub fn charge(&self, amount: u128) {
        self.0.charge(amount);
    }

    /// A value that a format shows.
    #[inline(always)]
    pub fn shown<'v, S, T: Measured<S> + ?Sized>(&self, value: &'v T) -> &'v T {
        if M::HAS_STEPS {
            self.pay(weight(value));
        }
        value
    }

    /// A width or a precision.
    #[inline(always)]
    pub fn padded<'v>(&self, width: &'v usize) -> &'v usize {
        self.paid(width, number(width) as u64)
    }

    #[inline(always)]
    pub fn drawn<I: IntoIterator>(&self, items: I) -> Drawn<'_, M, I::IntoIter> {
        Drawn::new(self, items.into_iter())
    }

    #[inline(always)]
    pub fn weighed<S, I: IntoIterator>(&self, items: I) -> Drawn<'_, M, I::IntoIter, S> {
        Drawn::new(self, items.into_iter())
    }
}
