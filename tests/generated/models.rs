//! Each model of the standard library against the real operation, for the sizes that it claims.
//!
//! `RAML_MODELS=Vec` tries more types on the entries whose paths contain `Vec`, and also tests that
//! sizes are no smaller than claimed. If it is empty, that is done for all.

use crate::values::{Any, Source};
use raml_runtime::Ticks;
use std::borrow::Cow;
use std::cell::RefCell;
use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

thread_local!(static CHOICES: RefCell<Source> = RefCell::new(Source::new(1)));

/// What a closure gives. It is out of view.
fn any<T: Any>() -> T {
    CHOICES.with_borrow_mut(Source::any)
}

struct Call {
    text: &'static str,
    /// The arguments, the cost unless the call panics, and the bound.
    run: fn(&mut Source) -> (String, Option<Ticks>, Ticks),
}

macro_rules! call {
    ($module:ident, $text:literal, $($given:ident: $ty:ty,)*) => {
        Call {
            text: $text,
            run: |source| {
                let room = source.below(20);
                $(let $given: $ty = source.any();)*
                let (arguments, bound) = (format!("{:?}", (room, $(&$given),*)), $module::run::bound(&room, $(&$given),*));
                (arguments, crate::quietly(|| $module::run::metered(room, $($given),*).1.ticks()), bound)
            },
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/models.rs"));

#[test]
fn no_real_operation_exceeds_its_model() {
    let fault = |call: &Call| {
        (0..200).find_map(|seed| {
            let (arguments, cost, bound) = (call.run)(&mut Source::new(seed));
            let cost = cost.filter(|&cost| cost > bound)?;
            Some(format!(
                "\n{}\ncosts {cost} on {arguments}, but its bound is {bound}\n",
                call.text
            ))
        })
    };
    let faults: String = CALLS.iter().filter_map(fault).collect();
    println!("{} calls have a bound", CALLS.len());
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn every_entry_is_called() {
    let expected = [
        // It shares a block with `Vec`, which has one more.
        "From for VecDeque<T>: from",
        // Its operands must have one lifetime.
        "AddAssign for Cow<str>",
        // These are for type parameters, for patterns and for raw pointers.
        "where I: IntoIterator<",
        ": Opaque",
        "Entry<K, V>: Occupied",
        "Entry<K, V>: Vacant",
        "R: Stream",
        "as_ptr",
        "core::ptr",
        "from_raw_parts",
    ];
    let missed = MISSED.iter().filter(|entry| !expected.iter().any(|part| entry.contains(part)));
    let missed = Vec::from_iter(missed);
    assert!(missed.is_empty(), "no call reaches these; see build/models/calls.rs: {missed:#?}");
}
