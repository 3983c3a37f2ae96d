//! Every conversion between C's pointers and Rust's references, with its checks.
//!
//! Results go out through [`Output`] and [`Slot`], which hold raw pointers and write only when all
//! input has been read. So a caller's buffers may overlap without two references ever aliasing.
//!
//! # Safety
//! Each pointer passed in is NULL, or valid as the C header requires, until the call returns.

use std::borrow::Cow;
use std::ptr::{self, NonNull};

use super::boundary::guard;
use super::library::skr_status;
use crate::error::{Error, Kind, Result, ensure};
use crate::memory::copied;

fn non_null<T>(pointer: *const T, name: &str) -> Result<NonNull<T>> {
    NonNull::new(pointer.cast_mut())
        .ok_or_else(|| Error::new(Kind::Null, format!("{name} is NULL")))
}

/// The start of an array, which may be NULL if it is empty.
fn array_start<T>(pointer: *const T, count: usize, name: &str) -> Result<NonNull<T>> {
    if count == 0 {
        return Ok(NonNull::dangling());
    }
    let start = non_null(pointer, name)?;
    let size = count.checked_mul(size_of::<T>()).filter(|&size| size <= isize::MAX as usize);
    let fits = size.is_some_and(|size| start.addr().checked_add(size).is_some());
    ensure!(fits, Buffer, "{name} is said to have {count} items, more than memory can hold");
    Ok(start)
}

fn check_len(len: usize, expected: usize, name: &str) -> Result {
    ensure!(len == expected, Buffer, "{name}_len is {len}; it must be {expected}");
    Ok(())
}

pub(super) unsafe fn handle<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    Ok(non_null(pointer, name)?.as_ref())
}

pub(super) unsafe fn handle_mut<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    Ok(non_null(pointer, name)?.as_mut())
}

/// The body of a getter, which gives zero for NULL.
pub(super) unsafe fn get<T, V: Default>(pointer: *const T, getter: impl FnOnce(&T) -> V) -> V {
    pointer.as_ref().map(getter).unwrap_or_default()
}

/// The body of a constructor: `*out` becomes the new handle, or NULL.
pub(super) unsafe fn construct<T>(
    out: *mut *mut T,
    build: impl FnOnce() -> Result<T>,
) -> skr_status {
    let mut built = ptr::null_mut();
    let status = guard(|| {
        non_null(out, "out")?;
        built = Box::into_raw(Box::new(build()?));
        Ok(())
    });
    Slot::optional(out).set(built);
    status
}

pub(super) unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        drop(Box::from_raw(pointer));
    }
}

pub(super) unsafe fn input<'a>(pointer: *const u8, len: usize, name: &str) -> Result<&'a [u8]> {
    Ok(NonNull::slice_from_raw_parts(array_start(pointer, len, name)?, len).as_ref())
}

/// An input that must have exactly the expected length.
pub(super) unsafe fn exact_input<'a>(
    (pointer, len): (*const u8, usize),
    expected: usize,
    name: &str,
) -> Result<&'a [u8]> {
    let bytes = input(pointer, len, name)?;
    check_len(len, expected, name)?;
    Ok(bytes)
}

/// A caller's buffer for a result.
pub(super) struct Output {
    start: NonNull<u8>,
    capacity: usize,
    name: &'static str,
}

impl Output {
    pub(super) unsafe fn new(
        pointer: *mut u8,
        capacity: usize,
        name: &'static str,
    ) -> Result<Self> {
        Ok(Self { start: array_start(pointer, capacity, name)?, capacity, name })
    }

    /// A buffer that must have exactly the expected length.
    pub(super) unsafe fn exact(
        (pointer, len): (*mut u8, usize),
        expected: usize,
        name: &'static str,
    ) -> Result<Self> {
        let output = Self::new(pointer, len, name)?;
        check_len(len, expected, name)?;
        Ok(output)
    }

    /// Copies the library's own bytes to the start of the buffer.
    pub(super) fn write(self, bytes: &[u8]) -> Result {
        let (Self { start, capacity, name }, len) = (self, bytes.len());
        ensure!(len <= capacity, Buffer, "{name}_capacity is {capacity}; {len} bytes are needed");
        // SAFETY: `new` was promised `capacity` bytes there.
        unsafe { ptr::copy(bytes.as_ptr(), start.as_ptr(), len) };
        Ok(())
    }

    /// Lets `fill` write the whole buffer while it reads an input, which is first copied aside if
    /// the two overlap.
    pub(super) unsafe fn fill_from(
        self,
        (pointer, len): (*const u8, usize),
        name: &str,
        fill: impl FnOnce(&[u8], &mut [u8]),
    ) -> Result {
        let mut source = Cow::Borrowed(input(pointer, len, name)?);
        let (from, to) = (source.as_ptr().addr(), self.start.addr().get());
        if from < to + self.capacity && to < from + len {
            source = Cow::Owned(copied(&source)?);
        }
        fill(&source, NonNull::slice_from_raw_parts(self.start, self.capacity).as_mut());
        Ok(())
    }
}

/// A caller's variable for a result.
pub(super) struct Slot<T>(*mut T);

impl<T> Slot<T> {
    pub(super) unsafe fn required(pointer: *mut T, name: &str) -> Result<Self> {
        Ok(Self(non_null(pointer, name)?.as_ptr()))
    }

    pub(super) unsafe fn optional(pointer: *mut T) -> Self {
        Self(pointer)
    }

    pub(super) fn set(self, value: T) {
        if !self.0.is_null() {
            // SAFETY: the constructors were promised room for a `T` there.
            unsafe { self.0.write_unaligned(value) };
        }
    }
}
