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
        self.sequence.try_extend(job.space.empty_slots().map(|slot| job.space.locator(slot)))?;
        basis.rebuild(job.ring, &self.sequence)?;
        self.erasures.assign(basis.annihilator())
    }

    /// Filters the erasures out of the syndromes of some interleaved rows: T_0 of each, then T_1, and
    /// so on. That leaves r − μ of each, in the same order.
    pub fn remove_erasures(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        filtered: &mut Vec<[u8; N]>,
    ) -> Result {
        let filter = Filter { ring: job.ring, side: Side::Locators, annihilator: &self.erasures };
        let width = syndromes.len() / job.shape().parity_packets.max(1);
        filter_rows(filter, (syndromes, width), filtered, [&mut self.sequence, &mut self.scratch])
    }

    /// The syndromes are without the erasures. `known` has taken in the extra rows on the same
    /// interleaved rows, and `extra_row` gives them again.
    pub fn locate<Row: Iterator<Item = [u8; N]>>(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        (known, extra_row): (&mut Koetter<Kummer<N>>, impl Fn(usize) -> Row),
        locations: &mut Locations<N>,
    ) -> Result<Finding> {
        let (ring, erasures, width) = (job.ring, job.space.erasures(), known.degrees().len());
        let finding = self.solve(job, syndromes, known)?;
        if finding != Finding::Located {
            return Ok(finding);
        }

        // With the errors filtered out too, the syndromes hold the extra rows alone.
        let errors = self.solver.solution();
        locations.extra.clear();
        if known.count() > 0 {
            let needed = &syndromes[..(errors.len() - 1 + known.highest_degree()) * width];
            let filter = Filter { ring, side: Side::Locators, annihilator: errors };
            filter_rows(
                filter,
                (needed, width),
                &mut self.filtered,
                [&mut self.sequence, &mut self.scratch],
            )?;
            known.filter(ring, &mut self.filtered, &mut locations.extra)?;
            known.solve(ring, &mut locations.extra, extra_row)?;
        }

        // Removing the erasures conjugated the errors' locators, and so their annihilator.
        self.sequence.assign(errors)?;
        ring.conjugate(&mut self.sequence, erasures as i64);
        self.annihilator.clear();
        ring.add_product(&mut self.annihilator, &self.sequence, &self.erasures, &mut self.scratch)?;

        // The filters have applied θ^(−degree)·annihilator to their locators: a polynomial in θ⁻¹.
        self.sequence.assign(&self.annihilator)?;
        self.sequence.reverse();
        ring.conjugate(&mut self.sequence, 1 - self.annihilator.len() as i64);
        Ok(if locations.find(job, &self.sequence)? { Finding::Located } else { Finding::Unclear })
    }

    /// Solves the shift-register problem. `Located` here means that only its roots can still fail.
    fn solve(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        known: &mut Koetter<Kummer<N>>,
    ) -> Result<Finding> {
        let (ring, spare, width) = (job.ring, job.space.spare(), known.degrees().len());
        if known.highest_degree() > spare {
            return Ok(Finding::Unclear);
        }
        self.filtered.assign(syndromes)?;
        known.filter(ring, &mut self.filtered, &mut self.scratch)?;
        self.solver.clear();
        for (row, degree) in known.degrees().iter().enumerate() {
            self.sequence.clear();
            self.sequence.try_extend(column(&self.filtered, row, width).take(spare - degree))?;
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
            && (!unconfirmed || may_have_all_roots(ring.field, self.solver.solution()));
        Ok(if plausible { Finding::Located } else { Finding::Unclear })
    }
}

/// Applies a filter to each of `width` sequences that lie side by side.
fn filter_rows<const N: usize>(
    filter: Filter<Kummer<N>>,
    (syndromes, width): (&[[u8; N]], usize),
    filtered: &mut Vec<[u8; N]>,
    [sequence, scratch]: [&mut Vec<[u8; N]>; 2],
) -> Result {
    filtered.refill(syndromes.len() - (filter.annihilator.len() - 1) * width, [0; N])?;
    for row in 0..width.min(filtered.len()) {
        sequence.clear();
        sequence.try_extend(column(syndromes, row, width))?;
        filter.apply(sequence, scratch)?;
        let places = filtered[row..].iter_mut().step_by(width);
        places.zip(sequence.iter()).for_each(|(place, syndrome)| *place = *syndrome);
    }
    Ok(())
}

fn column<E: Copy>(matrix: &[E], index: usize, width: usize) -> impl Iterator<Item = E> {
    matrix[index..].iter().step_by(width).copied()
}
