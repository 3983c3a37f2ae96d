//! The ways for sparse damage, such as bit errors, where no packet need be clean.
//!
//! A network never moves an error to another byte position, or *column*. So most columns are right in
//! every packet, and each interleaved row has few errors of its own, even if all rows together have
//! too many. There are two passes, each of which mends the word one row at a time:
//!
//! - **By columns**, once packets have come that found no slot. These show the bad columns, and undo
//!   most of what went wrong on the last hop.
//! - **By rows**, from the syndromes. This works behind relays too, which pass on no such packets.

mod bad_packets;
mod bad_planes;
mod dense;
mod last_hop;
mod probe;
mod row;
mod signatures;

use dense::{Columns, DenseFinder};
use last_hop::LastHop;
use probe::Probe;
use row::RowDecoder;

use super::follow::Follower;
use super::{Job, Tools};
use crate::error::Result;
use crate::field::{Kummer, is_zero};
use crate::memory::Grow;
use crate::packet::format::Shape;

/// How often the dense damage is looked for: in an attempt, and before giving up for good.
const TRIES: usize = 3;
const LAST_TRIES: usize = 24;
/// With fewer columns than this, a row can look dense by bad luck.
const TELLING_ROW: usize = 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    ByColumns,
    ByRows,
}

pub struct Sparse<const N: usize> {
    finder: DenseFinder,
    last_hop: LastHop,
    /// It works on a follower's points. Without one, every attempt reads the word.
    probe: Option<Probe<N>>,
    decoder: RowDecoder<N>,
    /// The row that failed last. It goes first, so that a refusal comes early.
    hardest: usize,
}

impl<const N: usize> Sparse<N> {
    pub fn new(shape: Shape, follows: bool) -> Result<Self> {
        Ok(Self {
            finder: DenseFinder::new()?,
            last_hop: LastHop::new(shape)?,
            probe: follows.then(|| Probe::new(shape)).transpose()?,
            decoder: RowDecoder::new(shape)?,
            hardest: 0,
        })
    }

    pub fn scratch(shape: Shape) -> usize {
        RowDecoder::<N>::scratch(shape).max(LastHop::SCRATCH)
    }

    pub fn reset(&mut self) -> Result {
        self.hardest = 0;
        self.probe.as_mut().map_or(Ok(()), Probe::reset)
    }

    /// Writes a codeword, if it finds one, and says so.
    pub fn decode(
        &mut self,
        pass: Pass,
        (job, follower): (Job<N>, Option<&Follower<N>>),
        word: &mut [u8],
        tools: &mut Tools<N>,
    ) -> Result<bool> {
        let (space, shape, mut dense) = (job.space, job.shape(), 0);
        if pass == Pass::ByColumns {
            let all = Columns { first: 0, step: 1, count: shape.width() };
            let found =
                self.finder.find(job.codec().bytes(), space.checks().payloads(), all, TRIES);
            match found.and_then(|found| self.last_hop.prepare(space, found)) {
                Some(count) if count <= space.spare() => dense = count,
                _ => return Ok(false),
            }
        } else if space.spare() == 0 || !self.rows_may_decode((job, follower), tools)? {
            return Ok(false);
        }

        match follower {
            Some(follower) => follower.write_word(job, word, &mut tools.scratch),
            None => space.write_word(word, &mut tools.scratch),
        }
        if pass == Pass::ByColumns {
            self.last_hop.mend(space, word, &mut tools.corrector.values, &mut tools.scratch);
        }
        tools.measure(job, word, shape.parity_positions);
        tools.key_equation.prepare(job, &mut tools.corrector.basis)?;
        self.decoder.filtered.refill(space.spare(), [0; N])?;
        for row in (self.hardest..shape.depth).chain(0..self.hardest) {
            let syndromes = (&tools.corrector.syndromes[..], &[row as u16][..]);
            tools.key_equation.remove_erasures(job, syndromes, &mut self.decoder.filtered)?;
            let mended = match pass {
                Pass::ByColumns => self.mend_by_columns(job, word, (row, dense), tools)?,
                Pass::ByRows => self.mend_by_syndromes(job, word, row, tools)?,
            };
            if !mended {
                self.hardest = row;
                return Ok(false);
            }
        }
        tools.locations.of_slots(job, space.empty_slots())?;
        tools.measure(job, word, space.erasures());
        tools.correct(job, word, false)
    }

    fn rows_may_decode(
        &mut self,
        (job, follower): (Job<N>, Option<&Follower<N>>),
        tools: &mut Tools<N>,
    ) -> Result<bool> {
        let Some((probe, follower)) = self.probe.as_mut().zip(follower) else { return Ok(true) };
        let Some(row) = tools.sample.first_damaged() else { return Ok(false) };
        probe.is_hopeful((job, follower), row, (&mut self.decoder, &mut tools.scratch))
    }

    /// What the last hop has left is in the bad planes, or among so many payloads of dense damage.
    fn mend_by_columns(
        &mut self,
        job: Job<N>,
        word: &mut [u8],
        (row, dense): (usize, usize),
        tools: &mut Tools<N>,
    ) -> Result<bool> {
        let (planes, decoder) = (job.codec().planes(), &mut self.decoder);
        let unmended: [u8; N] = planes.element(self.last_hop.unmended(), row);
        if is_zero(decoder.filtered.as_flattened()) {
            return Ok(job.space.spare() > 0 || is_zero(&unmended));
        }
        if dense == 0
            && decoder.know_bad_planes(job, &mut tools.scratch)
            && decoder.mend(job, word, row, tools)?
        {
            return Ok(true);
        }
        let bad_planes = (0..N).filter(|&plane| unmended[plane] != 0).map(Kummer::<N>::monomial);
        let dense = tools.corrector.values.chunks_exact(planes.width()).take(dense);
        let values = dense.map(|payload| planes.element(payload, row)).chain(bad_planes);
        Ok(decoder.know(job, values, &mut tools.scratch) && decoder.mend(job, word, row, tools)?)
    }

    /// The key equation goes first, because within its bound it is sure.
    fn mend_by_syndromes(
        &mut self,
        job: Job<N>,
        word: &mut [u8],
        row: usize,
        tools: &mut Tools<N>,
    ) -> Result<bool> {
        let (planes, decoder) = (job.codec().planes(), &mut self.decoder);
        let extra = job.space.extra().rows().iter().map(|extra| planes.element(extra, row));
        Ok(is_zero(decoder.filtered.as_flattened())
            || decoder.know(job, extra, &mut tools.scratch)
                && decoder.mend(job, word, row, tools)?
            || decoder.know_bad_planes(job, &mut tools.scratch)
                && decoder.mend(job, word, row, tools)?)
    }

    /// After an attempt that failed: whether the damage is dense in more packets than there is parity,
    /// throughout or in one interleaved row, so that no further packet can help.
    pub fn is_beyond_help(&mut self, job: Job<N>) -> bool {
        let (shape, checks) = (job.shape(), job.space.checks().payloads());
        let all = Columns { first: 0, step: 1, count: shape.width() };
        let row = Columns { first: self.hardest, step: shape.depth, count: shape.degree };
        let mut is_dense = |columns| {
            let found = self.finder.find(job.codec().bytes(), checks, columns, LAST_TRIES);
            found.is_none_or(|dense| {
                self.last_hop
                    .prepare(job.space, dense)
                    .is_none_or(|left| left > shape.parity_positions)
            })
        };
        job.space.erasures() == 0
            && checks.count() > 0
            && (is_dense(all) || shape.degree >= TELLING_ROW && is_dense(row))
    }
}
