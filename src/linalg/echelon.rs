//! Gauss–Jordan elimination over GF(256), one row at a time.
//!
//! A row is a *head*, in which pivots are sought, and a *tail* that is carried along, such as a
//! record of how the row was made. The rows kept are always fully reduced, so reducing a new
//! one is a single vector-matrix product and keeping it a single rank-one update.

use crate::error::Result;
use crate::field::{Gf256, first_nonzero, is_zero};
use crate::memory::filled;

/// Rows are padded with zeros to a multiple of this, so that the kernel sees whole vectors.
const ALIGNMENT: usize = 32;

pub struct Echelon {
    head: usize,
    tail: usize,
    /// The *candidate*, which is the row on its way in; the same, reduced; and the rows kept.
    rows: Vec<u8>,
    pivots: Vec<usize>,
    rank: usize,
}

impl Echelon {
    /// Room for `capacity` rows. Nothing is allocated later.
    pub fn new(capacity: usize, head: usize, tail: usize) -> Result<Self> {
        let rows = filled((2 + capacity) * (head + tail).next_multiple_of(ALIGNMENT), 0)?;
        Ok(Self { head, tail, rows, pivots: filled(capacity, 0)?, rank: 0 })
    }

    pub fn clear(&mut self) {
        self.rank = 0;
    }

    /// The pivot column of each row, in the order in which the rows were kept.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots[..self.rank]
    }

    /// Starts a new row, and gives its head and tail, both zero, to be filled in.
    pub fn candidate(&mut self) -> (&mut [u8], &mut [u8]) {
        let stride = self.stride();
        self.rows[..stride].fill(0);
        self.rows[..self.head + self.tail].split_at_mut(self.head)
    }

    /// Reduces the candidate by the rows kept. If that clears its head, gives what is left of its
    /// tail; otherwise it is independent, and may be kept.
    pub fn reduce(&mut self, bytes: &Gf256) -> Option<&[u8]> {
        let stride = self.stride();
        let (candidate, rest) = self.rows.split_at_mut(stride);
        let (reduced, kept) = rest.split_at_mut(stride);
        bytes.reduce(reduced, candidate, &kept[..self.rank * stride], &self.pivots[..self.rank]);
        let (head, tail) = reduced[..self.head + self.tail].split_at(self.head);
        is_zero(head).then_some(tail)
    }

    /// Keeps the candidate, which `reduce` found independent.
    pub fn keep(&mut self, bytes: &Gf256) {
        let stride = self.stride();
        let (reduced, kept) = self.rows[stride..].split_at_mut(stride);
        let pivot = first_nonzero(reduced).expect("an independent row");
        self.pivots[self.rank] = pivot;
        self.rank += 1;
        bytes.sweep(&mut kept[..self.rank * stride], pivot, bytes.invert(reduced[pivot]), reduced);
    }

    pub fn keep_if_new(&mut self, bytes: &Gf256) {
        if self.reduce(bytes).is_none() {
            self.keep(bytes);
        }
    }

    fn stride(&self) -> usize {
        (self.head + self.tail).next_multiple_of(ALIGNMENT)
    }
}
