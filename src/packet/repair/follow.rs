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
//! vanishes on everything of lower degree. It is a check that the received word passes, errors and
//! all, so their locators are its roots.

use super::job::Job;
use super::locations::{Located, RootFinder, may_have_all_roots, transpose};
use super::sample::Sample;
use super::word::Word;
use crate::error::Result;
use crate::field::Field;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::Shape;
use crate::reduce::Koetter;

/// The least sample. Widening it costs more than a few rows do.
const FEWEST_ROWS: usize = 4;

pub struct Follower<const N: usize> {
    pub points: Points<N>,
    pub sample: Sample,
    basis: Koetter<N>,
    /// Of the combination of the points that is a check, and that check.
    weights: Vec<[u8; N]>,
    check: Vec<[u8; N]>,
    scratch: Vec<[u8; N]>,
}

#[derive(Clone, Copy)]
enum Point {
    /// By its index among the later slots.
    Later(usize),
    Extra(usize),
}

pub struct Points<const N: usize> {
    guess: Vec<u8>,
    /// The r locations on which the base packets say nothing, as a matrix of n rows. Of their Lagrange
    /// polynomials, the leading coefficients and the annihilator.
    unseen: Vec<u8>,
    leading: Vec<[u8; N]>,
    annihilator: Vec<[u8; N]>,
    /// The slots outside the base, and the x and the residual of each.
    later: Vec<usize>,
    xs: Vec<[u8; N]>,
    residuals: Vec<u8>,
    list: Vec<Point>,
}

impl<const N: usize> Follower<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, r, width) = (shape.positions(), shape.parity_positions, shape.width());
        let everyday = r + shape.everyday_corrupt();
        let room = [everyday, Sample::room(shape) + 1, shape.degree];
        Ok(Self {
            points: Points {
                guess: filled(n * width, 0)?,
                unseen: filled(n * stride(r), 0)?,
                leading: with_room(r)?,
                annihilator: with_room(r + 1)?,
                later: with_room(r)?,
                xs: with_room(r)?,
                residuals: filled(r * width, 0)?,
                list: with_room(r + shape.most_corrupt())?,
            },
            sample: Sample::new(shape.depth)?,
            basis: Koetter::with_room(room, shape.kept_size() / 2)?,
            weights: with_room(everyday)?,
            check: with_room(r + 1)?,
            scratch: filled(everyday + r, [0; N])?,
        })
    }

    /// Takes the word, which is the codeword through the base, as the guess. The word then holds anything.
    pub fn start(&mut self, job: Job<N>, word: &mut Word<N>) -> Result {
        let (points, unseen) =
            (&mut self.points, &mut self.scratch[..job.shape().parity_positions]);
        word.complete(job.codec());
        std::mem::swap(&mut points.guess, &mut word.payloads);
        unseen
            .iter_mut()
            .zip(job.space.outside_base())
            .for_each(|(to, slot)| *to = job.space.locator(slot));
        transpose(job.codec(), unseen, &mut points.unseen, stride(unseen.len()));
        let lagrange = word.inverse.of(job, unseen)?;
        lagrange.write_monic(job.ring.field, &mut points.annihilator, &mut points.leading)?;
        points.later.clear();
        points.xs.clear();
        points.list.clear();
        self.sample.clear();
        self.basis.reset([1])?;
        job.space.spare_slots().try_for_each(|slot| points.take_slot(job, slot, &mut self.sample))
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
        // Degrees only rise, and these are past any that could locate.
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
            let Some(located) = self.locate(job, clean, finder)? else { return Ok(None) };
            self.points.write_word(job, word, &mut self.scratch);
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
        self.points.write_word(job, word, &mut self.scratch);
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
                sample.take_bytes(job.space.extra().pivots());
            }
        }
    }

    /// The roots of the check for so many spare clean dimensions, if it has as many as it should.
    fn locate<'a>(
        &mut self,
        job: Job<N>,
        clean: usize,
        finder: &'a mut RootFinder<N>,
    ) -> Result<Option<Located<'a, N>>> {
        let Self { points, sample, basis, weights, check, scratch } = self;
        let (degree, last) =
            (job.shape().parity_positions - clean, basis.last_raised(0).expect("x has risen"));
        scratch.grow_to(points.len(), [0; N])?;
        weights.refill(points.len(), [0; N])?;
        weights[last] = job.ring.field.one();
        basis.solve(job.ring, (&mut weights[..=last], scratch), |index| {
            points.sampled(job, sample, index)
        });

        check.refill(degree + 1, job.ring.field.one())?;
        // If every other row is just one lower, any points at all would have given a check.
        if degree > 0 && basis.degrees()[1..].iter().all(|&other| other == clean) {
            points.write_check(job, weights, &mut check[..1], scratch);
            if !may_have_all_roots(job.ring.field, check[0]) {
                return Ok(None);
            }
        }
        points.write_check(job, weights, &mut check[..degree], scratch);
        let mut kinds = points.list.iter();
        weights.retain(|_| matches!(kinds.next(), Some(Point::Extra(_))));
        finder.find(job, check, weights)
    }
}

impl<const N: usize> Points<N> {
    fn catch_up(&mut self, job: Job<N>, sample: &mut Sample) -> Result {
        let space = job.space;
        for &slot in &space.arrivals()[job.shape().data_positions + self.later.len()..] {
            self.take_slot(job, slot, sample)?;
        }
        for index in self.list.len() - self.later.len()..space.extra().count() {
            self.list.try_push(Point::Extra(index))?;
            sample.note(space.extra().rows().row(index));
        }
        Ok(())
    }

    fn take_slot(&mut self, job: Job<N>, slot: usize, sample: &mut Sample) -> Result {
        let (index, width, r) = (self.later.len(), job.shape().width(), self.leading.len());
        let residual = &mut self.residuals[index * width..][..width];
        job.space.write_residual(slot, &self.guess, residual);
        sample.note(residual);

        // The word of degree k has only its last syndrome, so its error at the unseen locations is the
        // Lagrange polynomials' leading coefficients.
        let (bytes, coefficients) = (job.codec().bytes(), job.space.coefficients(slot));
        let (mut x, view) = ([0; N], &mut [0; N][..stride(r)]);
        let unseen = Rows::packed(&self.unseen, coefficients.len(), stride(r));
        bytes.mul_into(RowsMut::single(view), Rows::single(coefficients), unseen);
        bytes.mul_into(
            RowsMut::single(&mut x),
            Rows::single(&view[..r]),
            Rows::arrays(&self.leading),
        );
        self.xs.try_push(x)?;
        self.later.try_push(slot)?;
        self.list.try_push(Point::Later(index))
    }

    /// Of the later slots.
    pub fn xs(&self) -> &[[u8; N]] {
        &self.xs
    }

    pub fn residual(&self, job: Job<N>, index: usize) -> &[u8] {
        &self.residuals[index * job.shape().width()..][..job.shape().width()]
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// A point's x, and its d in every row.
    pub fn get<'a>(&'a self, job: Job<'a, N>, index: usize) -> ([u8; N], &'a [u8]) {
        match self.list[index] {
            Point::Later(index) => (self.xs[index], self.residual(job, index)),
            Point::Extra(index) => ([0; N], job.space.extra().rows().row(index)),
        }
    }

    fn sampled<'a>(
        &'a self,
        job: Job<'a, N>,
        sample: &'a Sample,
        index: usize,
    ) -> impl Iterator<Item = [u8; N]> {
        let (x, residual) = self.get(job, index);
        [x].into_iter().chain(sample.elements(job.codec().planes(), residual))
    }

    /// Writes the lowest coefficients of the polynomial in θ⁻¹ that takes, at each unseen location, what
    /// the later slots say there, with these weights w. For the annihilator A of those locations, it is
    /// Σ_e S_e·θ^(−e)·A with S_e = Σ w·θ^(−e−1)(x).
    fn write_check(
        &self,
        job: Job<N>,
        weights: &[[u8; N]],
        check: &mut [[u8; N]],
        scratch: &mut [[u8; N]],
    ) {
        let ring = job.ring.inverse();
        let (series, terms) = scratch[..2 * check.len()].split_at_mut(check.len());
        series.fill([0; N]);
        for (&weight, &point) in weights.iter().zip(&self.list) {
            if let Point::Later(index) = point {
                ring.add_conjugates(series, (weight, ring.theta(self.xs[index], 1)), terms);
            }
        }
        terms.copy_from_slice(&self.annihilator[..check.len()]);
        ring.conjugate(terms, 1);
        check.fill([0; N]);
        ring.add_low_product(check, series, terms);
    }

    /// Writes the word of the received space, but for a part at the erasures. It differs from the guess
    /// only by the residuals.
    fn write_word(&self, job: Job<N>, word: &mut Word<N>, scratch: &mut [[u8; N]]) {
        word.whole().copy_from_slice(&self.guess);
        let locators = &mut scratch[..self.later.len()];
        locators.iter_mut().zip(&self.later).for_each(|(to, &slot)| *to = job.space.locator(slot));
        let residuals = Rows::packed(&self.residuals, self.later.len(), job.shape().width());
        word.add(job.codec(), residuals, locators);
    }
}

/// Rows of r bytes are padded, so that the kernel sees whole vectors.
fn stride(r: usize) -> usize {
    r.next_multiple_of(32)
}

/// As many rows as points show all that more rows would. The sample gets there by doubling, in
/// steps that end at the most that it can need.
fn rows_for(points: usize, shape: &Shape) -> usize {
    let most = shape.depth.min(shape.parity_positions + shape.most_corrupt());
    let halves = std::iter::successors(Some(most), |rows| Some(rows.div_ceil(2)));
    halves.take_while(|&rows| rows >= points.max(FEWEST_ROWS)).last().unwrap_or(most)
}
