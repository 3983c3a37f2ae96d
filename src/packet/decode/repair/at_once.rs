//! The way for more than k packets that nothing is known about yet: syndromes, the key equation on a
//! sample, and a correction of the whole.

use super::job::Job;
use super::key_equation::{Finding, KeyEquation};
use super::sample::Sample;
use super::word::Word;
use crate::error::Result;
use crate::packet::format::Shape;

pub struct AtOnce<const N: usize> {
    sample: Sample,
    pub equation: KeyEquation<N>,
}

impl<const N: usize> AtOnce<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let equation = KeyEquation::new(shape, Sample::room(shape))?;
        Ok(Self { sample: Sample::new(shape.depth)?, equation })
    }

    /// Makes the word a codeword, and gives the number of errors that took, if it finds one. The first hope is
    /// for no errors, and the next for few.
    pub fn decode(&mut self, job: Job<N>, word: &mut Word<N>) -> Result<Option<usize>> {
        let (space, extra, r) = (job.space, job.space.extra.count(), job.shape().parity_positions);
        word.read(job, if extra > 0 { r } else { space.erasures() });
        if extra == 0 && word.fill_in(job, space.empty_slots())? {
            return Ok(Some(0));
        }

        self.start_sample(job);
        // One by one, since the first often shows every row, and the others are then not read.
        word.syndromes.chunks_exact(job.shape().width()).for_each(|one| self.sample.note(one));
        self.sample.grow_to(extra.div_ceil(space.spare()).max(1));
        loop {
            let (rows, surplus) = (self.sample.len(), space.spare() + extra);
            let are_told_apart = self.know_extra_rows(job)?;
            let Self { sample, equation } = self;
            let mut finding = Finding::Unclear;
            if are_told_apart {
                equation.take_rows(job, &word.syndromes, sample.rows())?;
                finding = equation.locate(job, |index| sample.of_extra_row(job, index))?;
            }
            match finding {
                Finding::TooMuchDamage => {}
                // The sample triples, but skips a step that would be half as dear as the widest.
                Finding::Unclear => {
                    sample.grow_to(if 6 * rows > surplus { surplus } else { 3 * rows })
                }
                Finding::Located(located) => {
                    let is_codeword = match extra {
                        0 => word.remove(job, located.unknown)?,
                        _ => word.correct(job, located)?,
                    };
                    if is_codeword {
                        return Ok(Some(located.unknown.len() - space.erasures()));
                    }
                    sample.take_failed(&word.syndromes, surplus);
                    word.read(job, r);
                }
            }
            if sample.len() == rows {
                return Ok(None);
            }
        }
    }

    /// Whether the extra rows alone take more than r checks of some interleaved row. Further rows in the sample
    /// could only share that burden if they showed the same errors, and the sample has as many rows as there are errors.
    pub fn is_overwhelmed(&mut self, job: Job<N>) -> Result<bool> {
        self.start_sample(job);
        self.sample.take_bytes(job.space.extra.pivots());
        self.sample.grow_to(job.space.extra.count());
        self.know_extra_rows(job)?;
        Ok(self.equation.checks_taken() > job.shape().parity_positions)
    }

    fn start_sample(&mut self, job: Job<N>) {
        self.sample.clear();
        job.space.extra.rows().iter().for_each(|row| self.sample.note(row));
    }

    /// Says whether the sample tells the extra rows apart. If not, the sample takes interleaved rows that do.
    fn know_extra_rows(&mut self, job: Job<N>) -> Result<bool> {
        let (Self { sample, equation }, extra) = (self, &job.space.extra);
        let sizes = [extra.count(), sample.len()];
        let alike = equation.know(job, sizes, |index| sample.of_extra_row(job, index))?;
        Ok(alike.inspect(|&index| sample.take_bytes(&extra.pivots()[..=index])).is_none())
    }
}
