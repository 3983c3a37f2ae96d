//! Locates the errors of a word from its syndromes, all at once. The cost follows the damage.
//!
//! There are μ erasures (location known), δ extra rows (value known) and ε errors of which nothing
//! is known. With the first two filtered out of the syndromes, ε and the annihilator of the errors'
//! locators are the solution of the paper's shift-register problem.
//!
//! The extra rows are filtered out jointly. The rows Q with Σ_i Q_i(z_i) = 0 for every extra row z
//! turn the interleaved rows into new ones without those errors. A reduced basis of them has degrees
//! that sum to δ, so each extra row costs one syndrome in all, not one in every interleaved row.

use super::Job;
use super::locations::Locations;
use crate::codes::syndromes::{Filter, Side};
use crate::error::Result;
use crate::field::Kummer;
use crate::memory::{Grow, with_room};
use crate::packet::format::Shape;
use crate::reduce::{DemandDriven, Koetter};
use crate::skew::{NewtonBasis, Poly};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    /// The locations explain these interleaved rows, and nothing else as small does.
    Located,
    /// No locations explain these rows, so none explain the whole word.
    TooMuchDamage,
    /// More rows might tell.
    Unclear,
}

pub struct KeyEquation<const N: usize> {
    /// The annihilator of the erasures' locators.
    erasures: Vec<[u8; N]>,
    solver: DemandDriven<Kummer<N>>,
    /// The annihilator of the locators of erasures and errors.
    annihilator: Poly<Kummer<N>>,
    filtered: Vec<[u8; N]>,
    sequence: Vec<[u8; N]>,
    scratch: Vec<[u8; N]>,
}

impl<const N: usize> KeyEquation<N> {
    /// With room for so many interleaved rows.
    pub fn new(shape: Shape, rows: usize) -> Result<Self> {
        let r = shape.parity_packets;
        let mut annihilator = Poly::zero();
        annihilator.make_room(r + 1)?;
        Ok(Self {
            erasures: with_room(r + 1)?,
            solver: DemandDriven::with_room(rows, r)?,
            annihilator,
            filtered: with_room(r * rows)?,
            sequence: with_room(r + 1)?,
            scratch: with_room(shape.everyday_corrupt().max(r + 1))?,
        })
    }

    /// Takes in the erasures, which all interleaved rows share.
    pub fn prepare(&mut self, job: Job<N>, basis: &mut NewtonBasis<Kummer<N>>) -> Result {
        self.sequence.clear();
        self.sequence.try_extend(job.space.empty_slots().map(|slot| job.space.location(slot)))?;
        basis.rebuild(job.ring, &self.sequence)?;
        self.erasures.assign(basis.annihilator())
    }

    /// `syndromes` is T_0 of each of some interleaved rows, then T_1, and so on. `known` has taken in
    /// the extra rows on the same rows, and `extra_row` gives them again.
    pub fn locate<Row: Iterator<Item = [u8; N]>>(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        (known, extra_row): (&mut Koetter<Kummer<N>>, impl Fn(usize) -> Row),
        locations: &mut Locations<N>,
    ) -> Result<Finding> {
        let (ring, erasures, width) = (job.ring, job.space.erasures(), known.degrees().len());
        let used = known.degrees().iter().copied().max().unwrap_or(0);
        if used > job.space.spare() {
            return Ok(Finding::Unclear);
        }
        let errors = self.solve(job, syndromes, known)?;
        // The syndromes per interleaved row that are left to confirm the solution with.
        let left = job.space.spare().saturating_sub(errors);
        if left == 0 {
            return Ok(Finding::TooMuchDamage);
        }
        if !self.solver.is_unique() || used > left {
            return Ok(Finding::Unclear);
        }

        // Removing the erasures conjugated the errors' locators, and so their annihilator.
        self.sequence.assign(self.solver.solution())?;
        ring.conjugate(&mut self.sequence, erasures as i64);
        self.annihilator.clear();
        ring.add_product(&mut self.annihilator, &self.sequence, &self.erasures, &mut self.scratch)?;

        // With erasures and errors filtered out, the syndromes hold the extra rows alone.
        let degree = erasures + errors;
        let filter = Filter { ring, side: Side::Locators, annihilator: &self.annihilator };
        self.filtered.refill(used * width, [0; N])?;
        for row in (0..width).filter(|_| used > 0) {
            self.sequence.clear();
            self.sequence.try_extend(column(syndromes, row, width).take(degree + used))?;
            filter.apply(&mut self.sequence, &mut self.scratch)?;
            let places = self.filtered[row..].iter_mut().step_by(width);
            places.zip(&self.sequence).for_each(|(place, syndrome)| *place = *syndrome);
        }
        known.filter(ring, &mut self.filtered, &mut locations.extra)?;
        known.solve(ring, &mut locations.extra, extra_row)?;

        // The filter has applied θ^(−degree)·annihilator to their locators: a polynomial in θ⁻¹.
        self.sequence.assign(&self.annihilator)?;
        self.sequence.reverse();
        ring.conjugate(&mut self.sequence, -(degree as i64));
        Ok(if locations.find(job, &self.sequence)? { Finding::Located } else { Finding::Unclear })
    }

    /// Gives ε.
    fn solve(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        known: &mut Koetter<Kummer<N>>,
    ) -> Result<usize> {
        let (ring, r, width) = (job.ring, job.shape().parity_packets, known.degrees().len());
        self.filtered.assign(syndromes)?;
        known.filter(ring, &mut self.filtered, &mut self.scratch)?;
        self.solver.clear();
        let erasures = Filter { ring, side: Side::Locators, annihilator: &self.erasures };
        for (row, degree) in known.degrees().iter().enumerate() {
            self.sequence.clear();
            self.sequence.try_extend(column(&self.filtered, row, width).take(r - degree))?;
            erasures.apply(&mut self.sequence, &mut self.scratch)?;
            Side::Locators.push(&mut self.solver, ring, &self.sequence)?;
        }
        Ok(self.solver.solve(ring, 0)?.len() - 1)
    }
}

fn column<E: Copy>(matrix: &[E], index: usize, width: usize) -> impl Iterator<Item = E> {
    matrix[index..].iter().step_by(width).copied()
}
