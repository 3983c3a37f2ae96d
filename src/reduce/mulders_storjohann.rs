//! The Mulders–Storjohann algorithm: any matrix to shifted weak Popov form.
//!
//! While two rows share a leading position, the one of lower degree cancels the leading term of
//! the other. That lowers the other's lead and keeps the row space, so it ends with all leading
//! positions distinct. A square matrix of size m, orthogonality defect Δ and highest degree d takes
//! at most m·(Δ + m) such steps of O(m·d) operations each.

use std::mem::swap;

use super::Matrix;
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, collected, filled};
use crate::skew::{Poly, Ring};

impl<F: Field> Matrix<F> {
    /// Rows that depend on the others end as zero rows.
    pub fn reduce(&mut self, ring: Ring<F>, shift: &[i64]) -> Result {
        let mut scratch = Vec::new();
        // Which of the rows seen so far leads at each position. Only `row` may clash with one.
        let mut owners: Vec<Option<usize>> = filled(shift.len(), None)?;
        for mut row in 0..self.rows.len() {
            while let Some(lead) = self.lead(row, shift) {
                let owner = owners[lead.position].get_or_insert(row);
                if *owner == row {
                    break;
                }
                if self.rows[row][lead.position].len() < self.rows[*owner][lead.position].len() {
                    swap(owner, &mut row);
                }
                self.cancel(ring, [row, *owner], lead.position, &mut scratch)?;
            }
        }
        Ok(())
    }

    /// As `reduce`, and gives the invertible U for which the new matrix is U times the old.
    pub fn reduce_with_transform(&mut self, ring: Ring<F>, shift: &[i64]) -> Result<Self> {
        // An identity matrix past the end of the shift follows the row operations.
        let count = self.rows.len();
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.try_extend((0..count).map(|_| Poly::zero()))?;
            row[shift.len() + index] = ring.one()?;
        }
        self.reduce(ring, shift)?;
        let split_off = |row: &mut Vec<_>| collected(row.drain(shift.len()..).map(Ok));
        Ok(Self { rows: collected(self.rows.iter_mut().map(split_off))? })
    }
}
