//! What guards the contents of a reference. It is held only to read or store one value.

use core::ops::DerefMut;

#[cfg(not(feature = "sync"))]
use core::cell::RefCell as Inner;
#[cfg(all(feature = "sync", not(feature = "std")))]
use spin::mutex::SpinMutex as Inner;
#[cfg(all(feature = "sync", feature = "std"))]
use std::sync::Mutex as Inner;

pub struct Lock<T>(Inner<T>);

impl<T> Lock<T> {
    #[inline]
    pub const fn new(value: T) -> Self {
        Self(Inner::new(value))
    }

    #[inline]
    pub fn hold(&self) -> impl DerefMut<Target = T> {
        #[cfg(not(feature = "sync"))]
        return self.0.borrow_mut();
        #[cfg(all(feature = "sync", not(feature = "std")))]
        return self.0.lock();
        // A panic in an element's `clone` leaves the contents whole.
        #[cfg(all(feature = "sync", feature = "std"))]
        return self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    }
}

/// As for a `Mutex` whose poison is ignored: each change is one assignment.
impl<T> core::panic::RefUnwindSafe for Lock<T> {}
