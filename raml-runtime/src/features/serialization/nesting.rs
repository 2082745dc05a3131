//! Limits how deep a value may nest while it is read. Each level takes stack, which grows without
//! end, and some formats need only a byte for a level, or none.

use crate::stack::deep_in;

/// How many lists, arrays, references and recursive fields may lie inside one another in a value
/// that is being deserialised, unless [`with_nesting_limit`] says otherwise.
#[cfg(feature = "std")]
pub const NESTING_LIMIT: usize = 1 << 20;

#[cfg(feature = "std")]
mod depth {
    use core::cell::Cell;

    #[derive(Clone, Copy)]
    pub struct Depth {
        pub now: usize,
        pub limit: usize,
    }

    std::thread_local! {
        static DEPTH: Cell<Depth> = const { Cell::new(Depth { now: 0, limit: super::NESTING_LIMIT }) };
    }

    impl Depth {
        pub fn current() -> Self {
            DEPTH.get()
        }

        /// Makes this the thread's depth until `task` returns or panics.
        pub fn during<R>(self, task: impl FnOnce() -> R) -> R {
            struct Restore(Depth);
            impl Drop for Restore {
                fn drop(&mut self) {
                    DEPTH.set(self.0);
                }
            }
            let _restore = Restore(DEPTH.replace(self));
            task()
        }
    }
}

/// Runs `task` with `limit` in place of [`NESTING_LIMIT`], on this thread. Deserialising a value
/// that nests deeper is an error of the format.
///
/// A level takes some hundreds of bytes of stack, so use a small limit for input from strangers.
#[cfg(feature = "std")]
pub fn with_nesting_limit<R>(limit: usize, task: impl FnOnce() -> R) -> R {
    depth::Depth { now: 0, limit }.during(task)
}

/// Reads, one level further in, what holds values of type `T`.
#[cfg(feature = "std")]
pub fn nested<T, R, E: serde::de::Error>(read: impl FnOnce() -> Result<R, E>) -> Result<R, E> {
    let depth::Depth { now, limit } = depth::Depth::current();
    if now >= limit {
        return Err(E::custom(format_args!(
            "the value nests more than {limit} levels deep; see `raml_runtime::with_nesting_limit`"
        )));
    }
    depth::Depth { now: now + 1, limit }.during(|| deep_in::<T, _>(read))
}

/// There is nowhere to keep a thread's depth.
#[cfg(not(feature = "std"))]
pub fn nested<T, R, E>(read: impl FnOnce() -> Result<R, E>) -> Result<R, E> {
    deep_in::<T, _>(read)
}
