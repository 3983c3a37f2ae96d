//! The weak Popov walk: from weak Popov form for one shift to that for another.
//!
//! A *step* adds one to the weight of a column. The rows that then lead there are swept once, in
//! the order of their old leading positions: of each neighbouring pair, the one of lower degree
//! cancels the other's lead, which takes the later position back. No row changes twice, so a step
//! costs no more than the matrix has coefficients.
//!
//! The paper steps on column 0. For another column, positions are ordered from that column round
//! to the one before it: a row that leads further left is, one degree up, as if it led further right.

use std::mem::swap;

use super::Matrix;
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, copied};
use crate::skew::Ring;

impl<F: Field> Matrix<F> {
    /// The matrix is in weak Popov form for `from`, and will be for `to`.
    pub fn walk(&mut self, ring: Ring<F>, from: &[i64], to: &[i64]) -> Result {
        // Adding the same to every weight changes nothing, so only raising is needed.
        let gaps = || from.iter().zip(to).map(|(from, to)| to - from);
        let (mut shift, least) = (copied(from)?, gaps().min().unwrap_or(0));
        for (column, gap) in gaps().enumerate() {
            self.raise(ring, &mut shift, column, gap - least)?;
        }
        Ok(())
    }

    /// Takes this many steps on one column, and passes over those in which no row would move.
    fn raise(&mut self, ring: Ring<F>, shift: &mut [i64], column: usize, steps: i64) -> Result {
        let (goal, mut scratch) = (shift[column] + steps, Vec::new());
        // For each row: its place in the sweep, the weight at which it leads at the column, itself.
        let mut rows: Vec<(usize, i64, usize)> = Vec::new();
        while shift[column] < goal {
            rows.clear();
            rows.try_extend((0..self.rows.len()).filter_map(|row| {
                let (lead, own) = (self.lead(row, shift)?, self.rows[row][column].degree()? as i64);
                let weight = lead.degree - own + i64::from(lead.position > column);
                Some(((lead.position + shift.len() - column) % shift.len(), weight, row))
            }))?;
            let arrivals = rows.iter().filter(|&&(place, ..)| place > 0);
            shift[column] = arrivals.fold(goal, |next, &(_, weight, _)| next.min(weight));
            rows.retain(|&(_, weight, _)| weight <= shift[column]);
            rows.sort_unstable();

            let mut sweep = rows.iter().map(|&(.., row)| row);
            let Some(mut lowest) = sweep.next() else { continue };
            for mut row in sweep {
                if self.rows[row][column].len() < self.rows[lowest][column].len() {
                    swap(&mut row, &mut lowest);
                }
                self.cancel(ring, [row, lowest], column, &mut scratch)?;
            }
        }
        Ok(())
    }
}
