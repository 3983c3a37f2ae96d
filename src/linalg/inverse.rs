//! The inverse of a square matrix over a field, in place, in n³ operations.
//!
//! It is Gauss–Jordan elimination on (A | I). Each step turns a column of A into a unit vector and
//! a unit vector of I into something else, so the second can be stored where the first was.

use crate::error::Result;
use crate::field::Field;
use crate::memory::Grow;

/// Inverts an invertible matrix of `size` packed rows, up to order. With p the `pivots`, unknown
/// p[i] of A·x = b is the sum over j of b[j] times the entry at (i, p[j]).
pub fn invert<F: Field>(
    field: &F,
    (matrix, size): (&mut [F::Element], usize),
    pivots: &mut Vec<usize>,
) -> Result {
    pivots.clear();
    for index in 0..size {
        let (above, rest) = matrix.split_at_mut(index * size);
        let (row, below) = rest.split_at_mut(size);
        let pivot = (0..size).find(|column| !pivots.contains(column) && row[*column] != F::ZERO);
        let pivot = pivot.expect("an invertible matrix");
        let inverse = field.invert(std::mem::replace(&mut row[pivot], field.one()));
        field.scale(row, inverse);
        for other in above.chunks_exact_mut(size).chain(below.chunks_exact_mut(size)) {
            let factor = std::mem::replace(&mut other[pivot], F::ZERO);
            field.add_scaled(other, field.neg(factor), row);
        }
        pivots.try_push(pivot)?;
    }
    Ok(())
}
