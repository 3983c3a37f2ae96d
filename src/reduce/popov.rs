//! The Popov form: the one basis of a row space that is canonical for a shift.
//!
//! It is a weak Popov form in which each row's leading entry is monic, and of higher degree than all
//! others in its column. Cancelling the highest term that is in the way brings in only lower ones, and
//! never moves a lead. So each row takes at most one simple transformation for each term that it can have.

use super::{Lead, Matrix};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{filled, gathered};
use crate::skew::Ring;

impl<F: Field> Matrix<F> {
    /// The rows end by rising leading position, with the zero rows last.
    pub fn popov(&mut self, ring: Ring<F>, shift: &[i64]) -> Result {
        self.reduce(ring, shift)?;
        self.sort_by_position(shift)?;
        let mut pivots = gathered(self.leads(shift)?.0.into_iter().flatten().zip(0..))?;
        let mut scratch = Vec::new();
        // The lowest first, so that those which cancel are already finished.
        pivots.sort_unstable();
        for (finished, &(lead, row)) in pivots.iter().enumerate() {
            while let Some((position, source)) =
                self.highest_in_the_way(row, &pivots[..finished], shift)
            {
                self.cancel(ring, [row, source], position, &mut scratch)?;
            }
            let scale = ring.field.invert(self.rows[row][lead.position].leading_coefficient());
            for entry in &mut self.rows[row] {
                entry.update(|coefficients| ring.field.scale(coefficients, scale));
            }
        }
        Ok(())
    }

    /// A basis of the vectors v with v·matrix = 0, in Popov form.
    pub fn left_kernel(mut self, ring: Ring<F>, columns: usize) -> Result<Self> {
        let mut kernel = self.reduce_with_transform(ring, &filled(columns, 0)?)?;
        let mut reduced = self.rows.iter();
        kernel
            .rows
            .retain(|_| reduced.next().is_some_and(|row| row.iter().all(|entry| entry.is_zero())));
        kernel.popov(ring, &filled(self.rows.len(), 0)?)?;
        Ok(kernel)
    }

    /// Of the row's entries that are not below another row's lead: the highest one's position, and that row.
    fn highest_in_the_way(
        &self,
        row: usize,
        pivots: &[(Lead, usize)],
        shift: &[i64],
    ) -> Option<(usize, usize)> {
        let in_the_way = pivots.iter().filter_map(|&(Lead { degree: least, position }, source)| {
            let degree = self.rows[row][position].degree()? as i64 + shift[position];
            (degree >= least).then_some((degree, position, source))
        });
        in_the_way.max().map(|(_, position, source)| (position, source))
    }
}
