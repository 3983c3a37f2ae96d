//! Independent payloads, in echelon form.
//!
//! A row never changes once kept, so that work on the earlier ones stays valid.

use crate::error::Result;
use crate::field::{Gf256, count_nonzero, first_nonzero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, with_room};

pub struct Span {
    width: usize,
    limit: usize,
    rows: Vec<u8>,
    pivots: Vec<usize>,
    overflowed: bool,
}

impl Span {
    /// With room for so many rows. The room grows when it must, up to the limit.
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

    /// For each row, a byte at which it is one and all the later rows are zero.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// Takes out of a row all that is in the span.
    pub fn reduce(&self, bytes: &Gf256, row: &mut [u8]) {
        reduce_by(bytes, row, (&self.rows, &self.pivots));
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
        write_monic(bytes, &mut self.rows[start..], (row, pivot));
        self.pivots.push(pivot);
        Ok(())
    }
}

/// Takes out of a row all that is in the span of some packed ones, which have these pivots.
pub fn reduce_by(bytes: &Gf256, row: &mut [u8], (rows, pivots): (&[u8], &[usize])) {
    for (&pivot, kept) in pivots.iter().zip(rows.chunks_exact(row.len())) {
        if row[pivot] != 0 {
            bytes.add_scaled(row, row[pivot], kept);
        }
    }
}

/// Writes the multiple of a row that is one at its pivot.
pub fn write_monic(bytes: &Gf256, out: &mut [u8], (row, pivot): (&[u8], usize)) {
    let (out, scale) = (RowsMut::single(&mut out[..row.len()]), [bytes.invert(row[pivot])]);
    bytes.mul_into(out, Rows::single(&scale), Rows::single(row));
}
