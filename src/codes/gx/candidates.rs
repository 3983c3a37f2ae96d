//! An affine space over GF(q) that holds every message within a radius t.
//!
//! Take any (A_0, …, A_s) that vanishes at the points (α_j, r_j, σ(r_j), …), and whose degree under the
//! shift (0, k − 1, …, k − 1) is below n − t. For a message f within the radius,
//!
//! ```text
//! A_0 + A_1·f + A_2·σ(f) + … + A_s·σ^(s−1)(f)
//! ```
//!
//! vanishes on n − t dimensions, and so is zero. The low rows of a reduced basis give all such equations.
//! They are linear over GF(q), and coefficient e has only f_0 to f_e in it. So the unknowns are taken in one
//! element at a time, and the space stays small.

use super::Code;
use crate::error::Result;
use crate::field::Coordinates;
use crate::linalg::{Affine, span};
use crate::memory::{Grow, copied, filled};
use crate::reduce::{Reduction, interpolation_basis};
use crate::skew::Poly;

impl<F: Coordinates> Code<F> {
    /// `None` if it is empty. The radius is at most n − k.
    pub fn candidates(&self, received: &[F::Element], radius: usize) -> Result<Option<Affine<F>>> {
        let (k, equations) =
            (self.interleaved.parameters.largest_dimension(), self.equations(received, radius)?);
        let (mut space, mut subspaces) = (Affine::point(filled(k, F::ZERO)?), self.subspaces());
        for e in 0..received.len() - radius {
            for &vector in subspaces.next().unwrap_or_default() {
                space.new_direction()?[e] = vector;
            }
            let images = self.coefficients(&equations, e, space.vectors())?;
            match space.restricted(self.ring().field, &images)? {
                Some(smaller) => space = smaller,
                None => return Ok(None),
            }
        }
        Ok(Some(space))
    }

    fn equations(&self, received: &[F::Element], radius: usize) -> Result<Vec<Vec<Poly<F>>>> {
        let parameters = &self.interleaved.parameters;
        let (width, mut rows) = (parameters.depth() + 1, copied(self.points())?);
        rows.try_append(&self.interleave(received)?)?;
        let mut points = span::columns(&rows, width)?;
        let mut shift = filled(width, parameters.largest_dimension() as i64 - 1)?;
        shift[0] = 0;

        let mut basis = interpolation_basis(self.ring(), &mut points, &shift, Reduction::Walk)?;
        let mut leads = basis.leads(&shift)?.0.into_iter().flatten();
        basis.rows.retain(|_| {
            leads.next().is_some_and(|lead| lead.degree < (parameters.length - radius) as i64)
        });
        Ok(basis.rows)
    }

    /// Coefficient e of each equation, for each of the messages. Only the first gets A_0's share.
    fn coefficients(
        &self,
        equations: &[Vec<Poly<F>>],
        e: usize,
        messages: &[F::Element],
    ) -> Result<Vec<F::Element>> {
        let (ring, parameters) = (self.ring(), &self.interleaved.parameters);
        let (n, k) = (parameters.length, parameters.largest_dimension());
        let (count, mut conjugates) = (messages.len() / k, Vec::new());
        let mut sums = filled(equations.len() * count, F::ZERO)?;
        for (sums, equation) in sums.chunks_exact_mut(count).zip(equations) {
            sums[0] = equation[0].get(e).copied().unwrap_or(F::ZERO);
        }
        for u in 0..k.min(e + 1) {
            conjugates.clear();
            conjugates.try_extend(messages[u..].iter().step_by(k).copied())?;
            for j in 0..parameters.depth() {
                ring.conjugate(&mut conjugates, if j == 0 { e - u } else { n } as i64);
                for (sums, equation) in sums.chunks_exact_mut(count).zip(equations) {
                    let factor = equation[j + 1].get(e - u).copied().unwrap_or(F::ZERO);
                    ring.field.add_scaled(sums, factor, &conjugates);
                }
            }
        }
        span::columns(&sums, equations.len().max(1))
    }
}
