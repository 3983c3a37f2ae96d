//! The interpolation step of Mahdavifar–Vardy decoding: the non-zero Q = (Q_0, …, Q_ℓ) of least
//! degree under the shift (0, k − 1, …, ℓ(k − 1)) with Σ_t Q_t(point_t) = 0 at all given points.
//!
//! The Q that vanish on the points are a module. The paper gives its basis for independent first
//! coordinates; this is the general one. Put the points in echelon form, and let *block* j be those
//! whose first non-zero coordinate is the j-th. Row t has at position t the annihilator of block t,
//! and at each j < t the interpolation polynomial that makes it vanish on block j.
//!
//! A block is *full* if it has m points. Its annihilator is then x^m − 1, which vanishes everywhere, so
//! its row needs no more. In reduced echelon form the other blocks are zero at its position, and all full
//! blocks have the same points there. So one pass interpolates for all of them.
//!
//! That triangular matrix is in weak Popov form for a shift that can be written down. With n points
//! in block 0 alone, the walk from there takes O(ℓn²) operations, and Mulders–Storjohann O(ℓ³n²).

use super::Matrix;
use crate::error::Result;
use crate::field::Coordinates;
use crate::linalg::span;
use crate::memory::{Grow, copied, filled, gathered};
use crate::skew::{NewtonBasis, Poly, Ring};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    MuldersStorjohann,
    Walk,
    /// Whichever of the two [`walk_is_faster`] picks.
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
        let shift = gathered((0..=self.list_size).map(|t| (t * (self.k - 1)) as i64))?;
        let mut basis = interpolation_basis(self.ring, points, &shift, reduction)?;
        let least = (0..=self.list_size).min_by_key(|&row| basis.lead(row, &shift));
        Ok(basis.rows.swap_remove(least.expect("there are rows")))
    }
}

/// A basis of all Q that vanish on the points, in weak Popov form for any shift.
pub fn interpolation_basis<F: Coordinates>(
    ring: Ring<F>,
    points: &mut [F::Element],
    shift: &[i64],
    reduction: Reduction,
) -> Result<Matrix<F>> {
    let mut basis = triangular_basis(ring, points, shift.len())?;
    let degrees = gathered(basis.rows.iter().enumerate().map(|(t, row)| row[t].len() as i64 - 1))?;
    let walks = match reduction {
        Reduction::Fastest => walk_is_faster(degrees.iter().sum(), ring.field.degree(), shift),
        _ => reduction == Reduction::Walk,
    };
    if walks {
        // The diagonal leads as long as its shifted degrees do not fall from row to row.
        let (mut start, mut ceiling) = (copied(shift)?, i64::MAX);
        for (weight, degree) in start.iter_mut().zip(degrees).rev() {
            ceiling = ceiling.min(degree + *weight);
            *weight = ceiling - degree;
        }
        basis.walk(ring, &start, shift)?;
    } else {
        basis.mulders_storjohann(ring, shift)?;
    }
    Ok(basis)
}

/// For N independent points over a field of degree m, and the shift (0, k − 1, …, ℓ(k − 1)): whether 2·N/m + 3·(k − 1) ≤ ℓ.
///
/// The points fill N/m blocks. The walk empties their columns one by one, so the columns that still wait make each row
/// operation longer. Mulders–Storjohann empties all at once, but swells the other columns, and then has those to reduce. So the
/// walk wins where the other columns are many, and light enough to take part. The factors are fitted to measured times.
fn walk_is_faster(points: i64, m: usize, shift: &[i64]) -> bool {
    let (m, list_size) = (m as i64, shift.len() as i64 - 1);
    2 * points + 3 * (shift[1] - shift[0]) * m <= list_size * m
}

fn triangular_basis<F: Coordinates>(
    ring: Ring<F>,
    points: &mut [F::Element],
    width: usize,
) -> Result<Matrix<F>> {
    let field = ring.field;
    let rank = span::reduced_echelon(field, points, width);
    // Each point's block, its first coordinate there, and where it starts.
    let mut order = gathered((0..rank * width).step_by(width).map(|start| {
        let block = span::first_nonzero::<F>(&points[start..]).expect("a basis vector");
        (block, field.first_nonzero(&points[start + block]), start)
    }))?;
    order.sort_unstable();

    let (mut basis, mut newton) = (Matrix::zero(width, width)?, NewtonBasis::default());
    // The rows whose own block is not full.
    let mut open: Vec<usize> = Vec::new();
    // For the full blocks: their one list of points, their positions, and the entries that are wanted there.
    let (mut units, mut full, mut places, mut wanted) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for j in (0..width).rev() {
        let block = order.iter().filter(|&&(block, ..)| block == j);
        let coordinates = |t: usize| gathered(block.clone().map(|&(.., start)| points[start + t]));
        let own = coordinates(j)?;

        // What each open row gives on this block so far, negated.
        let mut values = filled(open.len() * own.len(), F::ZERO)?;
        for (sums, &row) in values.chunks_exact_mut(own.len().max(1)).zip(&open) {
            for (t, entry) in
                basis.rows[row].iter().enumerate().filter(|(_, entry)| !entry.is_zero())
            {
                field.add_multiple(
                    sums,
                    field.base().neg(1),
                    &ring.evaluate(entry, &coordinates(t)?)?,
                );
            }
        }
        if own.len() == field.degree() {
            units = own;
            full.try_push(j)?;
            places.try_extend(open.iter().map(|&row| (row, j)))?;
            wanted.try_append(&values)?;
        } else {
            let entries = newton.interpolate(ring, &own, open.len(), &mut values)?;
            open.iter().zip(entries).for_each(|(&row, entry)| basis.rows[row][j] = entry);
            basis.rows[j][j] = Poly::from_slice(newton.annihilator())?;
            open.try_push(j)?;
        }
    }

    let entries = newton.interpolate(ring, &units, places.len(), &mut wanted)?;
    places.into_iter().zip(entries).for_each(|((row, j), entry)| basis.rows[row][j] = entry);
    for j in full {
        basis.rows[j][j] = Poly::from_slice(newton.annihilator())?;
    }
    Ok(basis)
}
