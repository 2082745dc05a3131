//! An iterator that pays for its items.

use super::measure::{Measured, shape, weight};
use super::meter::{Meter, Metric};
use core::iter::FusedIterator;
use core::marker::PhantomData;

/// Pays a step for each item, and its weight as a value of shape `S`.
pub struct Drawn<'m, M, I, S = shape::Opaque> {
    meter: &'m Meter<M>,
    items: I,
    shape: PhantomData<S>,
}

impl<'m, M, I, S> Drawn<'m, M, I, S> {
    #[inline(always)]
    pub(super) fn new(meter: &'m Meter<M>, items: I) -> Self {
        Self { meter, items, shape: PhantomData }
    }
}

#[inline(always)]
fn paid<S, T: Measured<S>>(meter: &Meter<impl Metric>, item: T) -> T {
    if meter.has_steps() && !T::IS_FLAT {
        meter.pay(weight(&item));
    }
    meter.stepped(item)
}

impl<M, I: Clone, S> Clone for Drawn<'_, M, I, S> {
    fn clone(&self) -> Self {
        Self::new(self.meter, self.items.clone())
    }
}

impl<M: Metric, I: Iterator<Item: Measured<S>>, S> Iterator for Drawn<'_, M, I, S> {
    type Item = I::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<I::Item> {
        Some(paid(self.meter, self.items.next()?))
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.items.size_hint()
    }

    #[inline(always)]
    fn fold<A, F: FnMut(A, I::Item) -> A>(self, start: A, mut f: F) -> A {
        self.items.fold(start, |all, item| f(all, paid(self.meter, item)))
    }
}

impl<M: Metric, I, S> DoubleEndedIterator for Drawn<'_, M, I, S>
where
    I: DoubleEndedIterator<Item: Measured<S>>,
{
    #[inline(always)]
    fn next_back(&mut self) -> Option<I::Item> {
        Some(paid(self.meter, self.items.next_back()?))
    }
}

impl<M: Metric, I: ExactSizeIterator<Item: Measured<S>>, S> ExactSizeIterator
    for Drawn<'_, M, I, S>
{
}

impl<M: Metric, I: FusedIterator<Item: Measured<S>>, S> FusedIterator for Drawn<'_, M, I, S> {}
