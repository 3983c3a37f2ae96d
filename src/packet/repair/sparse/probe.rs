//! Says, from one interleaved row, when decoding row by row is worth a pass over the word.
//!
//! All rows must decode, so one that cannot is a refusal. With dense damage that is every attempt,
//! and it has to cost next to nothing. The probe therefore works on the follower's points (x, d).
//!
//! The key equation can succeed if their module, on that row alone, shows what the follower waits for.
//! The bad planes need the row's syndromes T, without the erasures. The one combination of the s later
//! slots that cancels every polynomial in x of degree below s − 1 is a check of the received word, and
//! on θ^e(d) it gives θ^e(T_e).

use std::iter::{once, successors};

use super::row::RowDecoder;
use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::memory::{Grow, with_room};
use crate::packet::format::Shape;
use crate::packet::repair::Job;
use crate::packet::repair::follow::Follower;
use crate::packet::repair::locations::may_have_all_roots;
use crate::reduce::Koetter;

pub struct Probe<const N: usize> {
    /// Of the points that it has seen, and of the later slots' x alone.
    basis: Koetter<Kummer<N>>,
    seen: usize,
    basis_of_x: Koetter<Kummer<N>>,
    weights: Vec<[u8; N]>,
    conjugates: Vec<[u8; N]>,
    /// Whether the syndromes of so many spare packets showed the bad planes.
    planes_shown: (usize, bool),
}

impl<const N: usize> Probe<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let r = shape.parity_packets;
        Ok(Self {
            basis: Koetter::with_room(2 * r + 2, 2, 0)?,
            seen: 0,
            basis_of_x: Koetter::with_room(r, 1, super::SHARE_BYTES)?,
            weights: with_room(r)?,
            conjugates: with_room(r)?,
            planes_shown: (0, false),
        })
    }

    pub fn reset(&mut self) -> Result {
        (self.seen, self.planes_shown) = (0, (0, false));
        self.basis.reset([1, 0])?;
        self.basis_of_x.reset([0])
    }

    /// Whether a row may be decodable. It is the same row each time, and there is a spare packet.
    pub fn is_hopeful(
        &mut self,
        job: Job<N>,
        follower: &Follower<N>,
        row: usize,
        decoder: &mut RowDecoder<N>,
    ) -> Result<bool> {
        // It takes two syndromes to show a plane.
        if self.planes_shown.0.max(1) < job.space.spare() {
            self.measure(job, follower, row, &mut decoder.filtered)?;
            self.planes_shown = (job.space.spare(), decoder.know_bad_planes(job));
        }
        Ok(self.planes_shown.1 || self.shows_errors(job, follower, row)?)
    }

    fn shows_errors(&mut self, job: Job<N>, follower: &Follower<N>, row: usize) -> Result<bool> {
        let r = job.shape().parity_packets;
        while self.seen < follower.points() && self.basis.degrees()[1] <= r {
            let (x, residual) = follower.point(job, self.seen);
            self.basis
                .push(job.ring, [x, job.codec().planes().element(residual, row)].into_iter())?;
            self.seen += 1;
        }
        let (clean, errors) = (self.basis.degrees()[0] - 1, self.basis.degrees()[1]);
        if errors != clean || errors > r {
            return Ok(errors < clean);
        }
        // Any points at all give these degrees. True errors give the annihilator of their values.
        let constant = self.basis.constant_coefficients(job.ring, 1)?[1];
        Ok(may_have_all_roots(job.ring.field, &[constant, job.ring.field.one()]))
    }

    fn measure(
        &mut self,
        job: Job<N>,
        follower: &Follower<N>,
        row: usize,
        syndromes: &mut Vec<[u8; N]>,
    ) -> Result {
        let (ring, count) = (job.ring, job.space.spare());
        let x = |index| once(follower.x(job, index));
        for index in self.basis_of_x.count()..count {
            self.basis_of_x.push(ring, x(index))?;
        }
        self.weights.refill(count, [0; N])?;
        self.weights[count - 1][0] = 1;
        self.basis_of_x.solve(ring, &mut self.weights, x)?;

        syndromes.refill(count, [0; N])?;
        for (index, &weight) in self.weights.iter().enumerate() {
            let residual = job.codec().planes().element(follower.residual(job, index), row);
            self.conjugates.clear();
            self.conjugates
                .extend(successors(Some(residual), |&d| Some(ring.theta(d, 1))).take(count));
            ring.field.add_scaled(syndromes, weight, &self.conjugates);
        }
        for (e, syndrome) in syndromes.iter_mut().enumerate() {
            *syndrome = ring.theta(*syndrome, -(e as i64));
        }
        Ok(())
    }
}
