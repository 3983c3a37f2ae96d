//! Matrices of skew polynomials, and the words in which the weak Popov form is defined.
//!
//! A *shift* adds a weight to the degree of every entry in a column. It is only ever added, never
//! applied to the entries, so a large one costs nothing. A shift may be shorter than the rows: the
//! columns past its end then take no part in any decision, and just follow the row operations.

use crate::error::Result;
use crate::field::Field;
use crate::memory::collected;
use crate::skew::{Poly, Ring};

pub struct Matrix<F: Field> {
    pub rows: Vec<Vec<Poly<F>>>,
}

/// The rightmost entry of a row with the highest shifted degree. Ordered as the paper's value
/// function is: by degree, then by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lead {
    pub degree: i64,
    pub position: usize,
}

impl<F: Field> Matrix<F> {
    pub fn zero(rows: usize, columns: usize) -> Result<Self> {
        let row = |_| collected((0..columns).map(|_| Ok(Poly::zero())));
        Ok(Self { rows: collected((0..rows).map(row))? })
    }

    /// `None` for a zero row.
    pub fn lead(&self, row: usize, shift: &[i64]) -> Option<Lead> {
        let entries = self.rows[row].iter().zip(shift).enumerate();
        entries
            .filter_map(|(position, (entry, weight))| {
                Some(Lead { degree: entry.degree()? as i64 + weight, position })
            })
            .max()
    }

    /// The paper's *simple transformation*: cancels the leading term of `target`'s entry at
    /// `position` with a multiple of `source`, whose entry there is not zero and of no higher degree.
    pub(super) fn cancel(
        &mut self,
        ring: Ring<F>,
        [target, source]: [usize; 2],
        position: usize,
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        let field = ring.field;
        let [target, source] = self.rows.get_disjoint_mut([target, source]).expect("two rows");
        let power = target[position].len() - source[position].len();
        let divisor = ring.theta(source[position].leading_coefficient(), power as i64);
        let quotient = field.mul(target[position].leading_coefficient(), field.invert(divisor));
        let multiplier = (field.neg(quotient), power);
        for (sum, term) in target.iter_mut().zip(source) {
            ring.add_multiple(sum, multiplier, term, scratch)?;
        }
        Ok(())
    }
}
