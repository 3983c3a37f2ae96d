//! The Mulders–Storjohann algorithm: any matrix to shifted weak Popov form.
//!
//! While two rows share a leading position, the one of lower degree cancels the leading term of
//! the other. That lowers the other's lead and keeps the row space, so it ends with all leading
//! positions distinct. A square matrix of size m, orthogonality defect Δ and highest degree d takes
//! at most m·(Δ + m) such steps of O(m·d) operations each.
//!
//! Any order is correct, and this one always takes the two highest rows that clash. So the rows come down
//! together, and none swells the others while it is finished first.

use super::{Lead, Matrix};
use crate::error::Result;
use crate::field::Field;
use crate::memory::filled;
use crate::skew::Ring;

/// For each position: the degree and index of the rows that lead there, lowest first.
struct Clashes(Vec<Vec<(i64, usize)>>);

impl Clashes {
    fn add(&mut self, row: usize, lead: Option<Lead>) -> Result {
        let Some(Lead { degree, position }) = lead else { return Ok(()) };
        let rows = &mut self.0[position];
        rows.try_reserve(1)?;
        rows.insert(rows.partition_point(|&(other, _)| other <= degree), (degree, row));
        Ok(())
    }

    /// Takes out the highest row that clashes. Gives it with the next below it, and their position.
    fn take_highest(&mut self) -> Option<([usize; 2], usize)> {
        let clashing = self.0.iter_mut().enumerate().filter(|(_, rows)| rows.len() > 1);
        let (position, rows) = clashing.max_by_key(|(_, rows)| rows[rows.len() - 1].0)?;
        Some(([rows.pop()?.1, rows.last()?.1], position))
    }
}

impl<F: Field> Matrix<F> {
    /// Rows that depend on the others end as zero rows.
    pub fn mulders_storjohann(&mut self, ring: Ring<F>, shift: &[i64]) -> Result {
        let (mut clashes, mut scratch) = (Clashes(filled(shift.len(), Vec::new())?), Vec::new());
        let count = self.rows.len();
        for row in 0..count {
            clashes.add(row, self.lead(row, shift))?;
            // A tall matrix goes a square at a time, so that its later rows meet short ones.
            if row + 1 == count || (row + 1).is_multiple_of(shift.len()) {
                while let Some((rows @ [higher, _], position)) = clashes.take_highest() {
                    self.cancel(ring, rows, position, &mut scratch)?;
                    clashes.add(higher, self.lead(higher, shift))?;
                }
            }
        }
        Ok(())
    }
}
