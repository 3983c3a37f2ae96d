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
use super::locations::{Locations, may_have_all_roots};
use crate::codes::syndromes::{Filter, Side};
use crate::error::Result;
use crate::field::Kummer;
use crate::memory::{Grow, with_room};
use crate::packet::format::Shape;
use crate::reduce::{DemandDriven, Koetter};
use crate::skew::NewtonBasis;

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
    /// What a filter works on, and its taps.
    sequence: Vec<[u8; N]>,
    taps: Vec<[u8; N]>,
}

impl<const N: usize> KeyEquation<N> {
    /// With room for so many interleaved rows.
    pub fn new(shape: Shape, rows: usize) -> Result<Self> {
        let list = || with_room(shape.parity_positions + 1);
        let solver = DemandDriven::default();
        let mut this = Self { erasures: list()?, solver, sequence: list()?, taps: list()? };
        this.make_room(shape, rows)?;
        Ok(this)
    }

    pub fn make_room(&mut self, shape: Shape, rows: usize) -> Result {
        self.solver.make_room(rows, shape.parity_positions)
    }

    /// Forgets the erasures, for a new generation.
    pub fn reset(&mut self) {
        self.erasures.clear();
    }

    /// Takes in the erasures, which all interleaved rows share. They change only when their number does.
    pub fn prepare(&mut self, job: Job<N>, basis: &mut NewtonBasis<Kummer<N>>) -> Result {
        if self.erasures.len() == job.space.erasures() + 1 {
            return Ok(());
        }
        self.sequence.clear();
        self.sequence.try_extend(job.space.empty_slots().map(|slot| job.space.locator(slot)))?;
        basis.rebuild(job.ring, &self.sequence)?;
        self.erasures.assign(basis.annihilator())
    }

    /// Filters the erasures out of the syndromes of some interleaved rows. That leaves r − μ of each:
    /// T_0 of all the rows, then T_1, and so on.
    pub fn remove_erasures(
        &mut self,
        job: Job<N>,
        (payloads, rows): (&[u8], &[u16]),
        filtered: &mut [[u8; N]],
    ) -> Result {
        let filter = Filter { ring: job.ring, side: Side::Locators, annihilator: &self.erasures };
        let planes = job.codec().planes();
        for (index, &row) in rows.iter().enumerate() {
            let payloads = payloads.chunks_exact(planes.width());
            self.sequence.clear();
            self.sequence
                .try_extend(payloads.map(|payload| planes.element(payload, row.into())))?;
            filter.apply(&mut self.sequence, &mut self.taps)?;
            write_column(filtered, (index, rows.len()), &self.sequence);
        }
        Ok(())
    }

    /// The syndromes are without the erasures. `known` has taken in the extra rows on the same
    /// interleaved rows, and `extra_row` gives them again.
    pub fn locate<Row: Iterator<Item = [u8; N]>>(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        (known, extra_row): (&mut Koetter<N>, impl Fn(usize) -> Row),
        (locations, scratch): (&mut Locations<N>, &mut [u8]),
    ) -> Result<Finding> {
        let (ring, width, elements) = (job.ring, known.degrees().len(), scratch.as_chunks_mut().0);
        if known.highest_degree() > job.space.spare() {
            return Ok(Finding::Unclear);
        }
        let filtered = &mut elements[..syndromes.len()];
        filtered.copy_from_slice(syndromes);
        known.filter(ring, filtered, &mut locations.extra)?;
        let finding = self.solve(job, filtered, known)?;
        if finding != Finding::Located {
            return Ok(finding);
        }

        // With the errors filtered out instead, the syndromes hold the extra rows alone.
        let errors = self.solver.solution();
        if known.count() > 0 && errors.len() > 1 {
            let filter = Filter { ring, side: Side::Locators, annihilator: errors };
            let needed = &syndromes[..(errors.len() - 1 + known.highest_degree()) * width];
            let filtered = &mut elements[..known.highest_degree() * width];
            for row in 0..width {
                self.sequence.clear();
                self.sequence.try_extend(column(needed, row, width))?;
                filter.apply(&mut self.sequence, &mut self.taps)?;
                write_column(filtered, (row, width), &self.sequence);
            }
            known.filter(ring, filtered, &mut locations.extra)?;
        }
        known.solve(ring, (&mut locations.extra, elements), extra_row);
        self.write_check(job, elements)?;
        let found = locations.find(job, &self.sequence, scratch)?;
        Ok(if found { Finding::Located } else { Finding::Unclear })
    }

    /// Makes the sequence the polynomial in θ⁻¹ whose roots are the locators of erasures and errors.
    fn write_check(&mut self, job: Job<N>, scratch: &mut [[u8; N]]) -> Result {
        // Removing the erasures conjugated the errors' locators, and so their annihilator.
        let (ring, errors) = (job.ring, &mut scratch[..self.solver.solution().len()]);
        errors.copy_from_slice(self.solver.solution());
        ring.conjugate(errors, job.space.erasures() as i64);
        let degree = errors.len() - 1 + job.space.erasures();
        self.sequence.refill(degree + 1, [0; N])?;
        self.taps.assign(&self.erasures)?;
        ring.add_low_product(&mut self.sequence, errors, &mut self.taps);

        // The filters have applied θ^(−degree) times that product to their locators.
        self.sequence.reverse();
        ring.conjugate(&mut self.sequence, -(degree as i64));
        Ok(())
    }

    /// Solves the shift-register problem, for syndromes without the extra rows. `Located` here means that
    /// only its roots can still fail.
    fn solve(&mut self, job: Job<N>, syndromes: &[[u8; N]], known: &Koetter<N>) -> Result<Finding> {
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
            return Ok(Finding::TooMuchDamage);
        }
        // With as many unknowns as equations, any syndromes at all have a solution.
        let unconfirmed = errors + known.count() == left * width;
        let plausible = self.solver.is_unique()
            && known.highest_degree() <= left
            && (!unconfirmed || may_have_all_roots(ring.field, self.solver.solution()[0]));
        Ok(if plausible { Finding::Located } else { Finding::Unclear })
    }
}

fn write_column<E: Copy>(matrix: &mut [E], (index, width): (usize, usize), column: &[E]) {
    let places = matrix.iter_mut().skip(index).step_by(width);
    places.zip(column).for_each(|(place, entry)| *place = *entry);
}

fn column<E: Copy>(matrix: &[E], index: usize, width: usize) -> impl Iterator<Item = E> {
    matrix[index..].iter().step_by(width).copied()
}
