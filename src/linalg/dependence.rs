//! Which of some rows over GF(256) are combinations of later ones, and how.
//!
//! All the rows are there from the start, so each pivot is cleared only from those that are still to be looked at.
//! That is half the work of an [`Echelon`](super::Echelon).

use std::ops::Range;

use super::pivots::Pivots;
use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::RowsMut;
use crate::memory::{Aligned, boxed, filled, with_room};

/// The further rows that are expressed at a time.
const BATCH: usize = 16;

pub struct Dependence {
    rows: Aligned,
    width: usize,
    pivots: Pivots,
    /// Where the row that brought each of those starts.
    starts: Vec<usize>,
    /// A batch, and one more row for the kernel.
    scratch: Vec<u8>,
}

impl Dependence {
    /// For so many rows. Nothing is allocated later. Boxed, so that constructors keep to the bound on the stack.
    pub fn boxed(count: usize, width: usize) -> Result<Box<Self>> {
        let pivots = Pivots::new(count, width)?;
        boxed(Self {
            rows: Aligned::zeros(count * pivots.stride())?,
            width,
            starts: with_room(count)?,
            scratch: filled((BATCH + 1) * pivots.stride(), 0)?,
            pivots,
        })
    }

    pub fn clear(&mut self) {
        self.pivots.clear();
        self.starts.clear();
    }

    /// The place to write some of the rows.
    #[inline]
    pub fn rows(&mut self, rows: Range<usize>) -> RowsMut<'_> {
        let stride = self.pivots.stride();
        RowsMut::strided(&mut self.rows[rows.start * stride..], rows.len(), self.width, stride)
    }

    /// Says whether a row is no combination of the later ones, each of which has had this call, the last first.
    pub fn keep_if_new(&mut self, bytes: &Gf256, index: usize, label: usize) -> bool {
        let (stride, start) = (self.pivots.stride(), index * self.pivots.stride());
        let (rows, row) = (&mut self.rows[..start + stride], &mut self.scratch[..stride]);
        let Some(column) = self.pivots.lead(&rows[start..]) else { return false };
        row.copy_from_slice(&rows[start..]);
        bytes.keep_row(rows, column, row);
        self.pivots.take(column, label);
        self.starts.push(start);
        true
    }

    /// If it is one: writes each row's share in it, at that row's label.
    pub fn write_shares(&self, index: usize, shares: &mut [u8]) {
        self.pivots.write_shares(&self.rows[index * self.pivots.stride()..], shares);
    }

    /// Turns further rows into such shares, if all are combinations of those kept, and says so. They are packed, and
    /// padded with zeros to `size` bytes, which are whole vectors.
    pub fn express(&mut self, bytes: &Gf256, further: &mut [u8], size: usize) -> bool {
        let stride = self.pivots.stride();
        further.chunks_mut(BATCH * size).all(|further| {
            let batch = &mut self.scratch[..(further.len() / size + 1) * stride];
            for (to, row) in batch.chunks_exact_mut(stride).zip(further.chunks_exact(size)) {
                to.copy_from_slice(&row[..stride]);
            }
            for (&column, &start) in self.pivots.columns().iter().zip(&self.starts) {
                bytes.sweep(batch, column, 1, &self.rows[start..][..stride]);
            }
            further.fill(0);
            further.chunks_exact_mut(size).zip(batch.chunks_exact(stride)).all(|(shares, row)| {
                self.pivots.write_shares(row, shares);
                self.pivots.lead(row).is_none()
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_bytes, schoolbook_byte_product, seeded};

    const SIZE: usize = 160;

    fn product(a: u8, b: u8) -> u8 {
        schoolbook_byte_product(a, b, 0x11D)
    }

    fn combine(shares: &[u8], rows: &[Vec<u8>]) -> Vec<u8> {
        let mut sum = vec![0; SIZE];
        for (&share, row) in shares.iter().zip(rows) {
            sum.iter_mut().zip(row).for_each(|(sum, &byte)| *sum ^= product(share, byte));
        }
        sum
    }

    #[test]
    fn it_finds_the_rows_that_were_made_of_others_and_their_shares() {
        let (bytes, rng) = (Gf256::new(product).unwrap().unwrap(), &mut seeded(1));
        for (count, width) in [(1, 3), (3, 30), (30, 32), (40, 51), (100, 135)] {
            let mut dependence = Dependence::boxed(count, width).unwrap();
            for (zeros, every) in [(0, 7), ((width - count) / 2, 2)] {
                let is_made = |index: usize| index % every == 1;
                let mut rows = vec![Vec::new(); count];
                dependence.clear();
                for index in (0..count).rev() {
                    let row = match is_made(index) {
                        true => combine(&random_bytes(rng, count), &rows),
                        false => [vec![0; zeros], random_bytes(rng, width - zeros)].concat(),
                    };
                    dependence.rows(index..index + 1).row(0).copy_from_slice(&row[..width]);
                    rows[index] = row;
                }
                for index in (0..count).rev() {
                    assert_eq!(dependence.keep_if_new(&bytes, index, index), !is_made(index));
                    if is_made(index) {
                        let mut shares = vec![0; count];
                        dependence.write_shares(index, &mut shares);
                        assert_eq!(shares[index], 0);
                        assert_eq!(combine(&shares, &rows), rows[index]);
                    }
                }

                let sums: Vec<_> =
                    (0..2 * BATCH + 1).map(|_| combine(&random_bytes(rng, count), &rows)).collect();
                let mut further = sums.concat();
                assert!(dependence.express(&bytes, &mut further, SIZE));
                assert!(further.chunks(SIZE).map(|shares| combine(shares, &rows)).eq(sums.clone()));
                for outside in [0, BATCH - 1, 2 * BATCH] {
                    let mut further = sums.concat();
                    further[outside * SIZE + width - 1] ^= 1;
                    assert!(!dependence.express(&bytes, &mut further, SIZE));
                }
            }
        }
    }
}
