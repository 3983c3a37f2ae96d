//! Row reduction for any shift, however steep.
//!
//! Where the weights lie far apart, Mulders–Storjohann empties the heavy columns one at a time, and pays
//! no heed to the light ones, whose degrees swell. So a steep shift is approached from none: all weights
//! are capped, and the cap is raised a step at a time. The matrix is in weak Popov form at every cap, and
//! so stays small. Each step moves one degree from the heavy columns to the light ones, in about as many
//! simple transformations as there are rows. Caps at which no lead would move are passed over.

use super::Matrix;
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, copied, filled, gathered};
use crate::skew::Ring;

impl<F: Field> Matrix<F> {
    /// To weak Popov form. Rows that depend on the others end as zero rows.
    pub fn reduce(&mut self, ring: Ring<F>, shift: &[i64]) -> Result {
        if !self.is_far_from(shift)? {
            return self.mulders_storjohann(ring, shift);
        }
        let mut next = shift.iter().copied().min();
        while let Some(cap) = next {
            let capped = gathered(shift.iter().map(|&weight| weight.min(cap)))?;
            self.mulders_storjohann(ring, &capped)?;
            let weights = shift.iter().copied().filter(|&weight| weight > cap);
            let moves =
                (0..self.rows.len()).filter_map(|row| self.next_move(row, [shift, &capped], cap));
            next = weights.min().map(|weight| moves.fold(weight, i64::min));
        }
        Ok(())
    }

    /// As `reduce`, and gives the invertible U for which the new matrix is U times the old.
    pub fn reduce_with_transform(&mut self, ring: Ring<F>, shift: &[i64]) -> Result<Self> {
        // An identity matrix past the end of the shift follows the row operations.
        let count = self.rows.len();
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.pad_to(shift.len() + count)?;
            row[shift.len() + index] = ring.one()?;
        }
        self.reduce(ring, shift)?;
        let mut transform = Self::zero(count, count)?;
        for (to, row) in transform.rows.iter_mut().zip(&mut self.rows) {
            to.swap_with_slice(&mut row[shift.len()..]);
            row.truncate(shift.len());
        }
        Ok(transform)
    }

    /// Whether the shifted row degrees have more than twice as far to fall as there is degree in all.
    fn is_far_from(&self, shift: &[i64]) -> Result<bool> {
        let (mut weights, none) = (copied(shift)?, filled(shift.len(), 0)?);
        weights.sort_unstable();
        let (mut fall, mut degree) = (0, 0);
        for row in 0..self.rows.len() {
            if let Some((shifted, plain)) = self.lead(row, shift).zip(self.lead(row, &none)) {
                // Each ends at a position of its own, as long as there are any.
                fall += shifted.degree
                    - if weights.len() > 1 { weights.pop().unwrap_or(0) } else { weights[0] };
                degree += plain.degree;
            }
        }
        Ok(fall > 2 * degree)
    }

    /// For a row that leads in a column below the cap: the next cap at which a heavier one may take over.
    fn next_move(&self, row: usize, [shift, capped]: [&[i64]; 2], cap: i64) -> Option<i64> {
        let lead = self.lead(row, capped).filter(|lead| shift[lead.position] <= cap)?;
        let heavy = self.rows[row].iter().zip(shift).filter(|&(_, &weight)| weight > cap);
        let highest = heavy.filter_map(|(entry, _)| entry.degree()).max()?;
        Some((lead.degree - highest as i64).max(cap + 1))
    }
}
