//! Gauss–Jordan elimination over GF(256), one row at a time, which tells how a row is made of earlier ones.
//!
//! The rows kept are always fully reduced, so reducing a new one is a single vector-matrix product and keeping it a
//! single rank-one update.
//!
//! Once a pivot is cleared from a row, there is nothing to tell in the pivot's column. So there a reduced row holds the
//! *share* in it of the row that brought the pivot, and the record takes no room. A row's own share is stored with one
//! added, so a unit vector needs no row at all.

use crate::error::Result;
use crate::field::Gf256;
use crate::memory::{Aligned, boxed, filled, with_room};

/// Rows are padded with zeros to whole vectors, of at least this many bytes.
const ALIGNMENT: usize = 32;

pub struct Echelon {
    /// The row on its way in, if that needs padding, and the same row, reduced.
    candidate: Vec<u8>,
    reduced: Vec<u8>,
    /// The last column without a pivot in which the reduced row is not zero.
    lead: Option<usize>,
    rows: Aligned,
    /// For each row, its pivot's column and the caller's name for the row that brought the pivot.
    pivots: Vec<usize>,
    labels: Vec<usize>,
    /// All bits are set in the columns without a pivot.
    open: Vec<u8>,
}

impl Echelon {
    /// Room for `capacity` rows. Nothing is allocated later. Boxed, so that constructors keep to the bound on the stack.
    pub fn boxed(capacity: usize, width: usize) -> Result<Box<Self>> {
        let stride =
            width.next_multiple_of(width.next_power_of_two().clamp(ALIGNMENT, 2 * ALIGNMENT));
        boxed(Self {
            candidate: filled(stride, 0)?,
            reduced: filled(stride, 0)?,
            lead: None,
            rows: Aligned::zeros(capacity * stride)?,
            pivots: with_room(capacity)?,
            labels: with_room(capacity)?,
            open: filled(stride, u8::MAX)?,
        })
    }

    pub fn clear(&mut self) {
        self.pivots.clear();
        self.labels.clear();
        self.open.fill(u8::MAX);
    }

    /// The pivot column of each row, in the order in which the rows were kept.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// The rows that were kept, each after its pivot column. They are padded.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.pivots.iter().copied().zip(self.rows.chunks_exact(self.reduced.len()))
    }

    pub fn row(&self, index: usize) -> &[u8] {
        &self.rows[index * self.reduced.len()..][..self.reduced.len()]
    }

    /// The place to write a new row. The place still has the last row, and then zeros that must stay.
    #[inline]
    pub fn candidate(&mut self) -> &mut [u8] {
        &mut self.candidate
    }

    /// Whether the candidate is a combination of the rows kept.
    #[inline]
    pub fn spans_candidate(&mut self, bytes: &Gf256) -> bool {
        let kept = &self.rows[..self.pivots.len() * self.reduced.len()];
        bytes.reduce(&mut self.reduced, &self.candidate, kept, &self.pivots);
        self.find_lead()
    }

    /// The same for this row.
    #[inline(always)]
    pub fn spans(&mut self, bytes: &Gf256, row: &[u8]) -> bool {
        if row.len() < self.reduced.len() {
            self.candidate[..row.len()].copy_from_slice(row);
            return self.spans_candidate(bytes);
        }
        bytes.reduce(
            &mut self.reduced,
            row,
            &self.rows[..self.pivots.len() * row.len()],
            &self.pivots,
        );
        self.find_lead()
    }

    /// Says whether there is none.
    #[inline]
    fn find_lead(&mut self) -> bool {
        let words = self.reduced.as_chunks().0.iter().zip(self.open.as_chunks().0);
        let left = words.map(|(&word, &open)| u64::from_le_bytes(word) & u64::from_le_bytes(open));
        let last = left.enumerate().rfind(|&(_, word)| word != 0);
        self.lead = last.map(|(at, word)| 8 * at + word.ilog2() as usize / 8);
        self.lead.is_none()
    }

    /// If the rows kept span the new row: each kept row's share in the new row, in the column of the kept row's pivot.
    pub fn shares(&self) -> &[u8] {
        &self.reduced
    }

    /// Writes those shares, each at its row's label.
    #[inline]
    pub fn write_shares(&self, shares: &mut [u8]) {
        for (&label, &column) in self.labels.iter().zip(&self.pivots) {
            shares[label] = self.reduced[column];
        }
    }

    /// If they do not: keeps the new row, and gives its pivot column.
    #[inline]
    pub fn keep(&mut self, bytes: &Gf256, label: usize) -> usize {
        let pivot = self.lead.take().expect("an independent row");
        self.open[pivot] = 0;
        self.pivots.push(pivot);
        self.labels.push(label);
        let (scale, end) =
            (bytes.invert(self.reduced[pivot]), self.pivots.len() * self.reduced.len());
        self.reduced[pivot] ^= 1;
        bytes.sweep(&mut self.rows[..end], pivot, scale, &self.reduced);
        pivot
    }

    /// Keeps the unit vector of a column that has no pivot. What the rows have in that column become its shares.
    #[inline]
    pub fn keep_unit(&mut self, column: usize) {
        self.open[column] = 0;
    }

    /// Says whether the candidate was new.
    pub fn keep_if_new(&mut self, bytes: &Gf256, label: usize) -> bool {
        let is_new = !self.spans_candidate(bytes);
        if is_new {
            self.keep(bytes, label);
        }
        is_new
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_bytes, schoolbook_byte_product, seeded};

    #[test]
    fn the_shares_are_those_that_a_row_was_made_with() {
        let product = |a, b| schoolbook_byte_product(a, b, 0x11D);
        let (bytes, rng) = (Gf256::new(product).unwrap().unwrap(), &mut seeded(1));
        for (count, width) in [(1, 1), (3, 30), (30, 32), (40, 51), (100, 135)] {
            let mut echelon = Echelon::boxed(count, width).unwrap();
            for zeros in [0, (width - count) / 2] {
                echelon.clear();
                let (shares, mut sum) = (random_bytes(rng, count), vec![0; width]);
                for label in (0..count).rev() {
                    let row = [vec![0; zeros], random_bytes(rng, width - zeros)].concat();
                    sum.iter_mut()
                        .zip(&row)
                        .for_each(|(sum, &byte)| *sum ^= product(shares[label], byte));
                    echelon.candidate()[..width].copy_from_slice(&row);
                    assert!(echelon.keep_if_new(&bytes, label));
                }
                let mut found = vec![0; count];
                assert!(echelon.spans(&bytes, &sum));
                echelon.write_shares(&mut found);
                assert_eq!(found, shares);
            }
        }
    }
}
