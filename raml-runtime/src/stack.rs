//! Grows the stack on the heap when recursion gets deep. Without `std` it cannot.

/// What must be left for the frames between two checks, those of Rust callbacks included.
#[cfg(feature = "std")]
const RESERVE: usize = 128 << 10;
#[cfg(feature = "std")]
const SEGMENT: usize = 4 << 20;

/// Runs `task` with stack to spare.
#[inline]
pub fn deep<R>(task: impl FnOnce() -> R) -> R {
    #[cfg(feature = "std")]
    return stacker::maybe_grow(RESERVE, SEGMENT, task);
    #[cfg(not(feature = "std"))]
    task()
}

/// An address near the top of the stack, which grows downwards.
#[inline(always)]
pub fn position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// Runs `task` with stack to spare, and tells it the position below which to call this again.
/// Returns the same for the caller's own stack.
pub fn with_floor(task: &mut dyn FnMut(usize)) -> usize {
    #[cfg(feature = "std")]
    {
        let floor = || {
            stacker::remaining_stack().map_or(0, |left| position().saturating_sub(left) + RESERVE)
        };
        // Twice the reserve, so that the task is surely above its floor.
        stacker::maybe_grow(2 * RESERVE, SEGMENT, || task(floor()));
        floor()
    }
    #[cfg(not(feature = "std"))]
    {
        task(0);
        0
    }
}
