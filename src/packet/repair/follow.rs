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

use super::locations::{may_have_all_roots, transpose};
use super::{Job, Sample, Tools};
use crate::error::Result;
use crate::field::{Field, Kummer, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, filled, with_room};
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
    guess: Vec<u8>,
    /// The r locations on which the base packets say nothing, and the same as a matrix of n rows.
    unseen: Vec<[u8; N]>,
    unseen_columns: Vec<u8>,
    lagrange: Lagrange<Kummer<N>>,
    /// The slots outside the base. For each, its residual, and what it says on the unseen locations.
    later: Vec<usize>,
    residuals: Vec<u8>,
    views: Vec<u8>,
    points: Vec<Point>,
    weights: Vec<[u8; N]>,
    check: Vec<[u8; N]>,
    column: Vec<[u8; N]>,
    seen_column: Vec<[u8; N]>,
}

impl<const N: usize> Follower<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, r, width) = (shape.packets(), shape.parity_packets, shape.width());
        let points = r + shape.everyday_corrupt();
        Ok(Self {
            guess: filled(n * width, 0)?,
            unseen: with_room(r)?,
            unseen_columns: filled(n * stride(r), 0)?,
            lagrange: Lagrange::with_room(r)?,
            later: with_room(r)?,
            residuals: filled(r * width, 0)?,
            views: filled(r * stride(r), 0)?,
            points: with_room(points)?,
            weights: with_room(points)?,
            check: with_room(r)?,
            column: with_room(r)?,
            seen_column: with_room(r)?,
        })
    }

    /// Takes `word`, the codeword through the base, as the guess.
    pub fn start(&mut self, job: Job<N>, word: &mut Vec<u8>, tools: &mut Tools<N>) -> Result {
        swap(&mut self.guess, word);
        self.unseen.clear();
        self.unseen.try_extend(job.outside_base().map(|slot| job.space.locator(slot)))?;
        transpose(job.codec(), &self.unseen, &mut self.unseen_columns, stride(self.unseen.len()));
        if tools.corrector.lagrange.points() == self.unseen {
            swap(&mut self.lagrange, &mut tools.corrector.lagrange);
        } else {
            self.lagrange.rebuild(job.ring.inverse(), &self.unseen, &mut tools.corrector.basis)?;
        }
        self.later.clear();
        self.points.clear();
        tools.sample.clear();
        tools.basis.reset([1])?;
        job.spare_slots().try_for_each(|slot| self.take_slot(job, slot, tools))
    }

    /// Takes in what has arrived since the last call.
    pub fn catch_up(&mut self, job: Job<N>, tools: &mut Tools<N>) -> Result {
        let space = job.space;
        for &slot in &space.arrivals()[job.shape().data_packets + self.later.len()..] {
            self.take_slot(job, slot, tools)?;
        }
        for index in self.points.len() - self.later.len()..space.extra().count() {
            self.points.try_push(Point::Extra(index))?;
            tools.sample.note(space.extra().rows().row(index));
        }
        Ok(())
    }

    /// Corrects the word, if it now can.
    pub fn attempt(
        &mut self,
        job: Job<N>,
        word: &mut [u8],
        tools: &mut Tools<N>,
    ) -> Result<Progress> {
        let (space, r) = (job.space, job.shape().parity_packets);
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
            self.write_word(job, word, tools)?;
            if tools.correct(job, word, true)? {
                return Ok(Progress::Corrected(space.spare() - clean));
            }
            if !tools.sample.take_failed(&tools.corrector.syndromes, self.points.len()) {
                return Ok(Progress::NotYet);
            }
        }
    }

    fn take_slot(&mut self, job: Job<N>, slot: usize, tools: &mut Tools<N>) -> Result {
        let (index, width, stride) =
            (self.later.len(), job.shape().width(), stride(self.unseen.len()));
        let (residual, coefficients) =
            (&mut self.residuals[index * width..][..width], job.space.coefficients(slot));
        job.space.write_residual(slot, &self.guess, residual);
        tools.sample.note(residual);
        job.codec().bytes().mul_into(
            RowsMut::single(&mut self.views[index * stride..][..stride]),
            Rows::single(coefficients),
            Rows::packed(&self.unseen_columns, coefficients.len(), stride),
        );
        self.later.try_push(slot)?;
        self.points.try_push(Point::Later(index))
    }

    /// The x of a later slot. The word of degree k has only its last syndrome, so its error at the
    /// unseen locations is the Lagrange polynomials' leading coefficients.
    pub fn x(&self, job: Job<N>, index: usize) -> [u8; N] {
        let (mut x, r) = ([0; N], self.unseen.len());
        let leading = Rows::packed(self.lagrange.leading().as_flattened(), r, N);
        let view = Rows::single(&self.views[index * stride(r)..][..r]);
        job.codec().bytes().mul_into(RowsMut::single(&mut x), view, leading);
        x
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
            Point::Later(index) => (self.x(job, index), self.residual(job, index)),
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
    fn locate(&mut self, job: Job<N>, clean: usize, tools: &mut Tools<N>) -> Result<bool> {
        let (field, r) = (job.ring.field, self.unseen.len());
        let mut weights = std::mem::take(&mut self.weights);
        weights.refill(self.points.len(), [0; N])?;
        let last = tools.basis.last_raised(0).expect("x has risen");
        weights[last] = field.one();
        tools.basis.solve(job.ring, &mut weights[..=last], |index| {
            self.sampled(job, &tools.sample, index)
        })?;

        let weighted = || self.points.iter().zip(&weights);
        let of_extra = weighted().filter(|(point, _)| matches!(point, Point::Extra(_)));
        tools.locations.extra.clear();
        tools.locations.extra.try_extend(of_extra.map(|(_, weight)| *weight))?;
        let mut kinds = self.points.iter();
        weights.retain(|_| matches!(kinds.next(), Some(Point::Later(_))));

        // If every other row is just one lower, any points at all would have given a check.
        let (degree, degrees) = (r - clean, &tools.basis.degrees()[1..]);
        let plausible = degrees.iter().any(|&other| other < clean) || {
            self.write_check(job, &weights, degree, |power| power == 0 || power == degree)?;
            may_have_all_roots(field, &self.check)
        };
        if plausible {
            self.write_check(job, &weights, degree, |_| true)?;
        }
        self.weights = weights;
        Ok(plausible
            && !is_zero(self.check.as_flattened())
            && tools.locations.find(job, &self.check)?)
    }

    /// Writes the wanted coefficients of the polynomial that takes, at each unseen location, what the
    /// later slots with these weights say there.
    fn write_check(
        &mut self,
        job: Job<N>,
        weights: &[[u8; N]],
        degree: usize,
        wanted: impl Fn(usize) -> bool,
    ) -> Result {
        let (r, count) = (self.unseen.len(), weights.len());
        self.check.clear();
        self.column.refill(r, [0; N])?;
        self.seen_column.refill(count, [0; N])?;
        for power in 0..=degree {
            self.lagrange.advance(job.ring.inverse(), power, &mut self.column);
            if wanted(power) {
                job.codec().bytes().mul_into(
                    RowsMut::packed(self.seen_column.as_flattened_mut(), count, N),
                    Rows::strided(&self.views, count, r, stride(r)),
                    Rows::packed(self.column.as_flattened(), r, N),
                );
                self.check.try_push(job.ring.field.dot(weights, &self.seen_column))?;
            }
        }
        Ok(())
    }

    /// Writes the word of the received space, but for a part at the erasures. It differs from the guess
    /// only by the residuals.
    pub fn write_word(&mut self, job: Job<N>, word: &mut [u8], tools: &mut Tools<N>) -> Result {
        word.copy_from_slice(&self.guess);
        self.column.clear();
        self.column.try_extend(self.later.iter().map(|&slot| job.space.locator(slot)))?;
        let residuals = Rows::packed(&self.residuals, self.later.len(), job.shape().width());
        tools.corrector.add(job, word, residuals, &self.column);
        Ok(())
    }
}

/// Rows of r bytes are padded, so that the kernel sees whole vectors.
fn stride(r: usize) -> usize {
    r.next_multiple_of(32)
}

/// As many rows as points show all that more rows would. The sample gets there by doubling, in
/// steps that end at the most that it can need.
fn rows_for(points: usize, shape: &Shape) -> usize {
    let most = shape.depth.min(shape.parity_packets + shape.most_corrupt());
    let halves = std::iter::successors(Some(most), |rows| Some(rows.div_ceil(2)));
    halves.take_while(|&rows| rows >= points.max(FEWEST_ROWS)).last().unwrap_or(most)
}
