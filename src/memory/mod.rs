//! Allocating without the abort that the standard methods cause when memory runs out.
//!
//! Everything is allocated through here. Nothing is when the capacity is already there, which is how
//! warm decoders allocate nothing.

mod aligned;
mod copy;
#[allow(unsafe_code)]
mod lazy;
mod records;
#[allow(unsafe_code)]
mod shared;

use std::alloc::{Layout, alloc};

pub use aligned::{Aligned, LINE, aligned};
pub use copy::{copy_bytes, pad};
pub use lazy::Lazy;
pub use records::{List, Queue};
pub use shared::Shared;

use crate::error::{Error, Result};

pub trait Grow<T> {
    /// Makes room for `capacity` items in all, and no more.
    fn make_room(&mut self, capacity: usize) -> Result;

    fn try_push(&mut self, item: T) -> Result;

    /// Each caller has its own copy of this, for each size of element. The methods below are quicker to compile.
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result;

    /// Appends a copy of `items`.
    fn try_append(&mut self, items: &[T]) -> Result
    where
        T: Clone;

    /// Appends copies of `value`.
    fn try_repeat(&mut self, count: usize, value: T) -> Result
    where
        T: Clone;

    /// Appends default values until it has at least `len` items.
    fn pad_to(&mut self, len: usize) -> Result
    where
        T: Default;

    /// Replaces the contents by `len` copies of `value`.
    fn refill(&mut self, len: usize, value: T) -> Result
    where
        T: Clone;

    /// Appends copies of `value` until it has at least `len` items.
    fn grow_to(&mut self, len: usize, value: T) -> Result
    where
        T: Clone;

    /// Replaces the contents by a copy of `items`.
    fn assign(&mut self, items: &[T]) -> Result
    where
        T: Clone;
}

/// Out of line, like all below that takes more than a few instructions: there are hundreds of callers.
#[cold]
#[inline(never)]
fn enlarge<T>(vector: &mut Vec<T>, capacity: usize) -> bool {
    vector.try_reserve_exact(capacity - vector.len()).is_ok()
}

/// Doubles the room if there is too little for so many more items.
fn make_room_for_more<T>(vector: &mut Vec<T>, more: usize) -> Result {
    let is_enough = more <= vector.capacity() - vector.len()
        || enlarge(vector, vector.len().saturating_add(more.max(vector.len())));
    if is_enough { Ok(()) } else { Err(Error::out_of_memory()) }
}

impl<T> Grow<T> for Vec<T> {
    fn make_room(&mut self, capacity: usize) -> Result {
        let is_enough = capacity <= self.capacity() || enlarge(self, capacity);
        if is_enough { Ok(()) } else { Err(Error::out_of_memory()) }
    }

    fn try_push(&mut self, item: T) -> Result {
        make_room_for_more(self, 1)?;
        // Saying so spares the code with which `push` would grow it.
        assert!(self.len() != self.capacity());
        self.push(item);
        Ok(())
    }

    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result {
        let items = items.into_iter();
        make_room_for_more(self, items.size_hint().0)?;
        for item in items {
            self.try_push(item)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn try_append(&mut self, items: &[T]) -> Result
    where
        T: Clone,
    {
        make_room_for_more(self, items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    fn try_repeat(&mut self, count: usize, value: T) -> Result
    where
        T: Clone,
    {
        make_room_for_more(self, count)?;
        self.grow_to(self.len() + count, value)
    }

    #[inline(never)]
    fn pad_to(&mut self, len: usize) -> Result
    where
        T: Default,
    {
        self.try_extend((self.len()..len).map(|_| T::default()))
    }

    fn refill(&mut self, len: usize, value: T) -> Result
    where
        T: Clone,
    {
        self.clear();
        self.grow_to(len, value)
    }

    #[inline(never)]
    fn grow_to(&mut self, len: usize, value: T) -> Result
    where
        T: Clone,
    {
        self.make_room(len)?;
        self.resize(len.max(self.len()), value);
        Ok(())
    }

    #[inline(never)]
    fn assign(&mut self, items: &[T]) -> Result
    where
        T: Clone,
    {
        self.clear();
        self.make_room(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }
}

/// `vec![value; len]`.
#[inline(never)]
pub fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.refill(len, value)?;
    Ok(vector)
}

/// `items.to_vec()`.
#[inline(never)]
pub fn copied<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.assign(items)?;
    Ok(vector)
}

/// `items.collect()`.
pub fn gathered<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_extend(items)?;
    Ok(vector)
}

/// Collects items that may themselves have failed.
pub fn collected<T>(items: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut vector = with_room(items.size_hint().0)?;
    for item in items {
        vector.try_push(item?)?;
    }
    Ok(vector)
}

/// `Vec::with_capacity(capacity)`.
#[inline(never)]
pub fn with_room<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.make_room(capacity)?;
    Ok(vector)
}

/// Takes so many arrays off the front of some scratch memory. They hold anything.
pub fn carve<'a, const N: usize>(scratch: &mut &'a mut [u8], count: usize) -> &'a mut [[u8; N]] {
    scratch.split_off_mut(..count * N).expect("enough scratch").as_chunks_mut().0
}

/// An array that is too large to be built on the stack.
pub fn boxed_array<T, const N: usize>(item: impl FnMut(usize) -> T) -> Result<Box<[T; N]>> {
    let mut items = with_room(N)?;
    items.extend((0..N).map(item));
    Ok(items.try_into().unwrap_or_else(|_| unreachable!("there are N items")))
}

/// `Box::new(value)`.
#[allow(unsafe_code)]
pub fn boxed<T>(value: T) -> Result<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout is not empty.
    let place = unsafe { alloc(Layout::new::<T>()) }.cast::<T>();
    if place.is_null() {
        return Err(Error::out_of_memory());
    }
    // SAFETY: that is how a `Box` is allocated, and it is given its value first.
    Ok(unsafe {
        place.write(value);
        Box::from_raw(place)
    })
}
