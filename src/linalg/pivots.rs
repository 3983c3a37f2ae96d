//! The record of an elimination over GF(256).
//!
//! Once a pivot is cleared from a row, there is nothing to tell in its column. So there the row holds the *share* in
//! it of the row that brought the pivot, and the record takes no room. That row's own is stored with one added.

use crate::error::Result;
use crate::memory::{filled, with_room};

/// Rows are padded with zeros to a multiple of this, so that the kernel sees whole vectors.
const ALIGNMENT: usize = 32;

pub struct Pivots {
    /// In the order in which they were taken.
    columns: Vec<usize>,
    /// The caller's name for the row that brought each.
    labels: Vec<usize>,
    /// All bits are set in the columns without one.
    open: Vec<u8>,
}

impl Pivots {
    pub fn new(capacity: usize, width: usize) -> Result<Self> {
        let open = filled(width.next_multiple_of(ALIGNMENT), u8::MAX)?;
        Ok(Self { columns: with_room(capacity)?, labels: with_room(capacity)?, open })
    }

    /// The bytes in a row, with its padding.
    pub fn stride(&self) -> usize {
        self.open.len()
    }

    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    pub fn clear(&mut self) {
        self.columns.drain(..).for_each(|column| self.open[column] = u8::MAX);
        self.labels.clear();
    }

    #[inline]
    pub fn take(&mut self, column: usize, label: usize) {
        self.open[column] = 0;
        self.columns.push(column);
        self.labels.push(label);
    }

    /// The first column without a pivot in which a row is not zero.
    #[inline]
    pub fn lead(&self, row: &[u8]) -> Option<usize> {
        let words = row.as_chunks().0.iter().zip(self.open.as_chunks().0);
        let left = words.map(|(&word, &open)| u64::from_le_bytes(word) & u64::from_le_bytes(open));
        let (at, word) = left.enumerate().find(|&(_, word)| word != 0)?;
        Some(8 * at + word.trailing_zeros() as usize / 8)
    }

    /// For a reduced row without one: writes each earlier row's share in it, at that row's label.
    #[inline]
    pub fn write_shares(&self, row: &[u8], shares: &mut [u8]) {
        for (&label, &column) in self.labels.iter().zip(&self.columns) {
            shares[label] = row[column];
        }
    }
}
