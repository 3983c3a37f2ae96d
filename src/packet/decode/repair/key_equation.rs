//! Locates the errors of a word from its syndromes, all at once. The cost follows the damage.
//!
//! There are μ erasures (location known), δ extra rows (value known) and ε errors of which nothing
//! is known. With the first two filtered out of the syndromes, ε and the annihilator of the errors'
//! locators are the solution of the paper's shift-register problem.
//!
//! The extra rows are filtered out jointly. The rows Q with Σ_i Q_i(z_i) = 0 for every extra row z
//! turn the interleaved rows into new ones without the extra rows. A reduced basis of the Q has degrees
//! that sum to δ, so each extra row costs one syndrome in all, not one in every interleaved row.

use super::job::Job;
use super::locations::{Located, RootFinder, may_have_all_roots};
use crate::codes::syndromes::{Filter, Side};
use crate::error::Result;
use crate::field::Kummer;
use crate::memory::{Grow, with_room};
use crate::packet::format::Shape;
use crate::reduce::{DemandDriven, Koetter};
use crate::skew::NewtonBasis;

pub enum Finding<'a, const N: usize> {
    /// This explains these interleaved rows, and nothing else as small does.
    Located(Located<'a, N>),
    /// No locations explain these rows, so none explain the whole word.
    TooMuchDamage,
    /// More rows might tell.
    Unclear,
}

pub struct KeyEquation<const N: usize> {
    /// How many erasures the annihilator is of, if it is this generation's.
    erasures: Option<usize>,
    annihilator: NewtonBasis<Kummer<N>>,
    /// The syndromes of the interleaved rows in hand, without the erasures: T_0 of all the rows, then T_1, and so on.
    pub syndromes: Vec<[u8; N]>,
    /// The reduced basis Q for the values that are known, on the same rows.
    known: Koetter<N>,
    solver: DemandDriven<Kummer<N>>,
    /// What a filter works on, and its taps.
    sequence: Vec<[u8; N]>,
    taps: Vec<[u8; N]>,
    /// The syndromes without more than the erasures, and the image of each known value's locator.
    filtered: Vec<[u8; N]>,
    images: Vec<[u8; N]>,
    pub finder: RootFinder<N>,
}

impl<const N: usize> KeyEquation<N> {
    /// With room for so many interleaved rows.
    pub fn new(shape: Shape, rows: usize) -> Result<Self> {
        let (r, values) =
            (shape.parity_positions, shape.everyday_corrupt().max(shape.parity_positions));
        let (mut solver, mut annihilator) = (DemandDriven::default(), NewtonBasis::default());
        solver.make_room(rows, r)?;
        annihilator.make_room(r)?;
        Ok(Self {
            erasures: None,
            annihilator,
            syndromes: with_room(r * rows)?,
            known: Koetter::with_room([values, rows, shape.degree], shape.kept_size() / 2)?,
            solver,
            sequence: with_room(r + 1)?,
            taps: with_room(r + 1)?,
            filtered: with_room(values.max(r * rows) + 1)?,
            images: with_room(values)?,
            finder: RootFinder::new(shape)?,
        })
    }

    /// Forgets the erasures, for a new generation.
    pub fn reset(&mut self) {
        self.erasures = None;
    }

    /// Takes some interleaved rows in hand, given a word's r syndromes. The erasures leave r − μ of each row.
    pub fn take_rows(&mut self, job: Job<N>, payloads: &[u8], rows: &[u16]) -> Result {
        // The erasures change only when their number does.
        if self.erasures.take() != Some(job.space.erasures()) {
            self.sequence.clear();
            self.sequence
                .try_extend(job.space.empty_slots().map(|slot| job.space.locator(slot)))?;
            self.annihilator.rebuild(job.ring, &self.sequence)?;
        }
        self.erasures = Some(job.space.erasures());
        self.syndromes.refill(job.space.spare() * rows.len(), [0; N])?;
        let (planes, annihilator) = (job.codec().planes(), self.annihilator.annihilator());
        let filter = Filter { ring: job.ring, side: Side::Locators, annihilator };
        for (index, &row) in rows.iter().enumerate() {
            let payloads = payloads.chunks_exact(planes.width());
            self.sequence.clear();
            self.sequence
                .try_extend(payloads.map(|payload| planes.element(payload, row.into())))?;
            filter.apply(&mut self.sequence, &mut self.taps)?;
            write_column(&mut self.syndromes, index, rows.len(), &self.sequence);
        }
        Ok(())
    }

    /// Takes in so many values of errors, each an element for each of `width` rows. If one depends on the values
    /// before it, gives its index.
    pub fn know<Value: Iterator<Item = [u8; N]>>(
        &mut self,
        job: Job<N>,
        [count, width]: [usize; 2],
        value: impl Fn(usize) -> Value,
    ) -> Result<Option<usize>> {
        self.known.reset((0..width).map(|_| 0))?;
        for index in 0..count {
            if !self.known.push(job.ring, value(index))? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// The most checks that the known values take of one row.
    pub fn checks_taken(&self) -> usize {
        self.known.highest_degree()
    }

    /// For the rows in hand, and the values that are known, which `value` gives again.
    pub fn locate<Value: Iterator<Item = [u8; N]>>(
        &mut self,
        job: Job<N>,
        value: impl Fn(usize) -> Value,
    ) -> Result<Finding<'_, N>> {
        let (ring, width, taken) = (job.ring, self.known.degrees().len(), self.checks_taken());
        if taken > job.space.spare() {
            return Ok(Finding::Unclear);
        }
        self.filtered.assign(&self.syndromes)?;
        self.known.filter(ring, &mut self.filtered, &mut self.images)?;
        if let Some(failure) = self.solve(job)? {
            return Ok(failure);
        }

        // With the errors filtered out instead, the syndromes hold the known values alone.
        let errors = self.solver.solution();
        if self.known.count() > 0 && errors.len() > 1 {
            let filter = Filter { ring, side: Side::Locators, annihilator: errors };
            let needed = &self.syndromes[..(errors.len() - 1 + taken) * width];
            let filtered = &mut self.filtered[..taken * width];
            for row in 0..width {
                self.sequence.clear();
                self.sequence.try_extend(column(needed, row, width))?;
                filter.apply(&mut self.sequence, &mut self.taps)?;
                write_column(filtered, row, width, &self.sequence);
            }
            self.known.filter(ring, filtered, &mut self.images)?;
        }
        self.filtered.grow_to(self.images.len(), [0; N])?;
        self.known.solve(ring, (&mut self.images, &mut self.filtered), value);
        self.write_check(job)?;
        let located = self.finder.find(job, &self.sequence, &self.images)?;
        Ok(located.map_or(Finding::Unclear, Finding::Located))
    }

    /// Makes the sequence the polynomial in θ⁻¹ whose roots are the locators of erasures and errors.
    fn write_check(&mut self, job: Job<N>) -> Result {
        // Removing the erasures conjugated the errors' locators, and so their annihilator.
        let (ring, errors) = (job.ring, &mut self.filtered);
        errors.assign(self.solver.solution())?;
        ring.conjugate(errors, job.space.erasures() as i64);
        let degree = errors.len() - 1 + job.space.erasures();
        self.sequence.refill(degree + 1, [0; N])?;
        self.taps.assign(self.annihilator.annihilator())?;
        ring.add_low_product(&mut self.sequence, errors, &mut self.taps);

        // The filters have applied θ^(−degree) times that product to their locators.
        self.sequence.reverse();
        ring.conjugate(&mut self.sequence, -(degree as i64));
        Ok(())
    }

    /// Solves the shift-register problem, for the syndromes without the known values. Gives why that has
    /// failed, unless only the roots of its solution can still fail.
    fn solve(&mut self, job: Job<N>) -> Result<Option<Finding<'static, N>>> {
        let (known, syndromes) = (&self.known, &self.filtered);
        let (ring, spare, width) = (job.ring, job.space.spare(), known.degrees().len());
        self.solver.clear();
        for (row, degree) in known.degrees().iter().enumerate() {
            self.sequence.clear();
            self.sequence.try_extend(column(syndromes, row, width).take(spare - degree))?;
            Side::Locators.push(&mut self.solver, ring, &self.sequence)?;
        }
        let errors = self.solver.solve(ring, 0)?.len() - 1;

        // The syndromes per interleaved row that are left to confirm the solution with.
        let left = spare.saturating_sub(errors);
        if left == 0 {
            return Ok(Some(Finding::TooMuchDamage));
        }
        // With as many unknowns as equations, any syndromes at all have a solution.
        let unconfirmed = errors + known.count() == left * width;
        let plausible = self.solver.is_unique()
            && known.highest_degree() <= left
            && (!unconfirmed || may_have_all_roots(ring.field, self.solver.solution()[0]));
        Ok((!plausible).then_some(Finding::Unclear))
    }
}

fn write_column<E: Copy>(matrix: &mut [E], index: usize, width: usize, column: &[E]) {
    let places = matrix.iter_mut().skip(index).step_by(width);
    places.zip(column).for_each(|(place, entry)| *place = *entry);
}

fn column<E: Copy>(matrix: &[E], index: usize, width: usize) -> impl Iterator<Item = E> {
    matrix[index..].iter().step_by(width).copied()
}
