//! `OnceLock`, but for this: it never waits. One that a signal or a fork interrupts would wait for ever.

use std::marker::PhantomData;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::boxed;
use crate::error::Result;

/// A value that is made when it is first needed. Threads that race each make one, and the first to finish wins.
pub struct Lazy<T: Send + Sync>(AtomicPtr<T>, PhantomData<Box<T>>);

impl<T: Send + Sync> Lazy<T> {
    pub fn new() -> Self {
        Self(AtomicPtr::new(null_mut()), PhantomData)
    }

    pub fn get_or_make(&self, make: impl FnOnce() -> Result<T>) -> Result<&T> {
        if self.0.load(Ordering::Acquire).is_null() {
            let own = Box::into_raw(boxed(make()?)?);
            if self
                .0
                .compare_exchange(null_mut(), own, Ordering::AcqRel, Ordering::Acquire)
                .is_err()
            {
                // SAFETY: it came from a `Box`, and no one else has seen it.
                drop(unsafe { Box::from_raw(own) });
            }
        }
        // SAFETY: it is set, and stays as it is until this is dropped.
        Ok(unsafe { &*self.0.load(Ordering::Acquire) })
    }
}

impl<T: Send + Sync> Drop for Lazy<T> {
    fn drop(&mut self) {
        if !self.0.get_mut().is_null() {
            // SAFETY: it came from a `Box`, and nothing borrows from this any more.
            drop(unsafe { Box::from_raw(*self.0.get_mut()) });
        }
    }
}
