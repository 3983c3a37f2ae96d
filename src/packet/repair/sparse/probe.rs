//! Says, from one interleaved row, when decoding row by row is worth a pass over the word.
//!
//! All rows must decode, so one that cannot is a refusal. With dense damage that is every attempt,
//! and it has to cost next to nothing. The probe therefore works on the follower's points (x, d).
//! The one combination of them that cancels every polynomial in x of degree below s − 1 is a check
//! of the received word, and on θ^e(d) it gives θ^e(T_e), for the syndromes T without the erasures.

use std::iter::{once, successors};

use super::row::RowDecoder;
use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::memory::{Grow, with_room};
use crate::packet::format::Shape;
use crate::packet::repair::follow::Follower;
use crate::packet::repair::{Job, Tools};
use crate::reduce::Koetter;

pub struct Probe<const N: usize> {
    /// Of the x alone.
    basis: Koetter<Kummer<N>>,
    weights: Vec<[u8; N]>,
    conjugates: Vec<[u8; N]>,
    syndromes: Vec<[u8; N]>,
    /// The key equation needs at least this surplus, as far as its last refusal shows.
    surplus_needed: usize,
}

impl<const N: usize> Probe<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let r = shape.parity_packets;
        let (weights, conjugates, syndromes) = (with_room(r)?, with_room(r)?, with_room(r)?);
        Ok(Self {
            basis: Koetter::with_room(r, 1, super::SHARE_BYTES)?,
            weights,
            conjugates,
            syndromes,
            surplus_needed: 0,
        })
    }

    pub fn reset(&mut self) -> Result {
        self.syndromes.clear();
        self.surplus_needed = 0;
        self.basis.reset([0])
    }

    /// Whether the first row that showed damage may be decodable. There is a spare packet.
    pub fn is_hopeful(
        &mut self,
        job: Job<N>,
        follower: &Follower<N>,
        decoder: &mut RowDecoder<N>,
        tools: &mut Tools<N>,
    ) -> Result<bool> {
        let Some(row) = tools.sample.first_damaged() else { return Ok(false) };
        if self.syndromes.len() < job.space.spare() {
            self.measure(job, follower, row)?;
        }
        decoder.filtered.assign(&self.syndromes)?;
        if decoder.know_bad_planes(job)? {
            return Ok(true);
        }
        let extra =
            job.space.extra().rows().iter().map(|extra| job.codec().planes().element(extra, row));
        if job.surplus() < self.surplus_needed || !decoder.know(job, extra) {
            return Ok(false);
        }
        let hopeful = decoder.may_mend(job, &mut tools.key_equation)?;
        if !hopeful {
            // The row has more errors than half its surplus, and errors never go away.
            self.surplus_needed =
                job.surplus() + 2 - (job.space.spare() + decoder.known_values()) % 2;
        }
        Ok(hopeful)
    }

    fn measure(&mut self, job: Job<N>, follower: &Follower<N>, row: usize) -> Result {
        let (ring, count) = (job.ring, job.space.spare());
        let x = |index| once(follower.x(job, index));
        for index in self.basis.count()..count {
            self.basis.push(ring, x(index))?;
        }
        self.weights.refill(count, [0; N])?;
        self.weights[count - 1][0] = 1;
        self.basis.solve(ring, &mut self.weights, x)?;

        self.syndromes.refill(count, [0; N])?;
        for (index, &weight) in self.weights.iter().enumerate() {
            let residual = job.codec().planes().element(follower.residual(job, index), row);
            self.conjugates.clear();
            self.conjugates
                .extend(successors(Some(residual), |&d| Some(ring.theta(d, 1))).take(count));
            ring.field.add_scaled(&mut self.syndromes, weight, &self.conjugates);
        }
        for (e, syndrome) in self.syndromes.iter_mut().enumerate() {
            *syndrome = ring.theta(*syndrome, -(e as i64));
        }
        Ok(())
    }
}
