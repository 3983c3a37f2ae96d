//! The interpolation step of Mahdavifar–Vardy decoding: the non-zero Q = (Q_0, …, Q_ℓ) of least
//! degree under the shift (0, k − 1, …, ℓ(k − 1)) with Σ_t Q_t(point_t) = 0 at all given points.
//!
//! The Q that vanish on the points are a module. The paper gives its basis for independent first
//! coordinates; this is the general one. Put the points in echelon form, and let *block* j be those
//! whose first non-zero coordinate is the j-th. Row t has at position t the annihilator of block t,
//! and at each j < t the interpolation polynomial that makes it vanish on block j.
//!
//! That triangular matrix is in weak Popov form for a shift that can be written down. With n points
//! in block 0 alone, the walk from there takes O(ℓn²) operations, and Mulders–Storjohann O(ℓ³n²).

use super::Matrix;
use crate::error::Result;
use crate::field::Coordinates;
use crate::linalg::span;
use crate::memory::{Grow, collected, copied, filled};
use crate::skew::{NewtonBasis, Poly, Ring};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    MuldersStorjohann,
    Walk,
    /// The walk, unless most blocks are full. Then every column but the last has far to go, and
    /// Mulders–Storjohann was measured to be up to twice as fast.
    Fastest,
}

pub struct Interpolation<'a, F> {
    /// Its twist is coprime to the field's degree.
    pub ring: Ring<'a, F>,
    /// ℓ.
    pub list_size: usize,
    pub k: usize,
}

impl<F: Coordinates> Interpolation<'_, F> {
    /// Each point is ℓ + 1 elements. They are overwritten.
    pub fn solve(&self, points: &mut [F::Element], reduction: Reduction) -> Result<Vec<Poly<F>>> {
        let mut basis = self.basis(points)?;
        let shift = collected((0..=self.list_size).map(|t| Ok((t * (self.k - 1)) as i64)))?;
        let rank: usize = basis.rows.iter().enumerate().map(|(t, row)| row[t].len() - 1).sum();
        let crowded = 5 * rank > 3 * shift.len() * self.ring.field.degree();
        match (reduction, crowded) {
            (Reduction::MuldersStorjohann, _) | (Reduction::Fastest, true) => {
                basis.reduce(self.ring, &shift)?
            }
            (Reduction::Walk, _) | (Reduction::Fastest, false) => {
                // The diagonal leads as long as its shifted degrees do not fall from row to row.
                let (mut start, mut ceiling) = (copied(&shift)?, i64::MAX);
                for (t, weight) in start.iter_mut().enumerate().rev() {
                    let degree = basis.rows[t][t].len() as i64 - 1;
                    ceiling = ceiling.min(degree + *weight);
                    *weight = ceiling - degree;
                }
                basis.walk(self.ring, &start, &shift)?;
            }
        }
        let least = (0..=self.list_size).min_by_key(|&row| basis.lead(row, &shift));
        Ok(basis.rows.swap_remove(least.expect("there are rows")))
    }

    fn basis(&self, points: &mut [F::Element]) -> Result<Matrix<F>> {
        let (ring, field, width) = (self.ring, self.ring.field, self.list_size + 1);
        let rank = span::echelon(field, points, width);
        let points = points[..rank * width].chunks_exact(width);
        let (mut basis, mut newton) = (Matrix::zero(width, width)?, NewtonBasis::default());

        for j in (0..width).rev() {
            let block = points.clone().filter(|point| span::first_nonzero::<F>(point) == Some(j));
            let coordinates = |t: usize| collected(block.clone().map(|point| Ok(point[t])));
            let own = coordinates(j)?;

            // What each later row gives on this block so far, negated.
            let mut values = Vec::new();
            for row in basis.rows[j + 1..].iter().filter(|_| !own.is_empty()) {
                let mut sums = filled(own.len(), F::ZERO)?;
                for (t, entry) in row.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
                    for (sum, value) in sums.iter_mut().zip(ring.evaluate(entry, &coordinates(t)?)?)
                    {
                        *sum = field.sub(*sum, value);
                    }
                }
                values.try_extend(sums)?;
            }
            let entries = newton.interpolate(ring, &own, self.list_size - j, &mut values)?;
            basis.rows[j][j] = Poly::from_slice(newton.annihilator())?;
            basis.rows[j + 1..].iter_mut().zip(entries).for_each(|(row, entry)| row[j] = entry);
        }
        Ok(basis)
    }
}
