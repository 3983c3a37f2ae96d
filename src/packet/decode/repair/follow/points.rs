//! The guess, and a point (x, d) for each packet outside its base.

use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, copy_bytes, filled, with_room};
use crate::packet::decode::repair::job::Job;
use crate::packet::decode::repair::locations::transpose;
use crate::packet::decode::repair::sample::Sample;
use crate::packet::decode::repair::word::Word;
use crate::packet::format::Shape;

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
    pub xs: Vec<[u8; N]>,
    residuals: Vec<u8>,
    list: Vec<Point>,
    scratch: Vec<[u8; N]>,
}

impl<const N: usize> Points<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, r, width) = (shape.positions(), shape.parity_positions, shape.width());
        Ok(Self {
            guess: filled(n * width, 0)?,
            unseen: filled(n * stride(r), 0)?,
            leading: with_room(r)?,
            annihilator: with_room(r + 1)?,
            later: with_room(r)?,
            xs: with_room(r)?,
            residuals: filled(r * width, 0)?,
            list: with_room(r + shape.most_corrupt())?,
            scratch: filled(2 * r, [0; N])?,
        })
    }

    /// Takes the word as the guess, and has no points.
    pub fn start(&mut self, job: Job<N>, word: &mut Word<N>) -> Result {
        let unseen = &mut self.scratch[..job.shape().parity_positions];
        word.complete(job.codec());
        std::mem::swap(&mut self.guess, &mut word.payloads);
        let slots = job.space.outside_base();
        unseen.iter_mut().zip(slots).for_each(|(to, slot)| *to = job.space.locator(slot));
        transpose(job.codec(), unseen, &mut self.unseen);
        self.later.clear();
        self.xs.clear();
        self.list.clear();
        word.lagrange.rebuild(job.ring.inverse(), unseen)?;
        word.lagrange.write_monic(job.ring.field, &mut self.annihilator, &mut self.leading)
    }

    pub fn catch_up(&mut self, job: Job<N>, sample: &mut Sample) -> Result {
        let space = job.space;
        for &slot in &space.arrivals[job.shape().data_positions + self.later.len()..] {
            self.take_slot(job, slot, sample)?;
        }
        for index in self.list.len() - self.later.len()..space.extra.count() {
            self.list.try_push(Point::Extra(index))?;
            sample.note(space.extra.rows().row(index));
        }
        Ok(())
    }

    pub fn take_slot(&mut self, job: Job<N>, slot: usize, sample: &mut Sample) -> Result {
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
        let leading = Rows::arrays(&self.leading);
        bytes.mul_into(RowsMut::single(&mut x), Rows::single(&view[..r]), leading);
        self.xs.try_push(x)?;
        self.later.try_push(slot)?;
        self.list.try_push(Point::Later(index))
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
            Point::Extra(index) => ([0; N], job.space.extra.rows().row(index)),
        }
    }

    /// Keeps the elements of the extra rows, given an element for each point.
    pub fn keep_those_of_extra_rows(&self, elements: &mut Vec<[u8; N]>) {
        let mut kinds = self.list.iter();
        elements.retain(|_| matches!(kinds.next(), Some(Point::Extra(_))));
    }

    /// A point's x, and its d in the rows of the sample.
    pub fn sampled<'a>(
        &'a self,
        job: Job<'a, N>,
        sample: &'a Sample,
        index: usize,
    ) -> impl Iterator<Item = [u8; N]> {
        let (x, residual) = self.get(job, index);
        [x].into_iter().chain(sample.of(job, residual))
    }

    /// Writes the lowest coefficients of the polynomial in θ⁻¹ that takes, at each unseen location, what
    /// the later slots say there, with these weights w. For the annihilator A of the unseen locations, the polynomial is
    /// Σ_e S_e·θ^(−e)·A with S_e = Σ w·θ^(−e−1)(x).
    pub fn write_check(&mut self, job: Job<N>, weights: &[[u8; N]], check: &mut [[u8; N]]) {
        let ring = job.ring.inverse();
        let (series, terms) = self.scratch[..2 * check.len()].split_at_mut(check.len());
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

    /// Writes the word of the received space, but for a part at the erasures. That word differs from the guess
    /// only by the residuals.
    pub fn write_word(&mut self, job: Job<N>, word: &mut Word<N>) {
        copy_bytes(word.whole(), &self.guess);
        let locators = &mut self.scratch[..self.later.len()];
        locators.iter_mut().zip(&self.later).for_each(|(to, &slot)| *to = job.space.locator(slot));
        let residuals = Rows::packed(&self.residuals, self.later.len(), job.shape().width());
        word.add(job.codec(), residuals, locators);
    }
}

/// Rows of r bytes are padded, so that the kernel sees whole vectors.
fn stride(r: usize) -> usize {
    r.next_multiple_of(32)
}
