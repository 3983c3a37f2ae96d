//! Rings with a derivation: x·a = θ(a)·x + δ(a).
//!
//! Over a finite field every δ is β·(θ − 1) for some β, and then z = x + β has z·a = θ(a)·z. So such a
//! ring is the plain one in another variable. The change keeps degrees and leading coefficients, and with
//! them all that division and row reduction look at. Either way it takes O(d²) operations for degree d.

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
