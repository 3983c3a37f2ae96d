//! Gauss–Jordan elimination over GF(256), one row at a time, which tells how a row is made of earlier ones.
//!
//! The rows kept are always fully reduced, so reducing a new one is a single vector-matrix product and keeping it a
//! single rank-one update. That leaves nothing to tell in a pivot's column. So there each row holds the *share* in it
//! of the row that brought the pivot, and the record takes no room. A row's own is stored with one added.

use crate::error::Result;
use crate::field::Gf256;
use crate::memory::{Aligned, boxed, filled, with_room};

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
    rows: Aligned,
    pivots: Vec<usize>,
    /// The caller's name for each row.
    labels: Vec<usize>,
}

impl Echelon {
    /// Room for `capacity` rows. Nothing is allocated later. Boxed, so that constructors keep to the bound on the stack.
    pub fn boxed(capacity: usize, width: usize) -> Result<Box<Self>> {
        let stride = width.next_multiple_of(ALIGNMENT);
        boxed(Self {
            candidate: filled(stride, 0)?,
            reduced: filled(stride, 0)?,
            lead: None,
            open: filled(stride, u8::MAX)?,
            rows: Aligned::zeros(capacity * stride)?,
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
    #[inline]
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
    #[inline]
    pub fn write_shares(&self, shares: &mut [u8]) {
        for (&label, &pivot) in self.labels.iter().zip(&self.pivots) {
            shares[label] = self.reduced[pivot];
        }
    }

    /// If it is not: keeps it.
    pub fn keep(&mut self, bytes: &Gf256, label: usize) {
        let pivot = self.lead.take().expect("an independent row");
        let rows = &mut self.rows[..(self.pivots.len() + 1) * self.reduced.len()];
        bytes.keep_row(rows, pivot, &mut self.reduced);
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
                echelon.candidate()[..width].copy_from_slice(&sum);
                assert!(echelon.spans(&bytes));
                echelon.write_shares(&mut found);
                assert_eq!(found, shares);
            }
        }
    }
}
