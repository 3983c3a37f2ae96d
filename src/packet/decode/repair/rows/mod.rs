//! The way for sparse damage, such as bit errors, where no packet need be clean.
//!
//! A network never moves an error to another byte position, or *column*. So each interleaved row has few
//! errors, even if all rows together have too many, and it is a Gabidulin code of its own. With s = r − μ
//! syndromes left by the erasures, the key equation finds ε errors beside δ of known value if 2ε + δ ≤ s.
//! An error in plane p of the row has the known value y^p, so it pays to find the bad planes first.

mod bad_planes;
mod probe;

pub use bad_planes::MOST_SHIFTS;

use std::iter::once;

use Witness::{ExtraRows, FewPlanes, PlanesOfExtraRows, PlanesOfSyndromes};
use bad_planes::BadPlanes;
use probe::Probe;

use super::follow::Follower;
use super::job::Job;
use super::key_equation::{Finding, KeyEquation};
use super::locations::{Located, transpose};
use super::word::Word;
use crate::error::Result;
use crate::field::{Field, Kummer, count_nonzero, is_zero, merge_bits};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, carve, with_room};
use crate::packet::format::Codec;

/// Positions corrected at a time.
const RUN: usize = 16;

/// Where the values of a row's errors may be learnt. The extra rows are sure within their bound, so only
/// what cannot contradict them goes before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Witness {
    /// The quickest. Two codewords differ by a rank above s, so with b planes that are all the damage, and hold
    /// the δ values of the extra rows, there is no other answer within that bound while 2b ≤ s + δ.
    FewPlanes,
    ExtraRows,
    PlanesOfSyndromes,
    PlanesOfExtraRows,
}

pub struct RowByRow<const N: usize> {
    probe: Probe<N>,
    bad_planes: BadPlanes<N>,
    /// Independent values of errors, and their span.
    values: Vec<[u8; N]>,
    span: Box<Echelon>,
    /// The row that failed last. That row goes first, so that a refusal comes early.
    hardest: usize,
}

impl<const N: usize> RowByRow<N> {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (shape, r) = (codec.shape, codec.shape.parity_positions);
        Ok(Self {
            probe: Probe::new(shape)?,
            bad_planes: BadPlanes::new(codec)?,
            values: with_room(r)?,
            span: Echelon::boxed(2 * r, shape.degree)?,
            hardest: 0,
        })
    }

    /// The bytes of the word's scratch that this way of repair takes.
    pub fn scratch(codec: &Codec) -> usize {
        let (n, r) = (codec.shape.positions(), codec.shape.parity_positions);
        n * r + (RUN + 3 * r) * N
    }

    /// Gets ready for a follower that has just started.
    pub fn reset(&mut self) -> Result {
        self.hardest = 0;
        self.probe.reset()
    }

    /// Whether `decode` is worth its pass over the word, going by one row.
    pub fn is_hopeful(&mut self, job: Job<N>, follower: &Follower<N>) -> Result<bool> {
        let Some(row) = follower.sample.first_damaged() else { return Ok(false) };
        Ok(self.probe.is_hopeful(job, &follower.points, row, &mut self.bad_planes)?
            || planes_of_extra_rows(job, row, job.space.spare()).is_some())
    }

    /// Makes the received word, which has all its syndromes, a codeword if it finds one, and says so. There is a
    /// spare packet.
    pub fn decode(
        &mut self,
        job: Job<N>,
        word: &mut Word<N>,
        equation: &mut KeyEquation<N>,
    ) -> Result<bool> {
        'rows: for row in (self.hardest..job.shape().depth).chain(0..self.hardest) {
            equation.take_rows(job, &word.syndromes, &[row as u16])?;
            if is_zero(equation.syndromes.as_flattened()) {
                continue;
            }
            for witness in [FewPlanes, ExtraRows, PlanesOfSyndromes, PlanesOfExtraRows] {
                if !self.ask(job, witness, row, &equation.syndromes) {
                    continue;
                }
                let value = |index: usize| once(self.values[index]);
                equation.know(job, [self.values.len(), 1], value)?;
                if let Finding::Located(located) = equation.locate(job, value)?
                    && (witness != FewPlanes || located.unknown.len() == job.space.erasures())
                {
                    self.mend(job, word, row, located)?;
                    continue 'rows;
                }
            }
            self.hardest = row;
            return Ok(false);
        }
        word.measure_from(job, 0, 0..job.space.erasures());
        word.fill_in(job, job.space.empty_slots())
    }

    /// Takes what a witness shows as the known values. Says whether there are syndromes enough for them.
    fn ask(&mut self, job: Job<N>, witness: Witness, row: usize, syndromes: &[[u8; N]]) -> bool {
        self.values.clear();
        match witness {
            FewPlanes => {
                self.ask_extra_rows(job, row, syndromes.len())
                    && self.ask_few_planes(job, syndromes)
            }
            ExtraRows => self.ask_extra_rows(job, row, syndromes.len()),
            PlanesOfSyndromes => {
                let found = self.bad_planes.find(job, syndromes);
                found.map(|found| self.values.extend_from_slice(found)).is_some()
            }
            PlanesOfExtraRows => {
                let planes = planes_of_extra_rows(job, row, syndromes.len()).unwrap_or([0; N]);
                let bad = (0..job.shape().degree).filter(|&plane| planes[plane] != 0);
                self.values.extend(bad.map(Kummer::<N>::monomial));
                !self.values.is_empty()
            }
        }
    }

    /// Takes the planes in place of the extra rows' values, and says whether both together are few.
    fn ask_few_planes(&mut self, job: Job<N>, syndromes: &[[u8; N]]) -> bool {
        let (known, most) = (self.values.len(), syndromes.len().midpoint(self.values.len()));
        let enough = &syndromes[..syndromes.len().min(most + 1)];
        let Some(found) = self.bad_planes.find(job, enough) else { return false };
        self.values.clear();
        self.values.extend_from_slice(found);
        known + found.iter().filter(|&value| is_new(job, &mut self.span, value)).count() <= most
    }

    /// Takes the independent values of the extra rows in this row, and says whether there are at most so many.
    fn ask_extra_rows(&mut self, job: Job<N>, row: usize, most: usize) -> bool {
        self.span.clear();
        for extra in job.space.extra.rows().iter() {
            let value = job.codec().planes().element(extra, row);
            if is_new(job, &mut self.span, &value) {
                if self.values.len() == most {
                    return false;
                }
                self.values.push(value);
            }
        }
        true
    }

    /// Takes the errors out of that row of the word, but for a part at the erasures.
    fn mend(&mut self, job: Job<N>, word: &mut Word<N>, row: usize, located: Located<N>) -> Result {
        self.add(job, word, row, located.extra);
        if located.unknown.len() == job.space.erasures() {
            return Ok(());
        }
        let (field, ring, planes) = (job.ring.field, job.ring.inverse(), job.codec().planes());
        let (count, mut scratch) = (located.unknown.len(), &mut word.scratch[..]);
        let [values, column, known] =
            [count, count, self.values.len()].map(|len| carve(&mut scratch, len));
        values.fill([0; N]);
        column.fill([0; N]);
        known.copy_from_slice(located.extra);
        word.lagrange.rebuild(ring, located.unknown)?;
        for (e, payload) in word.syndromes.chunks_exact(planes.width()).take(count).enumerate() {
            let of_known = field.dot(known, &self.values);
            ring.conjugate(known, 1);
            word.lagrange.advance(ring, e, column);
            field.add_scaled(values, field.sub(planes.element(payload, row), of_known), column);
        }
        self.values.assign(values)?;
        self.add(job, word, row, located.unknown);
        Ok(())
    }

    /// Adds each of the values to that row of the word, at its locator.
    fn add(&self, job: Job<N>, word: &mut Word<N>, row: usize, locators: &[[u8; N]]) {
        let (planes, n, count) = (job.codec().planes(), job.shape().positions(), locators.len());
        if count == 0 {
            return;
        }
        let (mut scratch, mut is_used) = (&mut word.scratch[..], [0; N]);
        self.values.iter().for_each(|value| merge_bits(&mut is_used, value));
        let (elements, factors) = (carve::<N>(&mut scratch, RUN), &mut scratch[..n * count]);
        transpose(job.codec(), locators, factors);
        let runs = word.payloads.chunks_mut(RUN * planes.width());
        for (payloads, factors) in runs.zip(factors.chunks(RUN * count)) {
            let elements = &mut elements[..factors.len() / count];
            let factors = Rows::packed(factors, elements.len(), count);
            let values = Rows::arrays(&self.values);
            job.codec().bytes().mul_into(RowsMut::arrays(elements), factors, values);
            for plane in (0..job.shape().degree).filter(|&plane| is_used[plane] != 0) {
                let column =
                    payloads[plane * planes.depth + row..].iter_mut().step_by(planes.width());
                column.zip(&*elements).for_each(|(byte, element)| *byte ^= element[plane]);
            }
        }
    }
}

/// Whether a value is outside the span, which then takes the value in.
#[inline(never)]
fn is_new<const N: usize>(job: Job<N>, span: &mut Echelon, value: &[u8; N]) -> bool {
    let m = job.shape().degree;
    span.candidate()[..m].copy_from_slice(&value[..m]);
    span.keep_if_new(job.codec().bytes(), 0)
}

/// An element that is zero in just the planes in which every extra row is, if there are such rows and at most
/// so many other planes.
#[inline(never)]
fn planes_of_extra_rows<const N: usize>(job: Job<N>, row: usize, most: usize) -> Option<[u8; N]> {
    let (mut planes, extra) = ([0; N], &job.space.extra);
    let are_few = extra.rows().iter().all(|extra| {
        merge_bits(&mut planes, &job.codec().planes().element::<N>(extra, row));
        count_nonzero(&planes) <= most
    });
    (are_few && extra.count() > 0).then_some(planes)
}
