//! The Lagrange polynomials of n independent points: P_u is one at point u and zero at the others.
//!
//! Their coefficients are the inverse of the points' Moore matrix. As (x − 1)·P_u vanishes at all the points, it is
//! c_u·A for their annihilator A, and so each coefficient of P_u follows from the one before. That takes O(n) memory,
//! and O(n) operations for each power of x.
//!
//! A is built point by point. If N vanishes at the earlier points and is scaled to be one at the next, then
//! (x − 1)·N vanishes there too, for no further product. These N are a basis, and θ⁻¹(c_u) is the share of the last
//! one in P_u.

use super::Ring;
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, with_room};

pub struct Lagrange<F: Field> {
    /// θ⁻¹(A). While it is built: a polynomial, and then its values at the points that are left, the next one last.
    annihilator: Vec<F::Element>,
    /// θ⁻¹(c_u).
    shares: Vec<F::Element>,
    /// What each N was scaled by.
    scales: Vec<F::Element>,
    /// For each of the first `stored` points, the values there of the N before its own.
    triangle: Vec<F::Element>,
    stored: usize,
    scratch: Vec<F::Element>,
}

impl<F: Field> Lagrange<F> {
    /// For up to so many points. It spends up to so many bytes on being faster.
    pub fn with_room(points: usize, bytes: usize) -> Result<Self> {
        let stored = (2 * bytes / size_of::<F::Element>()).isqrt().min(points);
        Ok(Self {
            annihilator: with_room(points + 1)?,
            shares: with_room(points)?,
            scales: with_room(points)?,
            triangle: with_room(triangle(stored))?,
            stored,
            scratch: with_room(points)?,
        })
    }

    /// Starts again from these points, at least one.
    pub fn rebuild(&mut self, ring: Ring<F>, points: &[F::Element]) -> Result {
        self.find_annihilator(ring, points)?;
        ring.inverse().conjugate(&mut self.annihilator, 1);
        self.find_shares(ring, points)
    }

    fn find_annihilator(&mut self, ring: Ring<F>, points: &[F::Element]) -> Result {
        let Self { annihilator: both, scales, triangle: values, stored, scratch: scaled, .. } =
            self;
        let (field, count) = (ring.field, points.len());
        both.refill(1, field.one())?;
        both.try_extend(points.iter().rev().copied())?;
        scales.clear();
        values.grow_to(triangle(count.min(*stored)), F::ZERO)?;
        for index in 0..count {
            let scale = field.invert(both[count]);
            scaled.refill(count, F::ZERO)?;
            field.add_scaled(scaled, scale, both);
            scales.try_push(scale)?;
            for later in index + 1..count.min(*stored) {
                values[triangle(later) + index] = scaled[count + index - later];
            }

            // The polynomial gains a coefficient, and the values have lost one.
            both[0] = F::ZERO;
            both[1..].copy_from_slice(scaled);
            ring.conjugate(&mut both[1..], 1);
            for (at, &term) in scaled.iter().enumerate() {
                let place = &mut both[at + usize::from(at > index)];
                *place = field.sub(*place, term);
            }
        }
        Ok(())
    }

    /// Weighted with the shares, the values of each N but the last add up to zero. That is a triangular system.
    fn find_shares(&mut self, ring: Ring<F>, points: &[F::Element]) -> Result {
        let Self { shares, scales, triangle: values, stored, scratch, .. } = self;
        let field = ring.field;
        shares.refill(points.len(), F::ZERO)?;
        shares[points.len() - 1] = field.one();
        for (index, &point) in points.iter().enumerate().rev() {
            let at_point = if index < *stored {
                &values[triangle(index)..][..index]
            } else {
                scratch.clear();
                scales[..index].iter().fold(point, |unscaled, &scale| {
                    let value = field.mul(scale, unscaled);
                    scratch.push(value);
                    field.sub(ring.theta(value, 1), value)
                });
                &scratch[..]
            };
            let share = field.neg(shares[index]);
            field.add_scaled(shares, share, at_point);
        }
        Ok(())
    }

    /// Writes θ⁻¹ of the monic annihilator, and the highest coefficient of each polynomial.
    pub fn write_monic(
        &self,
        field: &F,
        annihilator: &mut Vec<F::Element>,
        leading: &mut Vec<F::Element>,
    ) -> Result {
        let (highest, count) = (self.annihilator[self.shares.len()], self.shares.len());
        annihilator.refill(count + 1, F::ZERO)?;
        field.add_scaled(annihilator, field.invert(highest), &self.annihilator);
        leading.refill(count, F::ZERO)?;
        field.add_scaled(leading, highest, &self.shares);
        Ok(())
    }

    /// Turns each polynomial's coefficient below x^power, or zeros if there is none, into that of x^power.
    pub fn advance(&self, ring: Ring<F>, power: usize, coefficients: &mut [F::Element]) {
        ring.field.add_scaled(coefficients, ring.field.neg(self.annihilator[power]), &self.shares);
        ring.conjugate(coefficients, 1);
    }
}

/// The entries before this row of a triangle whose first row has none.
pub fn triangle(row: usize) -> usize {
    row * row.saturating_sub(1) / 2
}
