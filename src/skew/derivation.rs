//! Rings with a derivation: x·a = θ(a)·x + δ(a).
//!
//! Over a finite field every δ is β·(θ − 1) for some β, and then z = x + β has z·a = θ(a)·z. So such a
//! ring is the plain one in another variable. The change keeps degrees and leading coefficients, and with
//! them all that division and row reduction look at. Either way it takes a few [products](super::product).

use super::{Poly, Ring};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, filled};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    /// That of the ring with the derivation.
    X,
    /// That of the plain ring.
    Z,
}

impl<F: Field> Ring<'_, F> {
    /// A polynomial that is given in the other variable, in this one.
    pub fn rewrite_in(
        self,
        variable: Variable,
        beta: F::Element,
        poly: &[F::Element],
    ) -> Result<Poly<F>> {
        // A split also costs a power of x and a division, so it pays later than in a product.
        if !self.is_long(poly.len() / 6) {
            return self.rewrite_term_by_term(variable, beta, poly);
        }
        // In either variable the polynomial is lower + upper·x^half.
        let (half, rewrite) = (poly.len() / 2, |part: &[_]| self.rewrite_in(variable, beta, part));
        let power = self.power_of_x(beta, half)?;
        match variable {
            Variable::X => {
                let (upper, lower) = self.right_divide(&Poly::from_slice(poly)?, &power)?;
                let (mut sum, upper) = (rewrite(&lower)?, rewrite(&upper)?);
                sum.edit(half + upper.len(), |sum| sum[half..].copy_from_slice(&upper))?;
                Ok(sum)
            }
            Variable::Z => {
                let mut sum = rewrite(&poly[..half])?;
                self.add_product(&mut sum, &rewrite(&poly[half..])?, &power, &mut Vec::new())?;
                Ok(sum)
            }
        }
    }

    /// x^exponent, written in z.
    fn power_of_x(self, beta: F::Element, exponent: usize) -> Result<Poly<F>> {
        let x = [self.field.neg(beta), self.field.one()];
        let mut power = Poly::from_slice(&x)?;
        for bit in (0..exponent.ilog2()).rev() {
            power = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&x, &power)?;
            }
        }
        Ok(power)
    }

    fn rewrite_term_by_term(
        self,
        variable: Variable,
        beta: F::Element,
        poly: &[F::Element],
    ) -> Result<Poly<F>> {
        let field = self.field;
        let (mut sum, mut conjugates) = (filled(poly.len(), F::ZERO)?, Vec::new());
        // The other variable's powers in turn, each with its highest coefficient last.
        let mut power = filled(poly.len() + 1, F::ZERO)?;
        power[0] = field.one();
        for (degree, &coefficient) in poly.iter().enumerate() {
            field.add_scaled(&mut sum, coefficient, &power[..=degree]);
            conjugates.assign(&power[..=degree])?;
            self.conjugate(&mut conjugates, 1);
            match variable {
                // z·P = θ(P)·x + β·θ(P).
                Variable::X => {
                    power[..=degree].fill(F::ZERO);
                    field.add_scaled(&mut power, beta, &conjugates);
                }
                // x·P = θ(P)·z − β·P.
                Variable::Z => field.scale(&mut power[..=degree], field.neg(beta)),
            }
            field.add_scaled(&mut power[1..], field.one(), &conjugates);
        }
        Ok(Poly::new(sum))
    }
}
