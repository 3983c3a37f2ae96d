//! Says, from one interleaved row, when decoding row by row is worth a pass over the word.
//!
//! All rows must decode, so one that cannot is a refusal. With dense damage that is every attempt,
//! and it has to cost next to nothing. The probe therefore works on the follower's points (x, d).
//!
//! The key equation can succeed if their module, on that row alone, shows what the follower waits for.
//! The bad planes need the row's syndromes T, without the erasures. The one combination of the s later
//! slots that cancels every polynomial in x of degree below s − 1 is a check of the received word, and
//! on θ^e(d) it gives θ^e(T_e).

use std::iter::once;

use super::bad_planes::BadPlanes;
use crate::error::Result;
use crate::field::Kummer;
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::Shape;
use crate::packet::repair::follow::Points;
use crate::packet::repair::job::Job;
use crate::packet::repair::locations::{is_locator, may_have_all_roots};
use crate::reduce::Koetter;

pub struct Probe<const N: usize> {
    /// Of the points that it has seen, with the constant coefficients of the column for d.
    basis: Koetter<N>,
    constants: [[u8; N]; 2],
    seen: usize,
    /// For each of those that took a step.
    is_extra: Vec<bool>,
    /// Of the later slots' x alone.
    basis_of_x: Koetter<N>,
    /// Whether the syndromes of so many spare packets showed the bad planes.
    measured: usize,
    planes_shown: bool,
    scratch: Vec<[u8; N]>,
}

impl<const N: usize> Probe<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (r, m) = (shape.parity_positions, shape.degree);
        Ok(Self {
            basis: Koetter::with_room([2 * r + 2, 2, m], 0)?,
            constants: [[0; N]; 2],
            seen: 0,
            is_extra: with_room(2 * r + 2)?,
            basis_of_x: Koetter::with_room([r, 1, m], shape.kept_size() / 2)?,
            measured: 0,
            planes_shown: false,
            scratch: filled(3 * r, [0; N])?,
        })
    }

    pub fn reset(&mut self) -> Result {
        (self.seen, self.measured, self.planes_shown) = (0, 0, false);
        self.constants = [[0; N], Kummer::monomial(0)];
        self.is_extra.clear();
        self.basis.reset([1, 0])?;
        self.basis_of_x.reset([0])
    }

    /// Whether a row may be decodable. It is the same row each time, and there is a spare packet.
    pub fn is_hopeful(
        &mut self,
        job: Job<N>,
        points: &Points<N>,
        row: usize,
        bad_planes: &mut BadPlanes<N>,
    ) -> Result<bool> {
        // It takes two syndromes to show a plane.
        if self.measured.max(1) < job.space.spare() {
            self.planes_shown = bad_planes.find(job, self.measure(job, points, row)?).is_some();
            self.measured = job.space.spare();
        }
        Ok(self.planes_shown || self.shows_errors(job, points, row)?)
    }

    fn shows_errors(&mut self, job: Job<N>, points: &Points<N>, row: usize) -> Result<bool> {
        let r = job.shape().parity_positions;
        while self.seen < points.len() && self.basis.degrees()[1] <= r {
            let (x, residual) = points.get(job, self.seen);
            if self
                .basis
                .push(job.ring, [x, job.codec().planes().element(residual, row)].into_iter())?
            {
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

    /// The row's syndromes, without the erasures.
    fn measure(&mut self, job: Job<N>, points: &Points<N>, row: usize) -> Result<&[[u8; N]]> {
        let (ring, count) = (job.ring, job.space.spare());
        let x = |index: usize| once(points.xs()[index]);
        for index in self.basis_of_x.count()..count {
            self.basis_of_x.push(ring, x(index))?;
        }
        let (syndromes, rest) = self.scratch[..3 * count].split_at_mut(count);
        let (weights, scratch) = rest.split_at_mut(count);
        weights.fill([0; N]);
        weights[count - 1][0] = 1;
        self.basis_of_x.solve(ring, (weights, scratch), x);

        syndromes.fill([0; N]);
        for (index, &weight) in weights.iter().enumerate() {
            let residual = job.codec().planes().element(points.residual(job, index), row);
            ring.add_conjugates(syndromes, (weight, residual), scratch);
        }
        for (e, syndrome) in syndromes.iter_mut().enumerate() {
            *syndrome = ring.theta(*syndrome, -(e as i64));
        }
        Ok(syndromes)
    }
}
