//! Every conversion between C's pointers and Rust's references, with its checks.
//!
//! Results go out through [`Output`] and [`Slot`], which hold raw pointers and write only when all
//! input has been read. So a caller's buffers may overlap without two references ever aliasing.
//!
//! # Safety
//! Each pointer passed in is NULL, or valid as the C header requires, until the call returns.

use std::borrow::Cow;
use std::ptr::{self, NonNull};

use super::guard::guard;
use super::status::skr_status;
use crate::error::{Error, Result, ensure, error};
use crate::memory::{boxed, collected, copied, copy_bytes, filled, gathered};

// The errors are out of line, so that the checks on every packet's way are small enough to be inlined.
#[cold]
fn null(name: &str) -> Error {
    error!(Null, "{name} is NULL")
}

#[cold]
fn too_long(name: &str, count: usize) -> Error {
    error!(Buffer, "{name} is said to have {count} items, more than memory can hold")
}

#[cold]
fn wrong_len(name: &str, len: usize, expected: usize) -> Error {
    error!(Buffer, "{name}_len is {len}; it must be {expected}")
}

#[inline]
fn non_null<T>(pointer: *const T, name: &str) -> Result<NonNull<T>> {
    NonNull::new(pointer.cast_mut()).ok_or_else(|| null(name))
}

/// The start of an array, which may be NULL if it is empty.
#[inline]
fn array_start<T>(pointer: *const T, count: usize, name: &str) -> Result<NonNull<T>> {
    if count == 0 {
        return Ok(NonNull::dangling());
    }
    let start = non_null(pointer, name)?;
    let size = count.checked_mul(size_of::<T>()).filter(|&size| size <= isize::MAX as usize);
    let fits = size.is_some_and(|size| start.addr().checked_add(size).is_some());
    if fits { Ok(start) } else { Err(too_long(name, count)) }
}

#[inline]
fn check_len(len: usize, expected: usize, name: &str) -> Result {
    if len == expected { Ok(()) } else { Err(wrong_len(name, len, expected)) }
}

/// The number of items of `size` bytes in a length, which may be at most `most`.
pub(crate) fn check_items(len: usize, (size, most): (usize, usize), name: &str) -> Result<usize> {
    ensure!(
        len.is_multiple_of(size),
        Buffer,
        "{name}_len is {len}; it must be a multiple of {size}"
    );
    ensure!(
        len / size <= most,
        Limit,
        "{name}_len is {len}; at most {most} times {size} are allowed"
    );
    Ok(len / size)
}

pub(crate) unsafe fn handle<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    Ok(non_null(pointer, name)?.as_ref())
}

pub(crate) unsafe fn handle_mut<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    Ok(non_null(pointer, name)?.as_mut())
}

/// The body of a getter, which gives zero for NULL.
pub(crate) unsafe fn get<T, V: Default>(pointer: *const T, getter: impl FnOnce(&T) -> V) -> V {
    pointer.as_ref().map(getter).unwrap_or_default()
}

/// The body of a constructor: `*out` becomes the new handle, or NULL.
pub(crate) unsafe fn construct<T>(
    out: *mut *mut T,
    build: impl FnOnce() -> Result<T>,
) -> skr_status {
    let mut built = ptr::null_mut();
    let status = guard(|| {
        non_null(out, "out")?;
        built = Box::into_raw(boxed(build()?)?);
        Ok(())
    });
    Slot::optional(out).set(built);
    status
}

/// The same for several handles, one for each place. All are made, or none.
pub(crate) unsafe fn construct_all<T>(
    places: impl Iterator<Item = *mut *mut T> + Clone,
    name: &str,
    build: impl FnOnce() -> Result<Vec<T>>,
) -> skr_status {
    let mut built = Vec::new();
    let status = guard(|| {
        places.clone().try_for_each(|place| non_null(place, name).map(drop))?;
        built = collected(build()?.into_iter().map(boxed))?;
        Ok(())
    });
    let mut handles = built.into_iter().map(Box::into_raw);
    places.for_each(|place| Slot::optional(place).set(handles.next().unwrap_or(ptr::null_mut())));
    status
}

/// The places in an array of handles that is to be filled. A NULL array has just one, which is NULL.
pub(crate) fn places<T>(
    array: *mut *mut T,
    count: usize,
) -> impl Iterator<Item = *mut *mut T> + Clone {
    (0..if array.is_null() { 1 } else { count }).map(move |index| array.wrapping_add(index))
}

pub(crate) unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        drop(Box::from_raw(pointer));
    }
}

/// An input whose length has been checked, or that may have any.
#[inline]
pub(crate) unsafe fn input<'a>(pointer: *const u8, len: usize, name: &str) -> Result<&'a [u8]> {
    Ok(NonNull::slice_from_raw_parts(array_start(pointer, len, name)?, len).as_ref())
}

/// An input that must have exactly the expected length.
#[inline]
pub(crate) unsafe fn exact_input<'a>(
    (pointer, len): (*const u8, usize),
    expected: usize,
    name: &str,
) -> Result<&'a [u8]> {
    let start = array_start(pointer, len, name)?;
    check_len(len, expected, name)?;
    Ok(NonNull::slice_from_raw_parts(start, len).as_ref())
}

/// An input of at most `most` items of `size` bytes each.
pub(crate) unsafe fn bounded_input<'a>(
    (pointer, len): (*const u8, usize),
    (size, most): (usize, usize),
    name: &str,
) -> Result<&'a [u8]> {
    array_start(pointer, len, name)?;
    check_items(len, (size, most), name)?;
    input(pointer, len, name)
}

/// The same as `exact_input`, unless it is empty.
pub(crate) unsafe fn optional_input<'a>(
    (pointer, len): (*const u8, usize),
    expected: usize,
    name: &str,
) -> Result<Option<&'a [u8]>> {
    (len > 0).then(|| exact_input((pointer, len), expected, name)).transpose()
}

/// A copy of an array, whose count has been checked.
pub(crate) unsafe fn items<T: Copy>(pointer: *const T, count: usize, name: &str) -> Result<Vec<T>> {
    gathered(each_item(pointer, count, name)?)
}

pub(crate) unsafe fn each_item<T: Copy>(
    pointer: *const T,
    count: usize,
    name: &str,
) -> Result<impl Iterator<Item = T> + use<T>> {
    let start = array_start(pointer, count, name)?;
    Ok((0..count).map(move |index| start.add(index).read_unaligned()))
}

/// Two buffers that are changed in place, each of exactly the expected length. They may not overlap.
pub(crate) unsafe fn in_place<'a>(
    buffers: [(*mut u8, usize); 2],
    expected: [usize; 2],
    names: [&'static str; 2],
) -> Result<[&'a mut [u8]; 2]> {
    let first = Output::exact(buffers[0], expected[0], names[0])?;
    let second = Output::exact(buffers[1], expected[1], names[1])?;
    let [a, b] =
        [first, second].map(|output| NonNull::slice_from_raw_parts(output.start, output.capacity));
    let is_before = |a: NonNull<[u8]>, b: NonNull<[u8]>| a.addr().get() + a.len() <= b.addr().get();
    ensure!(is_before(a, b) || is_before(b, a), Argument, "{} and {} overlap", names[0], names[1]);
    Ok([a, b].map(|mut buffer| buffer.as_mut()))
}

/// A caller's buffer for a result.
pub(crate) struct Output {
    start: NonNull<u8>,
    capacity: usize,
    name: &'static str,
}

impl Output {
    pub(crate) unsafe fn new(
        pointer: *mut u8,
        capacity: usize,
        name: &'static str,
    ) -> Result<Self> {
        Ok(Self { start: array_start(pointer, capacity, name)?, capacity, name })
    }

    /// A buffer that must have exactly the expected length.
    pub(crate) unsafe fn exact(
        (pointer, len): (*mut u8, usize),
        expected: usize,
        name: &'static str,
    ) -> Result<Self> {
        let output = Self::new(pointer, len, name)?;
        check_len(len, expected, name)?;
        Ok(output)
    }

    /// Copies the library's own bytes to the start of the buffer.
    pub(crate) fn write(self, bytes: &[u8]) -> Result {
        self.check_room(bytes.len())?;
        let mut start = NonNull::slice_from_raw_parts(self.start, bytes.len());
        // SAFETY: `new` was promised `capacity` bytes there, and the input has all been read.
        copy_bytes(unsafe { start.as_mut() }, bytes);
        Ok(())
    }

    pub(crate) fn check_room(&self, len: usize) -> Result {
        let Self { capacity, name, .. } = *self;
        ensure!(len <= capacity, Buffer, "{name}_capacity is {capacity}; {len} bytes are needed");
        Ok(())
    }

    /// Lets `fill` write the whole buffer. No reference to the caller's memory may be in use.
    pub(crate) unsafe fn fill(self, fill: impl FnOnce(&mut [u8])) {
        fill(NonNull::slice_from_raw_parts(self.start, self.capacity).as_mut());
    }

    /// Lets `fill` write the whole buffer while it reads an input, which is first copied aside if
    /// the two overlap.
    pub(crate) unsafe fn fill_from(
        self,
        (pointer, len): (*const u8, usize),
        name: &str,
        fill: impl FnOnce(&[u8], &mut [u8]),
    ) -> Result {
        let mut source = Cow::Borrowed(input(pointer, len, name)?);
        if self.overlaps(&source) {
            source = Cow::Owned(copied(&source)?);
        }
        self.fill(|output| fill(&source, output));
        Ok(())
    }

    /// The same for inputs that may not be copied. If one overlaps the buffer, `fill` writes aside.
    pub(crate) unsafe fn fill_reading(
        self,
        inputs: &[&[u8]],
        fill: impl FnOnce(&mut [u8]),
    ) -> Result {
        if inputs.iter().any(|input| self.overlaps(input)) {
            let mut aside = filled(self.capacity, 0)?;
            fill(&mut aside);
            return self.write(&aside);
        }
        self.fill(fill);
        Ok(())
    }

    fn overlaps(&self, input: &[u8]) -> bool {
        let (from, to) = (input.as_ptr().addr(), self.start.addr().get());
        from < to + self.capacity && to < from + input.len()
    }
}

/// A caller's variable for a result.
pub(crate) struct Slot<T>(*mut T);

impl<T> Slot<T> {
    pub(crate) unsafe fn required(pointer: *mut T, name: &str) -> Result<Self> {
        Ok(Self(non_null(pointer, name)?.as_ptr()))
    }

    /// The start of an array, which may be NULL if it is empty.
    pub(crate) unsafe fn array(pointer: *mut T, count: usize, name: &str) -> Result<Self> {
        Ok(Self(array_start(pointer, count, name)?.as_ptr()))
    }

    pub(crate) unsafe fn optional(pointer: *mut T) -> Self {
        Self(pointer)
    }

    /// Fills the array that starts here.
    pub(crate) unsafe fn set_all(self, values: impl IntoIterator<Item = T>) {
        values
            .into_iter()
            .enumerate()
            .for_each(|(index, value)| Self(self.0.add(index)).set(value));
    }

    pub(crate) fn set(self, value: T) {
        if !self.0.is_null() {
            // SAFETY: the constructors were promised room for a `T` there.
            unsafe { self.0.write_unaligned(value) };
        }
    }
}
