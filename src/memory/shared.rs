//! `Arc`, but for this: making one can fail. Stable Rust's aborts the process instead.

use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering, fence};

use super::boxed;
use crate::error::Result;

/// An immutable value that lives as long as any clone of this does.
pub struct Shared<T>(NonNull<Counted<T>>);

struct Counted<T> {
    /// Every owner is in memory of its own, so this cannot overflow.
    owners: AtomicUsize,
    value: T,
}

// SAFETY: any thread may read the value, and any may be the one that drops it.
unsafe impl<T: Send + Sync> Send for Shared<T> {}
// SAFETY: as above, since a reference can be cloned.
unsafe impl<T: Send + Sync> Sync for Shared<T> {}

impl<T> Shared<T> {
    pub fn new(value: T) -> Result<Self> {
        let counted = boxed(Counted { owners: AtomicUsize::new(1), value })?;
        Ok(Self(Box::leak(counted).into()))
    }

    fn counted(&self) -> &Counted<T> {
        // SAFETY: this is an owner, so it has not been freed.
        unsafe { self.0.as_ref() }
    }

    #[cold]
    fn free(&mut self) {
        // All that the other owners did comes before this.
        fence(Ordering::Acquire);
        // SAFETY: it came from a `Box`, and this was its last owner.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        self.counted().owners.fetch_add(1, Ordering::Relaxed);
        Self(self.0)
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        if self.counted().owners.fetch_sub(1, Ordering::Release) == 1 {
            self.free();
        }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.counted().value
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn the_last_owner_on_any_thread_drops_the_value() {
        let witness = Arc::new(());
        let shared = Shared::new(witness.clone()).unwrap();
        std::thread::scope(|scope| {
            for own in [shared.clone(), shared.clone()] {
                scope.spawn(move || (0..10_000).for_each(|_| drop(own.clone())));
            }
        });
        assert_eq!(Arc::strong_count(&witness), 2);
        drop(shared);
        assert_eq!(Arc::strong_count(&witness), 1);
    }
}
