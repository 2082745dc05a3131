//! `Ticks` are the string that they display as, since few formats hold a number so large exactly.

use crate::Ticks;
use core::fmt;
use serde::de::{Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

impl Serialize for Ticks {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A format that people write may also give a whole number.
impl<'de> Deserialize<'de> for Ticks {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(TicksVisitor)
        } else {
            deserializer.deserialize_str(TicksVisitor)
        }
    }
}

struct TicksVisitor;

impl Visitor<'_> for TicksVisitor {
    type Value = Ticks;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number of ticks, or a string such as \"9/2\"")
    }

    fn visit_u64<E: Error>(self, whole: u64) -> Result<Ticks, E> {
        Ok(whole.into())
    }

    fn visit_i64<E: Error>(self, whole: i64) -> Result<Ticks, E> {
        Ok(Ticks::signed(whole < 0, whole.unsigned_abs().into(), 1))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Ticks, E> {
        parse(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}

fn parse(text: &str) -> Option<Ticks> {
    if text == "saturated" {
        return Some(Ticks::SATURATED);
    }
    let size = text.strip_prefix('-');
    let fraction = size.unwrap_or(text);
    let (numerator, denominator) = fraction.split_once('/').unwrap_or((fraction, "1"));
    let numerator = numerator.parse().ok().filter(|&numerator| numerator < u128::MAX)?;
    let denominator = denominator.parse().ok().filter(|&denominator| denominator > 0)?;
    Some(Ticks::signed(size.is_some(), numerator, denominator))
}
