//! The linear maps from a word to its syndromes, and on to its message.
//!
//! Let D take v to θ(v)·a and E take it to θ⁻¹(a·v), with the representative a of its block.
//! With h the dual points, the *transform* of a row r is T_e = Σ_j E^e(h_j)·r_j for e < n. For
//! a codeword its first n − k terms are zero, so there they are the syndromes of the error. Its
//! last k terms are a triangular function of the message f:
//!
//! ```text
//! T_e = Σ_i f_i · θ^(−e)(P_(e+i)),    P_v = Σ_j h_j · D^v(point j),
//! ```
//!
//! where P_v is 0 for v < n − 1 and 1 for v = n − 1.

use super::moore::Moore;
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, copied};
use crate::skew::{NewtonBasis, Operator, Ring};

pub struct Checks<F: Field> {
    /// h.
    duals: Vec<F::Element>,
    /// E^e(h), from e = n − 1 down: θ is often a squaring, and θ⁻¹ never.
    checks: Moore<F>,
    /// θ^(−e)(P_n, P_(n+1), …), from e = n − k on, for the highest k.
    overlaps: Moore<F>,
}

impl<F: Field> Checks<F> {
    /// For independent points, and dimensions up to k. The operators are D and E⁻¹.
    pub fn new([forward, back]: [Operator<F>; 2], points: &[F::Element], k: usize) -> Result<Self> {
        let (ring, multipliers) = (forward.ring, forward.multiplier_of_each()?);
        let (n, mut newton, mut duals) = (points.len(), NewtonBasis::default(), Vec::new());
        newton.rebuild_with(ring, points, &multipliers)?;
        newton.dual_points(ring, [points, &multipliers], &mut duals)?;

        let (mut powers, mut overlaps) = (copied(points)?, Vec::new());
        for v in n..n + k - 1 {
            forward.apply(&mut powers, if v == n { n } else { 1 });
            overlaps.try_push(ring.field.dot(&duals, &powers))?;
        }
        ring.conjugate(&mut overlaps, k as i64 - n as i64);
        powers.assign(&duals)?;
        forward.apply_dual(&mut powers, n - 1);
        let checks = Moore::new(back, &powers, n)?;
        Ok(Self {
            duals,
            checks,
            overlaps: Moore::new(Operator::plain(ring.inverse()), &overlaps, k)?,
        })
    }

    /// h. The locator of a location B is Σ_j B_j·h_j.
    pub fn dual_points(&self) -> &[F::Element] {
        &self.duals
    }

    /// The transform of each row of a word. The operator is E⁻¹.
    pub fn transform(
        &self,
        back: Operator<F>,
        word: &[F::Element],
        transform: &mut Vec<F::Element>,
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        let (n, ring) = (self.duals.len(), back.ring);
        transform.refill(word.len(), F::ZERO)?;
        self.checks.for_each_row(back, n, scratch, |from_the_end, check| {
            for (terms, row) in transform.chunks_exact_mut(n).zip(word.chunks_exact(n)) {
                terms[n - 1 - from_the_end] = ring.field.dot(check, row);
            }
        })
    }

    /// Turns the last k terms of a codeword's transform, latest first, into the k of its message.
    pub fn solve_message(
        &self,
        ring: Ring<F>,
        terms: &mut [F::Element],
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        let largest = self.overlaps.first_row().len() + 1;
        self.overlaps.for_each_row(
            Operator::plain(ring.inverse()),
            largest,
            scratch,
            |row, overlaps| {
                if let Some([term, known @ ..]) = terms.get_mut(largest - 1 - row..) {
                    *term = ring.field.sub(*term, ring.field.dot(known, overlaps));
                }
            },
        )
    }
}
