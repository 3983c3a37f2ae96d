//! The way for a first attempt that has more than k packets: syndromes, the key equation on a
//! sample, and a correction of the whole.

use super::key_equation::Finding;
use super::{Job, Tools};
use crate::error::Result;
use crate::memory::{Grow, with_room};
use crate::packet::format::Shape;

pub struct AtOnce<const N: usize> {
    /// The syndromes of the sample, and the same without the erasures.
    syndromes: Vec<[u8; N]>,
    filtered: Vec<[u8; N]>,
}

impl<const N: usize> AtOnce<N> {
    /// With room for a sample of so many rows.
    pub fn new(shape: Shape, rows: usize) -> Result<Self> {
        let room = shape.parity_packets * rows;
        Ok(Self { syndromes: with_room(room)?, filtered: with_room(room)? })
    }

    /// Writes a codeword, and gives the number of errors that it took, if it finds one.
    pub fn decode(
        &mut self,
        job: Job<N>,
        word: &mut [u8],
        tools: &mut Tools<N>,
    ) -> Result<Option<usize>> {
        let (space, extra, r) = (job.space, job.space.extra(), job.shape().parity_packets);
        if extra.count() > 0 {
            tools.corrector.start(job, word, r);
        } else if tools.fill_in(job, word, space.empty_slots())? {
            return Ok(Some(0));
        }

        tools.sample.clear();
        extra.rows().iter().for_each(|row| tools.sample.note(row));
        tools.sample.note(&tools.corrector.syndromes);
        tools.sample.grow_to(extra.count().div_ceil(space.spare()).max(1));
        tools.key_equation.prepare(job, &mut tools.corrector.basis)?;
        loop {
            let (rows, surplus) = (tools.sample.len(), job.surplus());
            let grown = match self.locate(job, tools)? {
                Finding::TooMuchDamage => false,
                Finding::Unclear => {
                    tools.sample.grow_to(surplus.min(2 * rows)) || tools.sample.len() > rows
                }
                Finding::Located if tools.correct(job, word, extra.count() > 0)? => {
                    return Ok(Some(tools.locations.unknown.len() - space.erasures()));
                }
                Finding::Located => {
                    let grown = tools.sample.take_failed(&tools.corrector.syndromes, surplus);
                    tools.corrector.start(job, word, r);
                    grown
                }
            };
            if !grown {
                return Ok(None);
            }
        }
    }

    fn locate(&mut self, job: Job<N>, tools: &mut Tools<N>) -> Result<Finding> {
        let Tools { sample, basis, key_equation, corrector, locations } = tools;
        let (planes, extra) = (job.codec().planes(), job.space.extra());
        basis.reset((0..sample.len()).map(|_| 0))?;
        for (index, row) in extra.rows().iter().enumerate() {
            if !basis.push(job.ring, sample.elements(planes, row))? {
                // The sample does not tell this row from the earlier ones. Their pivots do.
                sample.take_bytes(&extra.pivots()[..=index]);
                return Ok(Finding::Unclear);
            }
        }
        self.syndromes.clear();
        for payload in corrector.syndromes.chunks_exact(planes.width()) {
            self.syndromes.try_extend(sample.elements(planes, payload))?;
        }
        let extra_row = |index| sample.elements(planes, extra.rows().row(index));
        key_equation.remove_erasures(job, &self.syndromes, &mut self.filtered)?;
        key_equation.locate(job, &self.filtered, (basis, extra_row), locations)
    }
}
