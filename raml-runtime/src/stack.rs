//! Grows the stack on the heap when recursion gets deep. Without `std` it cannot.

/// What must be left for the frames between two checks, those of Rust callbacks included, besides
/// the [`room`] for large values.
const RESERVE: usize = 128 << 10;

/// The stack that variables of this many bytes may take. An unoptimised build makes several copies
/// of each, and a check must cover the next frame as well as its own.
#[inline(always)]
pub const fn room(bytes: usize) -> usize {
    bytes.saturating_mul(16)
}

/// Runs `task` with stack to spare.
#[inline]
pub fn deep<R>(task: impl FnOnce() -> R) -> R {
    deep_in::<(), R>(task)
}

/// Runs `task`, which handles values of type `T`, with stack to spare.
#[inline]
pub fn deep_in<T, R>(task: impl FnOnce() -> R) -> R {
    with_at_least(RESERVE + room(2 * size_of::<T>()), task)
}

#[cfg(feature = "std")]
#[inline]
fn with_at_least<R>(bytes: usize, task: impl FnOnce() -> R) -> R {
    const SEGMENT: usize = 4 << 20;
    stacker::maybe_grow(bytes, SEGMENT.max(bytes.saturating_mul(4)), task)
}

#[cfg(not(feature = "std"))]
#[inline]
fn with_at_least<R>(_: usize, task: impl FnOnce() -> R) -> R {
    task()
}

/// An address near the top of the stack, which grows downwards.
#[inline(always)]
pub fn position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// Runs `task` with [`room`] for `frames`, and tells it the position below which to call this
/// again. Returns the same for the caller's own stack.
#[cfg(feature = "std")]
pub fn with_floor(frames: usize, task: &mut dyn FnMut(usize)) -> usize {
    let floor = || Some(position().saturating_sub(stacker::remaining_stack()?) + RESERVE);
    // Twice what it checks for, so that the task is surely above its floor. Its limit is unknown
    // only where stacks cannot be switched, and there checking again would not help.
    with_at_least(room(frames).saturating_add(RESERVE).saturating_mul(2), || {
        task(floor().unwrap_or(0))
    });
    // Where a thread's own limit is unknown, no recursion may stay on its stack.
    floor().unwrap_or(usize::MAX)
}

#[cfg(not(feature = "std"))]
pub fn with_floor(_: usize, task: &mut dyn FnMut(usize)) -> usize {
    task(0);
    0
}
