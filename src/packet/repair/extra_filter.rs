//! Takes errors of known value out of the syndromes, using all interleaved rows jointly.
//!
//! An extra row z is a vector with one element per interleaved row. The maps v ↦ Σ_i C_i(v_i), for
//! skew polynomials C_i, that send every extra row to zero form a module of full rank. Applied to
//! the received word, a map of degree u gives a new interleaved row without those errors, with the
//! same other locators, and with u syndromes fewer. A reduced basis has degrees that sum to the
//! number of extra rows, so each of those costs one syndrome in all, not one in every row.
//!
//! The basis is never written out. It is kept as the steps that build it, one per extra row, as in
//! Kötter's interpolation: take the map of least degree that does not vanish on z, cancel z from
//! the other maps with it, and multiply it by x − 1 once it is scaled to give 1 on z.
//! With w interleaved rows, the d-th extra row costs O(d·w) operations and w elements of memory.

use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, with_room};
use crate::skew::Ring;

#[derive(Clone, Copy)]
struct Step<E> {
    pivot: usize,
    /// The pivot's degree before the step.
    degree: usize,
    /// The inverse of the pivot's discrepancy.
    inverse: E,
}

pub struct ExtraFilter<F: Field> {
    steps: Vec<Step<F::Element>>,
    /// For each step, what the maps before it gave on its extra row.
    discrepancies: Vec<F::Element>,
    degrees: Vec<usize>,
}

impl<F: Field> ExtraFilter<F> {
    /// With room for so many extra rows and interleaved rows. It grows past that when it must.
    pub fn new(extra: usize, width: usize) -> Result<Self> {
        let (steps, degrees) = (with_room(extra)?, with_room(width)?);
        Ok(Self { steps, discrepancies: with_room(extra * width)?, degrees })
    }

    /// Starts again with no extra rows, and `width` interleaved ones.
    pub fn reset(&mut self, width: usize) -> Result {
        self.steps.clear();
        self.discrepancies.clear();
        self.degrees.refill(width, 0)
    }

    /// The number of extra rows taken in.
    pub fn count(&self) -> usize {
        self.steps.len()
    }

    /// How many syndromes each new interleaved row is short.
    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    pub fn highest_degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0)
    }

    /// Takes in the next extra row, which it overwrites. Refuses, and stays as it was, if the row
    /// depends on the earlier ones or would take some degree past `limit`.
    pub fn push(&mut self, ring: Ring<F>, row: &mut [F::Element], limit: usize) -> Result<bool> {
        for step in 0..self.count() {
            self.step_value(ring, step, row);
        }
        let candidates = (0..row.len()).filter(|&index| row[index] != F::ZERO);
        let pivot = candidates.min_by_key(|&index| self.degrees[index]);
        let Some(pivot) = pivot.filter(|&pivot| self.degrees[pivot] < limit) else {
            return Ok(false);
        };
        self.steps.try_reserve(1)?;
        if self.discrepancies.spare_capacity_mut().len() < row.len() {
            self.discrepancies.make_room((self.count() + 16) * row.len())?;
        }
        self.discrepancies.extend_from_slice(row);
        let (degree, inverse) = (self.degrees[pivot], ring.field.invert(row[pivot]));
        self.steps.push(Step { pivot, degree, inverse });
        self.degrees[pivot] += 1;
        Ok(true)
    }

    /// Applies one step to a vector of error values. Gives how much of the step's row was in it.
    pub fn step_value(&self, ring: Ring<F>, step: usize, values: &mut [F::Element]) -> F::Element {
        let Step { pivot, inverse, .. } = self.steps[step];
        if values[pivot] == F::ZERO {
            return F::ZERO;
        }
        let share = ring.field.mul(inverse, values[pivot]);
        self.replace(ring, step, values, [share, share]);
        share
    }

    /// Applies one step to syndromes, laid out as T_0 of every interleaved row, then T_1, and so
    /// on. Gives how much of the step's row was in T_0.
    pub fn step_syndromes(
        &self,
        ring: Ring<F>,
        step: usize,
        syndromes: &mut [F::Element],
        shares: &mut Vec<F::Element>,
    ) -> Result<F::Element> {
        let (Step { pivot, degree, inverse }, width) = (self.steps[step], self.degrees.len());
        let valid = syndromes.len() / width - degree;
        shares.clear();
        shares.make_room(valid + 1)?;
        shares.extend(syndromes[pivot..].iter().step_by(width).take(valid));
        ring.field.scale(shares, inverse);
        // This makes nonsense of the pivot's last syndrome, which the step uses up.
        shares.push(F::ZERO);
        for (vector, pair) in syndromes.chunks_exact_mut(width).zip(shares.windows(2)) {
            self.replace(ring, step, vector, [pair[0], pair[1]]);
        }
        Ok(shares[0])
    }

    /// Takes the step's share out of the other maps, and multiplies the pivot by x − 1. In a sequence
    /// of syndromes, x brings in the share of the next one.
    fn replace(
        &self,
        ring: Ring<F>,
        step: usize,
        vector: &mut [F::Element],
        [share, next]: [F::Element; 2],
    ) {
        let (field, width) = (ring.field, vector.len());
        if width > 1 {
            field.add_scaled(vector, field.neg(share), &self.discrepancies[step * width..]);
        }
        vector[self.steps[step].pivot] = field.sub(ring.theta(next, 1), share);
    }
}
