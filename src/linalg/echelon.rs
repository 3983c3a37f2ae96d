//! Gauss–Jordan elimination over GF(256), one row at a time, which tells how a row is made of earlier ones.
//!
//! The rows kept are always fully reduced, so reducing a new one is a single vector-matrix product and keeping it a
//! single rank-one update.

use super::pivots::Pivots;
use crate::error::Result;
use crate::field::Gf256;
use crate::memory::{Aligned, boxed, filled};

pub struct Echelon {
    /// The row on its way in, and the same, reduced.
    candidate: Vec<u8>,
    reduced: Vec<u8>,
    /// The first column without a pivot in which that is not zero.
    lead: Option<usize>,
    rows: Aligned,
    pivots: Pivots,
}

impl Echelon {
    /// Room for `capacity` rows. Nothing is allocated later. Boxed, so that constructors keep to the bound on the stack.
    pub fn boxed(capacity: usize, width: usize) -> Result<Box<Self>> {
        let pivots = Pivots::new(capacity, width)?;
        boxed(Self {
            candidate: filled(pivots.stride(), 0)?,
            reduced: filled(pivots.stride(), 0)?,
            lead: None,
            rows: Aligned::zeros(capacity * pivots.stride())?,
            pivots,
        })
    }

    pub fn clear(&mut self) {
        self.pivots.clear();
    }

    /// The pivot column of each row, in the order in which the rows were kept.
    pub fn pivots(&self) -> &[usize] {
        self.pivots.columns()
    }

    /// The place to write a new row. It still has the last one, and then zeros that must stay.
    #[inline]
    pub fn candidate(&mut self) -> &mut [u8] {
        &mut self.candidate
    }

    /// Whether the candidate is a combination of the rows kept.
    #[inline]
    pub fn spans(&mut self, bytes: &Gf256) -> bool {
        let kept = &self.rows[..self.pivots().len() * self.reduced.len()];
        bytes.reduce(&mut self.reduced, &self.candidate, kept, self.pivots.columns());
        self.lead = self.pivots.lead(&self.reduced);
        self.lead.is_none()
    }

    /// If it is: writes each row's share in it, at that row's label.
    #[inline]
    pub fn write_shares(&self, shares: &mut [u8]) {
        self.pivots.write_shares(&self.reduced, shares);
    }

    /// If it is not: keeps it.
    pub fn keep(&mut self, bytes: &Gf256, label: usize) {
        let pivot = self.lead.take().expect("an independent row");
        self.pivots.take(pivot, label);
        let rows = &mut self.rows[..self.pivots.columns().len() * self.reduced.len()];
        bytes.keep_row(rows, pivot, &mut self.reduced);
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
