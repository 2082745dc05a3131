//! What generated code carries along: a meter, and a watch on the stack.

use super::{Cost, Ticks};
use crate::stack;

/// Counts in whole units. `u128::MAX` stands for any amount that large or larger.
pub trait Meter: Default {
    fn tick(&mut self, units: u128);
    fn refund(&mut self, units: u128);
    /// There are `scale` units to a tick.
    fn cost(&self, scale: u64) -> Cost;
}

/// The plain function's meter, which the optimiser removes.
impl Meter for () {
    #[inline(always)]
    fn tick(&mut self, _: u128) {}

    #[inline(always)]
    fn refund(&mut self, _: u128) {}

    fn cost(&self, _: u64) -> Cost {
        Cost::default()
    }
}

/// For code without refunds, where the peak is the total. A tick is one addition to a word.
#[derive(Default)]
pub struct Total {
    recent: u64,
    earlier: u128,
}

impl Total {
    #[cold]
    #[inline]
    fn carry(&mut self, units: u128) {
        self.earlier = self.earlier.saturating_add(units);
    }
}

impl Meter for Total {
    #[inline(always)]
    fn tick(&mut self, units: u128) {
        let Ok(units) = u64::try_from(units) else { return self.carry(units) };
        let overflowed;
        (self.recent, overflowed) = self.recent.overflowing_add(units);
        if overflowed {
            self.carry(1 << 64);
        }
    }

    fn refund(&mut self, _: u128) {
        crate::scalars::impossible()
    }

    #[inline]
    fn cost(&self, scale: u64) -> Cost {
        let total = Ticks::new(self.earlier.saturating_add(self.recent.into()), scale);
        Cost { peak: total, net: total }
    }
}

/// For code with refunds.
#[derive(Default)]
pub struct Peak {
    peak: u128,
    /// How far below the peak the net cost is, less `overflows` times 2^128.
    slack: u128,
    overflows: u64,
}

impl Meter for Peak {
    #[inline(always)]
    fn tick(&mut self, units: u128) {
        if units == u128::MAX {
            self.peak = units;
        } else if units <= self.slack || self.overflows > 0 {
            self.overflows -= u64::from(units > self.slack);
            self.slack = self.slack.wrapping_sub(units);
        } else {
            self.peak = self.peak.saturating_add(units - self.slack);
            self.slack = 0;
        }
    }

    #[inline(always)]
    fn refund(&mut self, units: u128) {
        let overflowed;
        (self.slack, overflowed) = self.slack.overflowing_add(units);
        self.overflows += u64::from(overflowed);
    }

    fn cost(&self, scale: u64) -> Cost {
        // Saturating makes the net cost too high, never too low.
        let slack = if self.overflows > 0 { u128::MAX } else { self.slack };
        let (peak, net) =
            (Ticks::new(self.peak, scale), self.peak.abs_diff(slack).min(u128::MAX - 1));
        Cost {
            peak,
            net: if peak.is_saturated() {
                peak
            } else {
                Ticks::signed(slack > self.peak, net, scale)
            },
        }
    }
}

/// `bound`, or saturation if a meter with `scale` units to a tick could not count so far.
#[inline]
pub fn countable(bound: Ticks, scale: u64) -> Ticks {
    if bound.ceil() < u128::MAX / u128::from(scale) { bound } else { Ticks::SATURATED }
}

pub struct Context<M> {
    meter: M,
    /// The stack position below which recursion must call [`Self::deepen`]. It starts above all
    /// positions, so that only a function that recurses pays to find it.
    floor: usize,
}

impl<M: Meter> Default for Context<M> {
    #[inline]
    fn default() -> Self {
        Self { meter: M::default(), floor: usize::MAX }
    }
}

impl<M: Meter> Context<M> {
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    #[inline(always)]
    pub fn tick(&mut self, units: u128) {
        self.meter.tick(units);
    }

    /// Counts an `int` or a `nat` in whole ticks, or nothing if it is negative.
    #[inline(always)]
    pub fn charge(&mut self, amount: impl TryInto<u64>, scale: u64) {
        self.tick(u128::from(amount.try_into().unwrap_or(0)) * u128::from(scale));
    }

    #[inline(always)]
    pub fn refund(&mut self, units: u128) {
        self.meter.refund(units);
    }

    #[inline]
    pub fn cost(&self, scale: u64) -> Cost {
        self.meter.cost(scale)
    }

    /// Whether the stack may lack room for functions whose variables take `frames` bytes.
    #[inline(always)]
    pub fn is_deep(&self, frames: usize) -> bool {
        cfg!(feature = "std") && stack::position().saturating_sub(stack::room(frames)) < self.floor
    }

    #[cold]
    #[inline(never)]
    pub fn deepen<R>(&mut self, frames: usize, task: impl FnOnce(&mut Self) -> R) -> R {
        let (mut task, mut result) = (Some(task), None);
        self.floor = stack::with_floor(frames, &mut |floor| {
            self.floor = floor;
            result = task.take().map(|task| task(self));
        });
        crate::data::shared::filled(result)
    }
}
