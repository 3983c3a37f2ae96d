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

use super::row::RowDecoder;
use crate::error::Result;
use crate::field::Kummer;
use crate::memory::{Grow, carve, with_room};
use crate::packet::format::Shape;
use crate::packet::repair::Job;
use crate::packet::repair::budget::ROW_SHARES;
use crate::packet::repair::follow::Follower;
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
    planes_shown: (usize, bool),
}

impl<const N: usize> Probe<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (r, m) = (shape.parity_positions, shape.degree);
        Ok(Self {
            basis: Koetter::with_room([2 * r + 2, 2, m], 0)?,
            constants: [[0; N]; 2],
            seen: 0,
            is_extra: with_room(2 * r + 2)?,
            basis_of_x: Koetter::with_room([r, 1, m], ROW_SHARES)?,
            planes_shown: (0, false),
        })
    }

    pub fn reset(&mut self) -> Result {
        (self.seen, self.planes_shown) = (0, (0, false));
        self.constants = [[0; N], Kummer::monomial(0)];
        self.is_extra.clear();
        self.basis.reset([1, 0])?;
        self.basis_of_x.reset([0])
    }

    /// Whether a row may be decodable. It is the same row each time, and there is a spare packet.
    pub fn is_hopeful(
        &mut self,
        (job, follower): (Job<N>, &Follower<N>),
        row: usize,
        (decoder, scratch): (&mut RowDecoder<N>, &mut [u8]),
    ) -> Result<bool> {
        // It takes two syndromes to show a plane.
        if self.planes_shown.0.max(1) < job.space.spare() {
            self.measure((job, follower), row, &mut decoder.filtered, scratch)?;
            self.planes_shown = (job.space.spare(), decoder.know_bad_planes(job, scratch));
        }
        Ok(self.planes_shown.1 || self.shows_errors(job, follower, row)?)
    }

    fn shows_errors(&mut self, job: Job<N>, follower: &Follower<N>, row: usize) -> Result<bool> {
        let r = job.shape().parity_positions;
        while self.seen < follower.points() && self.basis.degrees()[1] <= r {
            let (x, residual) = follower.point(job, self.seen);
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

    fn measure(
        &mut self,
        (job, follower): (Job<N>, &Follower<N>),
        row: usize,
        syndromes: &mut Vec<[u8; N]>,
        mut scratch: &mut [u8],
    ) -> Result {
        let (ring, count) = (job.ring, job.space.spare());
        let x = |index: usize| once(follower.xs()[index]);
        for index in self.basis_of_x.count()..count {
            self.basis_of_x.push(ring, x(index))?;
        }
        let [weights, scratch] = [(); 2].map(|()| carve(&mut scratch, count));
        weights.fill([0; N]);
        weights[count - 1][0] = 1;
        self.basis_of_x.solve(ring, (weights, scratch), x);

        syndromes.refill(count, [0; N])?;
        for (index, &weight) in weights.iter().enumerate() {
            let residual = job.codec().planes().element(follower.residual(job, index), row);
            ring.add_conjugates(syndromes, (weight, residual), scratch);
        }
        for (e, syndrome) in syndromes.iter_mut().enumerate() {
            *syndrome = ring.theta(*syndrome, -(e as i64));
        }
        Ok(())
    }
}
