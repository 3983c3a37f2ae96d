//! Allocating without the abort that the standard methods cause when memory runs out.
//!
//! Everything is allocated through here. Nothing is when the capacity is already there, which is how
//! warm decoders allocate nothing.

#[allow(unsafe_code)]
mod shared;

pub use shared::Shared;

use crate::error::Result;

pub trait Grow<T> {
    /// Makes room for `capacity` items in all, and no more.
    fn make_room(&mut self, capacity: usize) -> Result;

    fn try_push(&mut self, item: T) -> Result;

    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result;

    /// Replaces the contents by `len` copies of `value`.
    fn refill(&mut self, len: usize, value: T) -> Result
    where
        T: Clone;

    /// Replaces the contents by a copy of `items`.
    fn assign(&mut self, items: &[T]) -> Result
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    fn make_room(&mut self, capacity: usize) -> Result {
        if capacity > self.capacity() {
            self.try_reserve_exact(capacity - self.len())?;
        }
        Ok(())
    }

    fn try_push(&mut self, item: T) -> Result {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        self.try_reserve(least)?;
        if most == Some(least) {
            self.extend(items);
            return Ok(());
        }
        items.try_for_each(|item| self.try_push(item))
    }

    fn refill(&mut self, len: usize, value: T) -> Result
    where
        T: Clone,
    {
        self.clear();
        self.make_room(len)?;
        self.resize(len, value);
        Ok(())
    }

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
pub fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.refill(len, value)?;
    Ok(vector)
}

/// `items.to_vec()`.
pub fn copied<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.assign(items)?;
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
pub fn with_room<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.make_room(capacity)?;
    Ok(vector)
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
    let mut one = with_room(1)?;
    one.push(value);
    // SAFETY: a boxed slice of one item was allocated with the layout of that item.
    Ok(unsafe { Box::from_raw(Box::into_raw(one.into_boxed_slice()).cast()) })
}
