//! Matrices of skew polynomials, and the words in which the weak Popov form is defined.
//!
//! A *shift* adds a weight to the degree of every entry in a column. It is only ever added, never
//! applied to the entries, so a large one costs nothing. A shift may be shorter than the rows: the
//! columns past its end then take no part in any decision, and just follow the row operations.

use super::{Lead, Leads};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, gathered};
use crate::skew::{Poly, Ring};

pub struct Matrix<F: Field> {
    pub rows: Vec<Vec<Poly<F>>>,
}

impl<F: Field> Matrix<F> {
    pub fn zero(rows: usize, columns: usize) -> Result<Self> {
        let mut zero = Self { rows: Vec::new() };
        zero.rows.pad_to(rows)?;
        zero.rows.iter_mut().try_for_each(|row| row.pad_to(columns))?;
        Ok(zero)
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

    pub fn leads(&self, shift: &[i64]) -> Result<Leads> {
        Ok(Leads(gathered((0..self.rows.len()).map(|row| self.lead(row, shift)))?))
    }

    /// Orders the rows by their leading position, with the zero rows last.
    pub(super) fn sort_by_position(&mut self, shift: &[i64]) -> Result {
        let position = |row| self.lead(row, shift).map_or(usize::MAX, |lead| lead.position);
        let mut order = gathered((0..self.rows.len()).map(|row| (position(row), row)))?;
        order.sort_unstable();
        self.rows = gathered(order.iter().map(|&(_, row)| std::mem::take(&mut self.rows[row])))?;
        Ok(())
    }

    /// The product with a matrix of this many columns.
    pub fn mul(&self, ring: Ring<F>, other: &Self, columns: usize) -> Result<Self> {
        let (mut product, mut scratch) = (Self::zero(self.rows.len(), columns)?, Vec::new());
        for (sums, factors) in product.rows.iter_mut().zip(&self.rows) {
            for (factor, row) in factors.iter().zip(&other.rows) {
                for (sum, entry) in sums.iter_mut().zip(row) {
                    ring.add_product(sum, factor, entry, &mut scratch)?;
                }
            }
        }
        Ok(product)
    }

    /// For a matrix in weak Popov form: the multiples x^j·row whose lead is at most `bound`, lowest
    /// first. They are a basis over F of all vectors in the row space with such a lead.
    pub fn small_vectors(&self, ring: Ring<F>, shift: &[i64], bound: Lead) -> Result<Self> {
        let mut multiples = Vec::new();
        for row in 0..self.rows.len() {
            let Some(lead) = self.lead(row, shift) else { continue };
            let raised = |power: usize| Lead { degree: lead.degree + power as i64, ..lead };
            multiples.try_extend((0..lead.multiples_up_to(bound)).map(|j| (raised(j), row, j)))?;
        }
        multiples.sort_unstable();
        let (mut basis, mut scratch) = (Self::zero(multiples.len(), shift.len())?, Vec::new());
        for (vector, &(_, row, power)) in basis.rows.iter_mut().zip(&multiples) {
            for (entry, term) in vector.iter_mut().zip(&self.rows[row]) {
                ring.add_multiple(entry, (ring.field.one(), power), term, &mut scratch)?;
            }
        }
        Ok(basis)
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
