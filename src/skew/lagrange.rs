//! The Lagrange polynomials of independent points: P_u is one at point u and zero at the others.
//!
//! Their coefficients are the inverse of the points' Moore matrix. As (x − 1)·P_u vanishes at all
//! the points, it is c_u·A for their annihilator A, and so each coefficient of P_u follows from the
//! one before. That takes O(n) memory for n points, and O(n) operations for each power of x.

use super::{NewtonBasis, Ring};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, with_room};

pub struct Lagrange<F: Field> {
    /// θ⁻¹(A).
    annihilator: Vec<F::Element>,
    /// θ⁻¹(c_u).
    leading: Vec<F::Element>,
}

impl<F: Field> Lagrange<F> {
    pub fn with_room(points: usize) -> Result<Self> {
        Ok(Self { annihilator: with_room(points + 1)?, leading: with_room(points)? })
    }

    /// Starts again from these points. The basis is scratch.
    pub fn rebuild(
        &mut self,
        ring: Ring<F>,
        points: &[F::Element],
        basis: &mut NewtonBasis<F>,
    ) -> Result {
        basis.rebuild(ring, points)?;
        basis.dual_points(ring, [points, &[]], &mut self.leading)?;
        self.annihilator.assign(basis.annihilator())?;
        ring.inverse().conjugate(&mut self.annihilator, 1);
        Ok(())
    }

    /// θ⁻¹(A).
    pub fn annihilator(&self) -> &[F::Element] {
        &self.annihilator
    }

    /// The highest coefficient of each polynomial.
    pub fn leading(&self) -> &[F::Element] {
        &self.leading
    }

    /// Turns each polynomial's coefficient below x^power, or zeros if there is none, into that of
    /// x^power.
    pub fn advance(&self, ring: Ring<F>, power: usize, coefficients: &mut [F::Element]) {
        if power + 1 == self.leading.len() {
            return coefficients.copy_from_slice(&self.leading);
        }
        ring.field.add_scaled(coefficients, ring.field.neg(self.annihilator[power]), &self.leading);
        ring.conjugate(coefficients, 1);
    }
}
