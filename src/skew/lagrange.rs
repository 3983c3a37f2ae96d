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
    newton: Newton<F>,
}

/// The record of the basis of the N.
struct Newton<F: Field> {
    /// What each N was scaled by.
    scales: Vec<F::Element>,
    /// For each of the first `stored` points, the values there of the N before its own.
    triangle: Vec<F::Element>,
    stored: usize,
    scaled: Vec<F::Element>,
}

impl<F: Field> Lagrange<F> {
    /// For up to so many points, with up to so many bytes of tables for speed.
    pub fn with_room(points: usize, bytes: usize) -> Result<Self> {
        let stored = (2 * bytes / size_of::<F::Element>()).isqrt().min(points);
        Ok(Self {
            annihilator: with_room(points + 1)?,
            shares: with_room(points)?,
            newton: Newton {
                scales: with_room(points)?,
                triangle: with_room(triangle(stored))?,
                stored,
                scaled: with_room(points)?,
            },
        })
    }

    /// Starts again from these points, at least one.
    pub fn rebuild(&mut self, ring: Ring<F>, points: &[F::Element]) -> Result {
        let (field, both, count) = (ring.field, &mut self.annihilator, points.len());
        both.refill(1, field.one())?;
        self.newton.start(both, points)?;
        for index in 0..count {
            let scaled = self.newton.scale(field, both, count)?;
            // The polynomial gains a coefficient, and the values have lost one.
            both[0] = F::ZERO;
            both[1..].copy_from_slice(scaled);
            ring.conjugate(&mut both[1..], 1);
            for (at, &term) in scaled.iter().enumerate() {
                let place = &mut both[at + usize::from(at > index)];
                *place = field.sub(*place, term);
            }
        }
        ring.inverse().conjugate(both, 1);

        self.shares.refill(count, F::ZERO)?;
        self.shares[count - 1] = field.one();
        self.newton.solve(ring, points, &mut self.shares);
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

impl<F: Field> Newton<F> {
    /// Appends the values of the polynomial 1 at the points, the first one last.
    fn start(&mut self, values: &mut Vec<F::Element>, points: &[F::Element]) -> Result {
        self.scales.clear();
        self.triangle.grow_to(triangle(points.len().min(self.stored)), F::ZERO)?;
        values.try_extend(points.iter().rev().copied())
    }

    /// Scales the next of `count` N to be one at its point. The elements end with its values at the points that are
    /// left, that one last. Gives the others, divided by that.
    fn scale(&mut self, field: &F, elements: &[F::Element], count: usize) -> Result<&[F::Element]> {
        let (index, last) = (self.scales.len(), elements.len() - 1);
        let scale = field.invert(elements[last]);
        self.scaled.refill(last, F::ZERO)?;
        field.add_scaled(&mut self.scaled, scale, elements);
        self.scales.try_push(scale)?;
        for later in index + 1..count.min(self.stored) {
            self.triangle[triangle(later) + index] = self.scaled[last + index - later];
        }
        Ok(&self.scaled)
    }

    /// Turns what a linear map makes of each N into what it makes of each P.
    /// As N is the sum of the P times its values at their points, that is a triangular system.
    fn solve(&mut self, ring: Ring<F>, points: &[F::Element], images: &mut [F::Element]) {
        let field = ring.field;
        for (index, &point) in points.iter().enumerate().rev() {
            let at_point = if index < self.stored {
                &self.triangle[triangle(index)..][..index]
            } else {
                self.scaled.clear();
                self.scales[..index].iter().fold(point, |unscaled, &scale| {
                    let value = field.mul(scale, unscaled);
                    self.scaled.push(value);
                    field.sub(ring.theta(value, 1), value)
                });
                &self.scaled[..]
            };
            field.add_scaled(images, field.neg(images[index]), at_point);
        }
    }
}

/// The entries before this row of a triangle whose first row has none.
pub fn triangle(row: usize) -> usize {
    row * row.saturating_sub(1) / 2
}
