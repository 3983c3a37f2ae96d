//! Says, from one interleaved row, when decoding row by row is worth a pass over the word.
//!
//! All rows must decode, so one that cannot is a refusal. With dense damage that is every attempt,
//! and it has to cost next to nothing. The probe therefore works on the follower's points (x, d).
//!
//! The key equation can succeed if their module, on that row alone, shows what the follower waits for.
//! The bad planes need the row's syndromes T, without the erasures. The one combination of the s later
//! slots that cancels every polynomial in x of degree below s − 1 is a check of the received word, and
//! on θ^e(d) it gives θ^e(T_e).
//!
//! One more slot makes that combination w′, and its step of Newton's interpolation has the ratio c. The old one is
//! θ⁻¹(w′) + θ⁻¹(c)·w′, so T′_(e+1) = T_e + θ^(−e−1)(c)·T′_e. And T′_0 is the next coefficient of d in Newton's basis.

use std::slice::{from_mut, from_ref};

use super::bad_planes::BadPlanes;
use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::memory::{Grow, with_room};
use crate::packet::decode::repair::follow::Points;
use crate::packet::decode::repair::job::Job;
use crate::packet::decode::repair::locations::{is_locator, may_have_all_roots};
use crate::packet::format::Shape;
use crate::reduce::Koetter;

pub struct Probe<const N: usize> {
    /// The reduced basis of the points seen so far, with the constant coefficients of the column for d.
    basis: Koetter<N>,
    constants: [[u8; N]; 2],
    seen: usize,
    /// For each point that took a step.
    is_extra: Vec<bool>,
    /// The basis of the later slots, with x as the pivot of every step.
    newton: Koetter<N>,
    /// The row's syndromes, without the erasures, and whether they have shown the bad planes.
    syndromes: Vec<[u8; N]>,
    planes_shown: bool,
}

impl<const N: usize> Probe<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (r, m) = (shape.parity_positions, shape.degree);
        Ok(Self {
            basis: Koetter::with_room([2 * r + 2, 2, m], 0)?,
            constants: [[0; N]; 2],
            seen: 0,
            is_extra: with_room(2 * r + 2)?,
            newton: Koetter::with_room([r, 2, m], 0)?,
            syndromes: with_room(r)?,
            planes_shown: false,
        })
    }

    pub fn reset(&mut self) -> Result {
        (self.seen, self.planes_shown) = (0, false);
        self.syndromes.clear();
        self.constants = [[0; N], Kummer::monomial(0)];
        self.is_extra.clear();
        self.basis.reset([1, 0])?;
        self.newton.reset([0, usize::MAX])
    }

    /// Whether a row may be decodable. The row is the same each time, and there is a spare packet.
    pub fn is_hopeful(
        &mut self,
        job: Job<N>,
        points: &Points<N>,
        row: usize,
        bad_planes: &mut BadPlanes<N>,
    ) -> Result<bool> {
        // It takes two syndromes to show a plane.
        if self.syndromes.len().max(1) < job.space.spare() {
            while self.syndromes.len() < job.space.spare() {
                self.take_slot(job, points, row)?;
            }
            self.planes_shown = bad_planes.find(job, &self.syndromes).is_some();
        }
        Ok(self.planes_shown || self.shows_errors(job, points, row)?)
    }

    fn shows_errors(&mut self, job: Job<N>, points: &Points<N>, row: usize) -> Result<bool> {
        let r = job.shape().parity_positions;
        while self.seen < points.len() && self.basis.degrees()[1] <= r {
            let (x, residual) = points.get(job, self.seen);
            let point = [x, job.codec().planes().element(residual, row)];
            if self.basis.push(job.ring, point.into_iter())? {
                self.basis.update_constants(job.ring, &mut self.constants);
                self.is_extra.try_push(x == [0; N])?;
            }
            self.seen += 1;
        }
        let (clean, errors) = (self.basis.degrees()[0] - 1, self.basis.degrees()[1]);
        if errors != clean || errors > r {
            return Ok(errors < clean);
        }
        // Any points at all give these degrees. True errors give the annihilator of their values.
        // If no syndrome is left to confirm it with, an extra row's weight must still be its locator.
        let last = self.basis.last_raised(0).filter(|&last| clean == r && self.is_extra[last]);
        Ok(last.is_none_or(|last| is_locator(job.codec(), self.basis.own_weight(last)))
            && may_have_all_roots(job.ring.field, self.constants[1]))
    }

    fn take_slot(&mut self, job: Job<N>, points: &Points<N>, row: usize) -> Result {
        let (ring, index) = (job.ring, self.syndromes.len());
        let residual = job.codec().planes().element(points.residual(job, index), row);
        self.newton.push(ring, [points.xs[index], residual].into_iter())?;
        let mut multiples = [Kummer::monomial(0), [0; N]];
        self.newton.update_constants(ring, &mut multiples);

        let [ratio, next] = &mut multiples;
        for syndrome in &mut self.syndromes {
            ring.inverse().conjugate(from_mut(ratio), 1);
            std::mem::swap(syndrome, next);
            ring.field.add_scaled(from_mut(next), *ratio, from_ref(syndrome));
        }
        self.syndromes.try_push(*next)
    }
}
