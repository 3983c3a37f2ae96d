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

use std::mem::swap;

use super::correct::add_values;
use super::locations::{may_have_all_roots, transpose};
use super::{Job, Sample, Tools};
use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, carve, filled, with_room};
use crate::packet::format::Shape;
use crate::skew::Lagrange;

/// The least sample. Starting again with a wider one costs more than a few rows do.
const FEWEST_ROWS: usize = 4;

pub enum Progress {
    /// The word is a codeword, after so many errors were removed.
    Corrected(usize),
    NotYet,
    /// Some interleaved row has more independent errors than the code has checks.
    Never,
}

#[derive(Clone, Copy)]
enum Point {
    /// By its index among the later slots.
    Later(usize),
    Extra(usize),
}

pub struct Follower<const N: usize> {
    pub guess: Vec<u8>,
    /// The r locations on which the base packets say nothing, as a matrix of n rows, and their
    /// Lagrange polynomials.
    unseen: Vec<u8>,
    lagrange: Lagrange<Kummer<N>>,
    /// The slots outside the base, and the x and the residual of each.
    later: Vec<usize>,
    xs: Vec<[u8; N]>,
    residuals: Vec<u8>,
    points: Vec<Point>,
}

impl<const N: usize> Follower<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, r, width) = (shape.positions(), shape.parity_positions, shape.width());
        Ok(Self {
            guess: filled(n * width, 0)?,
            unseen: filled(n * stride(r), 0)?,
            lagrange: Lagrange::with_room(r)?,
            later: with_room(r)?,
            xs: with_room(r)?,
            residuals: filled(r * width, 0)?,
            points: with_room(r + shape.most_corrupt())?,
        })
    }

    /// Takes `word`, the codeword through the base, as the guess. The corrector's Lagrange polynomials
    /// are those that made it, or none.
    pub fn start(&mut self, job: Job<N>, word: &mut Vec<u8>, tools: &mut Tools<N>) -> Result {
        tools.locations.of_slots(job, job.outside_base())?;
        let (unseen, corrector) = (&tools.locations.unknown, &mut tools.corrector);
        swap(&mut self.guess, word);
        transpose(job.codec(), unseen, &mut self.unseen, stride(unseen.len()));
        if corrector.lagrange.leading().is_empty() {
            self.lagrange.rebuild(job.ring.inverse(), unseen, &mut corrector.basis)?;
        } else {
            swap(&mut self.lagrange, &mut corrector.lagrange);
        }
        self.later.clear();
        self.xs.clear();
        self.points.clear();
        tools.sample.clear();
        tools.basis.reset([1])?;
        job.spare_slots().try_for_each(|slot| self.take_slot(job, slot, tools))
    }

    /// Takes in what has arrived since the last call.
    pub fn catch_up(&mut self, job: Job<N>, tools: &mut Tools<N>) -> Result {
        let space = job.space;
        for &slot in &space.arrivals()[job.shape().data_positions + self.later.len()..] {
            self.take_slot(job, slot, tools)?;
        }
        for index in self.points.len() - self.later.len()..space.extra().count() {
            self.points.try_push(Point::Extra(index))?;
            tools.sample.note(space.extra().rows().row(index));
        }
        Ok(())
    }

    /// Corrects the word, if it now can.
    pub fn attempt(&self, job: Job<N>, word: &mut [u8], tools: &mut Tools<N>) -> Result<Progress> {
        let (space, r) = (job.space, job.shape().parity_positions);
        tools.sample.grow_to(rows_for(self.points.len(), job.shape()));

        loop {
            self.reduce(job, tools)?;
            let (&highest, others) = tools.basis.degrees().split_first().expect("x");
            let others = others.iter().copied().max().unwrap_or(0);
            if highest.min(others) > r {
                return Ok(Progress::Never);
            }
            let clean = highest - 1;
            if others > clean || !(1..=r).contains(&clean) || !self.locate(job, clean, tools)? {
                return Ok(Progress::NotYet);
            }
            self.write_word(job, word, &mut tools.scratch);
            if tools.correct(job, word, true)? {
                return Ok(Progress::Corrected(space.spare() - clean));
            }
            if !tools.sample.take_failed(&tools.corrector.syndromes, self.points.len()) {
                return Ok(Progress::NotYet);
            }
        }
    }

    fn take_slot(&mut self, job: Job<N>, slot: usize, tools: &mut Tools<N>) -> Result {
        let (index, width, r) =
            (self.later.len(), job.shape().width(), job.shape().parity_positions);
        let residual = &mut self.residuals[index * width..][..width];
        job.space.write_residual(slot, &self.guess, residual);
        tools.sample.note(residual);

        // The word of degree k has only its last syndrome, so its error at the unseen locations is the
        // Lagrange polynomials' leading coefficients.
        let (bytes, coefficients) = (job.codec().bytes(), job.space.coefficients(slot));
        let (mut x, view) = ([0; N], &mut tools.scratch[..stride(r)]);
        let unseen = Rows::packed(&self.unseen, coefficients.len(), stride(r));
        bytes.mul_into(RowsMut::single(view), Rows::single(coefficients), unseen);
        let leading = Rows::arrays(self.lagrange.leading());
        bytes.mul_into(RowsMut::single(&mut x), Rows::single(&view[..r]), leading);
        self.xs.try_push(x)?;
        self.later.try_push(slot)?;
        self.points.try_push(Point::Later(index))
    }

    /// Of the later slots.
    pub fn xs(&self) -> &[[u8; N]] {
        &self.xs
    }

    pub fn residual(&self, job: Job<N>, index: usize) -> &[u8] {
        &self.residuals[index * job.shape().width()..][..job.shape().width()]
    }

    pub fn points(&self) -> usize {
        self.points.len()
    }

    /// A point's x, and its d in every row.
    pub fn point<'a>(&'a self, job: Job<'a, N>, index: usize) -> ([u8; N], &'a [u8]) {
        match self.points[index] {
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
        let (x, residual) = self.point(job, index);
        [x].into_iter().chain(sample.elements(job.codec().planes(), residual))
    }

    /// Brings the basis up to date with the points, from the start if the sample has grown.
    fn reduce(&self, job: Job<N>, Tools { sample, basis, .. }: &mut Tools<N>) -> Result {
        loop {
            if basis.degrees().len() != 1 + sample.len() {
                basis.reset((0..=sample.len()).map(|position| usize::from(position == 0)))?;
            }
            if basis.count() == self.points.len() {
                return Ok(());
            }
            if !basis.push(job.ring, self.sampled(job, sample, basis.count()))? {
                // The sample does not tell an extra row from the earlier ones. Their pivots do.
                sample.take_bytes(job.space.extra().pivots());
            }
        }
    }

    /// Says whether the check for so many spare clean dimensions has the roots that it should.
    fn locate(&self, job: Job<N>, clean: usize, tools: &mut Tools<N>) -> Result<bool> {
        let Tools { sample, basis, locations, scratch, .. } = tools;
        let (degree, mut scratch) = (job.shape().parity_positions - clean, &mut scratch[..]);
        let (check, elements) = (carve(&mut scratch, degree + 1), scratch.as_chunks_mut().0);

        let (weights, last) = (&mut locations.extra, basis.last_raised(0).expect("x has risen"));
        weights.refill(self.points.len(), [0; N])?;
        weights[last] = job.ring.field.one();
        basis.solve(job.ring, (&mut weights[..=last], elements), |index| {
            self.sampled(job, sample, index)
        });
        let of_later =
            weights.iter().zip(&self.points).filter_map(|(weight, point)| match *point {
                Point::Later(index) => Some((*weight, self.xs[index])),
                Point::Extra(_) => None,
            });

        // If every other row is just one lower, any points at all would have given a check.
        if degree > 0 && basis.degrees()[1..].iter().all(|&other| other == clean) {
            self.write_check(job, of_later.clone(), &mut check[..1], elements);
            if !may_have_all_roots(job.ring.field, check[0]) {
                return Ok(false);
            }
        }
        self.write_check(job, of_later, &mut check[..degree], elements);
        check[degree] = job.ring.field.one();
        let mut kinds = self.points.iter();
        weights.retain(|_| matches!(kinds.next(), Some(Point::Extra(_))));
        locations.find(job, check, scratch)
    }

    /// Writes the lowest coefficients of the polynomial in θ⁻¹ that takes, at each unseen location, what
    /// the later slots say there, with these weights w. For the annihilator A of those locations, it is
    /// Σ_e S_e·θ^(−e)·A with S_e = Σ w·θ^(−e−1)(x).
    fn write_check(
        &self,
        job: Job<N>,
        weights_and_xs: impl Iterator<Item = ([u8; N], [u8; N])>,
        check: &mut [[u8; N]],
        scratch: &mut [[u8; N]],
    ) {
        let ring = job.ring.inverse();
        let (series, terms) = scratch[..2 * check.len()].split_at_mut(check.len());
        series.fill([0; N]);
        for (weight, x) in weights_and_xs {
            ring.add_conjugates(series, (weight, ring.theta(x, 1)), terms);
        }
        terms.copy_from_slice(&self.lagrange.annihilator()[..check.len()]);
        ring.conjugate(terms, 1);
        check.fill([0; N]);
        ring.add_low_product(check, series, terms);
    }

    /// Writes the word of the received space, but for a part at the erasures. It differs from the guess
    /// only by the residuals.
    pub fn write_word(&self, job: Job<N>, word: &mut [u8], mut scratch: &mut [u8]) {
        word.copy_from_slice(&self.guess);
        let locators = carve::<N>(&mut scratch, self.later.len());
        locators.iter_mut().zip(&self.later).for_each(|(to, &slot)| *to = job.space.locator(slot));
        let residuals = Rows::packed(&self.residuals, self.later.len(), job.shape().width());
        add_values(job.codec(), word, (residuals, locators), scratch);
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
