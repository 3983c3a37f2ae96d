//! Gauss–Jordan elimination over GF(256), one row at a time, which tells how a row is made of earlier ones.
//!
//! The rows kept are always fully reduced, so reducing a new one is a single vector-matrix product and keeping it a
//! single rank-one update. That leaves nothing to tell in a pivot's column. So there each row holds the *share* in it
//! of the row that brought the pivot, and the record takes no room. A row's own is stored with one added.

use crate::error::Result;
use crate::field::Gf256;
use crate::memory::{filled, with_room};

/// Rows are padded with zeros to a multiple of this, so that the kernel sees whole vectors.
const ALIGNMENT: usize = 32;

pub struct Echelon {
    /// The row on its way in, and the same, reduced.
    candidate: Vec<u8>,
    reduced: Vec<u8>,
    /// The first column without a pivot in which that is not zero.
    lead: Option<usize>,
    /// All bits are set in the columns without one.
    open: Vec<u8>,
    rows: Vec<u8>,
    pivots: Vec<usize>,
    /// The caller's name for each row.
    labels: Vec<usize>,
}

impl Echelon {
    /// Room for `capacity` rows. Nothing is allocated later.
    pub fn new(capacity: usize, width: usize) -> Result<Self> {
        let stride = width.next_multiple_of(ALIGNMENT);
        Ok(Self {
            candidate: filled(stride, 0)?,
            reduced: filled(stride, 0)?,
            lead: None,
            open: filled(stride, u8::MAX)?,
            rows: filled(capacity * stride, 0)?,
            pivots: with_room(capacity)?,
            labels: with_room(capacity)?,
        })
    }

    pub fn clear(&mut self) {
        self.pivots.drain(..).for_each(|pivot| self.open[pivot] = u8::MAX);
        self.labels.clear();
    }

    /// The pivot column of each row, in the order in which the rows were kept.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// The place to write a new row. It still has the last one, and then zeros that must stay.
    #[inline]
    pub fn candidate(&mut self) -> &mut [u8] {
        &mut self.candidate
    }

    /// Whether the candidate is a combination of the rows kept.
    pub fn spans(&mut self, bytes: &Gf256) -> bool {
        let kept = &self.rows[..self.pivots.len() * self.reduced.len()];
        bytes.reduce(&mut self.reduced, &self.candidate, kept, &self.pivots);
        let words = self.reduced.as_chunks().0.iter().zip(self.open.as_chunks().0);
        let left = words.map(|(&word, &open)| u64::from_le_bytes(word) & u64::from_le_bytes(open));
        let first = left.enumerate().find(|&(_, word)| word != 0);
        self.lead = first.map(|(at, word)| 8 * at + word.trailing_zeros() as usize / 8);
        self.lead.is_none()
    }

    /// If it is: writes each row's share in it, at that row's label.
    pub fn write_shares(&self, shares: &mut [u8]) {
        for (&label, &pivot) in self.labels.iter().zip(&self.pivots) {
            shares[label] = self.reduced[pivot];
        }
    }

    /// If it is not: keeps it.
    pub fn keep(&mut self, bytes: &Gf256, label: usize) {
        let pivot = self.lead.take().expect("an independent row");
        let rows = &mut self.rows[..(self.pivots.len() + 1) * self.reduced.len()];
        let scale = bytes.invert(self.reduced[pivot]);
        self.reduced[pivot] ^= 1;
        bytes.sweep(rows, pivot, scale, &self.reduced);
        self.open[pivot] = 0;
        self.pivots.push(pivot);
        self.labels.push(label);
    }

    /// Says whether the candidate was new.
    pub fn keep_if_new(&mut self, bytes: &Gf256, label: usize) -> bool {
        let is_new = !self.spans(bytes);
        if is_new {
            self.keep(bytes, label);
        }
        is_new
    }
}
