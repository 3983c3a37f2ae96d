//! Independent payloads, in echelon form.
//!
//! A row never changes once kept, so that work on the earlier ones stays valid.

use crate::error::Result;
use crate::field::{Gf256, count_nonzero, first_nonzero};
use crate::kernel::Rows;
use crate::memory::{Grow, with_room};

pub struct Basis {
    width: usize,
    limit: usize,
    rows: Vec<u8>,
    pivots: Vec<usize>,
    overflowed: bool,
}

impl Basis {
    /// With room for so many rows. The room grows when needed, up to the limit.
    pub fn new(width: usize, room: usize, limit: usize) -> Result<Self> {
        let (rows, pivots) = (with_room(room * width)?, with_room(limit)?);
        Ok(Self { width, limit, rows, pivots, overflowed: false })
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.pivots.clear();
        self.overflowed = false;
    }

    pub fn copy_from(&mut self, other: &Self) -> Result {
        self.rows.assign(&other.rows)?;
        self.overflowed = other.overflowed;
        self.pivots.assign(&other.pivots)
    }

    pub fn count(&self) -> usize {
        self.pivots.len()
    }

    /// Whether more independent rows came than the limit.
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }

    /// Whether there are rows, and most of each is zeros.
    pub fn is_sparse(&self) -> bool {
        self.count() > 0 && self.rows().iter().all(|row| 2 * count_nonzero(row) < self.width)
    }

    pub fn rows(&self) -> Rows<'_> {
        Rows::packed(&self.rows, self.count(), self.width)
    }

    /// For each row, a byte at which the row is one and all the later rows are zero.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// Takes out of a row all that the basis spans.
    pub fn reduce(&self, bytes: &Gf256, row: &mut [u8]) {
        for (&pivot, kept) in self.pivots.iter().zip(self.rows.chunks_exact(self.width)) {
            if row[pivot] != 0 {
                bytes.add_scaled(row, row[pivot], kept);
            }
        }
    }

    /// After this, so many calls of `add` cannot fail.
    pub fn make_room_for(&mut self, more: usize) -> Result {
        if self.rows.len() + more * self.width <= self.rows.capacity() {
            return Ok(());
        }
        self.rows.make_room((self.count() + more).next_power_of_two().min(self.limit) * self.width)
    }

    /// Keeps the row if it is independent of the others.
    pub fn add(&mut self, bytes: &Gf256, row: &mut [u8]) -> Result {
        if self.overflowed {
            return Ok(());
        }
        self.reduce(bytes, row);
        let Some(pivot) = first_nonzero(row) else { return Ok(()) };
        if self.count() == self.limit {
            self.overflowed = true;
            return Ok(());
        }
        self.make_room_for(1)?;
        let start = self.rows.len();
        self.rows.resize(start + self.width, 0);
        bytes.add_scaled(&mut self.rows[start..], bytes.invert(row[pivot]), row);
        self.pivots.push(pivot);
        Ok(())
    }
}
