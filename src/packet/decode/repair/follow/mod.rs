//! The way for every later attempt: follow the packets one by one, on a sample, until the errors
//! show. An attempt that fails costs one step of row reduction, and no pass over the word.
//!
//! Any k independent packets, the *base*, lie on exactly one codeword: the *guess*. Every further
//! packet is a point (x, d). Here d is its residual against the guess, in each sampled row, and x is
//! the residual that its coefficients give on a word of degree k, one more than the code's. An extra
//! row is a point too, with x = 0. [`Koetter`](crate::reduce::Koetter) reduces the module of the
//! rows that vanish at the points, with x shifted by one.
//!
//! Say the packets span k + σ clean dimensions. Once the errors can be located, the row that leads at
//! x has degree σ + 1 and all others less. Then one combination of the points, over the field,
//! vanishes on everything of lower degree. The combination is a check that the received word passes, errors and
//! all, so their locators are its roots.

mod points;

pub use points::Points;

use super::job::Job;
use super::locations::{Located, RootFinder, may_have_all_roots};
use super::sample::Sample;
use super::word::Word;
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::Shape;
use crate::reduce::Koetter;

/// The least sample. Widening a sample costs more than a few rows do.
const FEWEST_ROWS: usize = 4;

pub struct Follower<const N: usize> {
    pub points: Points<N>,
    pub sample: Sample,
    basis: Koetter<N>,
    /// The weights of the combination of the points that is a check, and that check.
    weights: Vec<[u8; N]>,
    check: Vec<[u8; N]>,
    scratch: Vec<[u8; N]>,
}

impl<const N: usize> Follower<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let r = shape.parity_positions;
        let everyday = r + shape.everyday_corrupt();
        let room = [everyday, Sample::room(shape) + 1, shape.degree];
        Ok(Self {
            points: Points::new(shape)?,
            sample: Sample::new(shape.depth)?,
            basis: Koetter::with_room(room, shape.kept_size() / 2)?,
            weights: with_room(everyday)?,
            check: with_room(r + 1)?,
            scratch: filled(everyday, [0; N])?,
        })
    }

    /// Takes the word, which is the codeword through the base, as the guess. The word then holds anything.
    pub fn start(&mut self, job: Job<N>, word: &mut Word<N>) -> Result {
        self.points.start(job, word)?;
        self.sample.clear();
        self.basis.reset([1])?;
        let mut slots = job.space.spare_slots();
        slots.try_for_each(|slot| self.points.take_slot(job, slot, &mut self.sample))
    }

    /// Takes in what has arrived since. If the word can now be corrected, gives how many errors that took.
    pub fn attempt(
        &mut self,
        job: Job<N>,
        word: &mut Word<N>,
        finder: &mut RootFinder<N>,
    ) -> Result<Option<usize>> {
        let r = job.shape().parity_positions;
        self.points.catch_up(job, &mut self.sample)?;
        // Degrees only rise, and these degrees are past any that could locate.
        if self.basis.degrees()[0] > r && self.highest_other() > r {
            return Ok(None);
        }
        self.sample.grow_to(rows_for(self.points.len(), job.shape()));
        loop {
            self.reduce(job)?;
            let clean = self.basis.degrees()[0] - 1;
            if self.highest_other() > clean || !(1..=r).contains(&clean) {
                return Ok(None);
            }
            let last = self.basis.last_raised(0).expect("x has risen");
            let Some(located) = self.locate(job, [clean, last], finder)? else { return Ok(None) };
            self.points.write_word(job, word);
            if word.correct(job, located)? {
                return Ok(Some(job.space.spare() - clean));
            }
            if !self.sample.take_failed(&word.syndromes, self.points.len()) {
                return Ok(None);
            }
        }
    }

    /// After an attempt: as `Word::read` with all checks, but for a part at the erasures, and quicker.
    pub fn read(&mut self, job: Job<N>, word: &mut Word<N>) {
        self.points.write_word(job, word);
        word.measure_from(job, 0, 0..job.shape().parity_positions);
    }

    /// The highest degree of the rows that do not lead at x.
    fn highest_other(&self) -> usize {
        self.basis.degrees()[1..].iter().copied().max().unwrap_or(0)
    }

    /// Brings the basis up to date with the points, and with the sample.
    fn reduce(&mut self, job: Job<N>) -> Result {
        let Self { points, sample, basis, .. } = self;
        loop {
            let known = basis.degrees().len() - 1;
            if known < sample.len() {
                let (planes, rows) = (job.codec().planes(), &sample.rows()[known..]);
                basis.widen(job.ring, 1 + sample.len(), |index| {
                    let (_, residual) = points.get(job, index);
                    rows.iter().map(move |&row| planes.element(residual, row.into()))
                })?;
            }
            if basis.count() == points.len() {
                return Ok(());
            }
            if !basis.push(job.ring, points.sampled(job, sample, basis.count()))? {
                // The sample does not tell an extra row from the earlier ones. Their pivots do.
                sample.take_bytes(job.space.extra.pivots());
            }
        }
    }

    /// The roots of the check for so many spare clean dimensions, if it has as many as it should. The check combines
    /// the points up to the last that raised the row of x, whose weight is not zero.
    fn locate<'a>(
        &mut self,
        job: Job<N>,
        [clean, last]: [usize; 2],
        finder: &'a mut RootFinder<N>,
    ) -> Result<Option<Located<'a, N>>> {
        let Self { points, sample, basis, weights, check, scratch } = self;
        let degree = job.shape().parity_positions - clean;
        scratch.grow_to(points.len(), [0; N])?;
        weights.refill(points.len(), [0; N])?;
        weights[last] = job.ring.field.one();
        basis.solve(job.ring, (&mut weights[..=last], scratch), |index| {
            points.sampled(job, sample, index)
        });

        check.refill(degree + 1, job.ring.field.one())?;
        // If every other row is just one lower, any points at all would have given a check.
        if degree > 0 && basis.degrees()[1..].iter().all(|&other| other == clean) {
            points.write_check(job, weights, &mut check[..1]);
            if !may_have_all_roots(job.ring.field, check[0]) {
                return Ok(None);
            }
        }
        points.write_check(job, weights, &mut check[..degree]);
        points.keep_those_of_extra_rows(weights);
        finder.find(job, check, weights)
    }
}

/// As many rows as points show all that more rows would. The sample gets there by doubling, in
/// steps that end at the most that it can need.
fn rows_for(points: usize, shape: &Shape) -> usize {
    let most = shape.depth.min(shape.parity_positions + shape.most_corrupt());
    let halves = std::iter::successors(Some(most), |rows| Some(rows.div_ceil(2)));
    halves.take_while(|&rows| rows >= points.max(FEWEST_ROWS)).last().unwrap_or(most)
}
