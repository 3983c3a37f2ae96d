//! Gauss–Jordan elimination over GF(256), one row at a time.
//!
//! A row is a *head*, in which pivots are sought, and a *tail* that is carried along, such as a
//! record of how the row was made. The rows kept are always fully reduced, so reducing a new
//! one is a single vector-matrix product and keeping it a single rank-one update.

use crate::error::Result;
use crate::field::{Gf256, first_nonzero, is_zero};
use crate::kernel::Rows;
use crate::memory::{filled, with_room};

/// Rows are padded with zeros to a multiple of this, so that the kernel sees whole vectors.
const ALIGNMENT: usize = 32;

pub struct Echelon {
    head: usize,
    tail: usize,
    rows: Vec<u8>,
    pivots: Vec<usize>,
    /// The row on its way in.
    candidate: Vec<u8>,
    /// The same, reduced.
    reduced: Vec<u8>,
}

impl Echelon {
    /// Room for `capacity` rows. Nothing is allocated later.
    pub fn new(capacity: usize, head: usize, tail: usize) -> Result<Self> {
        let stride = (head + tail).next_multiple_of(ALIGNMENT);
        let (rows, pivots) = (with_room(capacity * stride)?, with_room(capacity)?);
        let (candidate, reduced) = (filled(stride, 0)?, filled(stride, 0)?);
        Ok(Self { head, tail, rows, pivots, candidate, reduced })
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.pivots.clear();
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The pivot column of each row, in the order in which the rows were kept.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    pub fn heads(&self) -> Rows<'_> {
        Rows::strided(&self.rows, self.rank(), self.head, self.stride())
    }

    pub fn tails(&self) -> Rows<'_> {
        let tails = self.rows.get(self.head..).unwrap_or_default();
        Rows::strided(tails, self.rank(), self.tail, self.stride())
    }

    /// Starts a new row, and gives its head and tail, both zero, to be filled in.
    pub fn candidate(&mut self) -> (&mut [u8], &mut [u8]) {
        self.candidate.fill(0);
        self.candidate[..self.head + self.tail].split_at_mut(self.head)
    }

    /// Reduces the candidate by the rows kept. If that clears its head, gives what is left of its
    /// tail; otherwise it is independent, and may be kept.
    pub fn reduce(&mut self, bytes: &Gf256) -> Option<&[u8]> {
        bytes.reduce(&mut self.reduced, &self.candidate, &self.rows, &self.pivots);
        let (head, tail) = self.reduced[..self.head + self.tail].split_at(self.head);
        is_zero(head).then_some(tail)
    }

    /// Keeps the candidate, which `reduce` found independent.
    pub fn keep(&mut self, bytes: &Gf256) {
        let pivot = first_nonzero(&self.reduced).expect("an independent row");
        self.rows.resize(self.rows.len() + self.stride(), 0);
        bytes.sweep(&mut self.rows, pivot, bytes.invert(self.reduced[pivot]), &self.reduced);
        self.pivots.push(pivot);
    }

    pub fn keep_if_new(&mut self, bytes: &Gf256) {
        if self.reduce(bytes).is_none() {
            self.keep(bytes);
        }
    }

    fn stride(&self) -> usize {
        self.candidate.len()
    }
}
