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
use crate::memory::filled;
use crate::skew::Ring;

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
}
