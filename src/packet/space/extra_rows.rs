//! The received rows whose coefficients are zero and whose payload is not.
//!
//! No clean packets combine to such a row, so each is an error value in the open; only its location
//! is unknown. They are kept in echelon form. A row never changes once kept, so that work on the
//! earlier ones stays valid.

use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::Rows;
use crate::memory::{Grow, with_room};
use crate::packet::format::Shape;
use crate::packet::format::planes::is_zero;

pub struct ExtraRows {
    width: usize,
    limit: usize,
    rows: Vec<u8>,
    pivots: Vec<usize>,
    overflowed: bool,
}

impl ExtraRows {
    pub fn new(shape: Shape) -> Result<Self> {
        let (width, limit) = (shape.width(), shape.most_corrupt());
        let (rows, pivots) = (with_room(shape.everyday().0 * width)?, with_room(limit)?);
        Ok(Self { width, limit, rows, pivots, overflowed: false })
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.pivots.clear();
        self.overflowed = false;
    }

    pub fn count(&self) -> usize {
        self.pivots.len()
    }

    pub fn is_full(&self) -> bool {
        self.count() == self.limit
    }

    /// Whether more independent rows arrived than the code can remove.
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }

    pub fn rows(&self) -> Rows<'_> {
        Rows::packed(&self.rows, self.count(), self.width)
    }

    /// The rows from `first` on, one after the other.
    pub fn starting_at(&self, first: usize) -> &[u8] {
        &self.rows[first * self.width..]
    }

    /// Keeps the row if it is independent of the others, and says whether it was.
    pub fn add(&mut self, bytes: &Gf256, row: &mut [u8]) -> Result<bool> {
        if is_zero(row) {
            return Ok(false);
        }
        for (&pivot, kept) in self.pivots.iter().zip(self.rows.chunks_exact(self.width)) {
            bytes.add_scaled(row, row[pivot], kept);
        }
        let Some(pivot) = row.iter().position(|&byte| byte != 0) else {
            return Ok(false);
        };
        if self.is_full() {
            self.overflowed = true;
            return Ok(true);
        }
        let room = (self.count() + 1).next_power_of_two().min(self.limit);
        self.rows.make_room(room * self.width)?;
        let start = self.rows.len();
        self.rows.resize(start + self.width, 0);
        bytes.add_scaled(&mut self.rows[start..], bytes.invert(row[pivot]), row);
        self.pivots.push(pivot);
        Ok(true)
    }
}
