//! `#[bounded]` on Rust that the build script has written and expanded.

// That Rust does much for no reason.
#![allow(warnings, enum_intrinsics_non_enums, clippy::all)]

mod models;
mod programs;
#[path = "../bounded/values.rs"]
mod values;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::sync::Once;

/// Runs what may well panic, and then gives `None` and prints nothing.
fn quietly<T>(run: impl FnOnce() -> T) -> Option<T> {
    let (mut run, mut result) = (Some(run), None);
    catch(&mut || result = run.take().map(|run| run()));
    result
}

/// Not generic, so that it is compiled once.
fn catch(run: &mut dyn FnMut()) {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = take_hook();
        set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                usual(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    catch_unwind(AssertUnwindSafe(run)).ok();
    IS_QUIET.set(false);
}
