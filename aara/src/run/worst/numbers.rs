//! The `int`s that drive a function's loops. They are sizes, so a search holds them at its size.

use crate::analysis::bound::{Bounds, Place, Quantity, Size, Step, slopes};
use crate::run::interpret::Value;
use std::collections::BTreeMap;

/// Where each such `int` is, and its value at size 1.
#[derive(Default)]
pub struct Counters(BTreeMap<Place, i64>);

impl Counters {
    /// A distance runs from 0 up to the size. Only one that nothing raises runs down from 0.
    pub fn new(bounds: &Bounds) -> Self {
        let mut counters = BTreeMap::new();
        for size in bounds.all().iter().flat_map(|bound| bound.closed.sizes()) {
            let Size::Distance(affine) = size else { continue };
            let start = if slopes(&affine).any(|(_, slope)| slope.is_positive()) { 0 } else { -1 };
            for (quantity, slope) in slopes(&affine).filter(|(own, _)| Quantity::is_signed(own)) {
                let value = if slope.is_positive() { 1 } else { start };
                let held = counters.entry(quantity.place.clone()).or_insert(value);
                *held = value.max(*held);
            }
        }
        Self(counters)
    }

    pub fn set(&self, arguments: &mut [Value], size: usize) {
        for (Place { parameter, steps }, unit) in &self.0 {
            arguments[*parameter] = with_int(&arguments[*parameter], steps, unit * size as i64);
        }
    }
}

fn with_int(value: &Value, steps: &[Step], number: i64) -> Value {
    let [Step { field: Some(field), .. }, rest @ ..] = steps else { return Value::Int(number) };
    let mut fields = value.fields().to_vec();
    fields[*field] = with_int(&fields[*field], rest, number);
    Value::data(value.constructor(), fields)
}
