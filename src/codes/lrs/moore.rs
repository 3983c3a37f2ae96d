//! Moore matrices: each row is an operator applied to the one before.

use crate::error::Result;
use crate::field::Field;
use crate::linalg::span;
use crate::memory::{Grow, with_room};
use crate::skew::Operator;

/// A larger matrix is not stored; its rows are worked out each time they are needed.
const MAX_STORED_BYTES: usize = 8 << 20;

pub struct Moore<F: Field> {
    /// All the rows, or only the first.
    entries: Vec<F::Element>,
    width: usize,
}

impl<F: Field> Moore<F> {
    pub fn new(operator: Operator<F>, first: &[F::Element], rows: usize) -> Result<Self> {
        let stored = if rows * size_of_val(first) <= MAX_STORED_BYTES { rows.max(1) } else { 1 };
        let (mut entries, width) = (with_room(stored * first.len())?, first.len());
        entries.extend_from_slice(first);
        for row in 1..stored {
            entries.extend_from_within((row - 1) * width..);
            operator.apply(&mut entries[row * width..], 1);
        }
        Ok(Self { entries, width })
    }

    /// The transpose of its first so many rows, unless it is too large to be stored.
    pub fn columns(&self, rows: usize) -> Result<Option<Vec<F::Element>>> {
        let stored = self.entries.get(..rows * self.width);
        stored.map(|entries| span::columns(entries, rows)).transpose()
    }

    pub fn first_row(&self) -> &[F::Element] {
        &self.entries[..self.width]
    }

    /// Shows `visit` each of the first `rows` rows, with its index. The operator is that of `new`.
    pub fn for_each_row(
        &self,
        operator: Operator<F>,
        rows: usize,
        scratch: &mut Vec<F::Element>,
        mut visit: impl FnMut(usize, &[F::Element]),
    ) -> Result {
        if rows * self.width <= self.entries.len() {
            (0..rows).for_each(|row| visit(row, &self.entries[row * self.width..][..self.width]));
            return Ok(());
        }
        scratch.assign(self.first_row())?;
        for row in 0..rows {
            operator.apply(scratch, usize::from(row > 0));
            visit(row, scratch);
        }
        Ok(())
    }
}
