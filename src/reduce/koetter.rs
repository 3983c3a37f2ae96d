//! Row reduction of an interpolation module, one point at a time, in the manner of Kötter.
//!
//! A point is a vector v of w elements, and a row Q of w skew polynomials vanishes there if
//! Σ_i Q_i(v_i) = 0. The rows that vanish at all the points so far have a basis in shifted weak
//! Popov form, whose row i leads at position i. Each new point takes one *step*: the lowest row
//! that does not vanish there, the *pivot*, cancels the values of the others by simple
//! transformations, and is then multiplied by the x − c that cancels its own. So every point raises
//! one degree by one.
//!
//! The basis is never written out. Running a vector through the steps gives all its rows' values
//! there, so the d-th point costs O(d·w) operations and w elements of memory.

use crate::error::Result;
use crate::field::Field;
use crate::memory::Grow;
use crate::skew::Ring;

#[derive(Clone, Copy)]
struct Step<E> {
    pivot: usize,
    /// The pivot's degree before the step.
    degree: usize,
    /// The inverse of the pivot's value at the step's point.
    inverse: E,
}

/// A point's *share* in a step is the value there of that step's pivot, just before the step.
pub struct Koetter<F: Field> {
    steps: Vec<Step<F::Element>>,
    /// For each step, the multiple of the pivot that it takes from each row. The pivot's is c.
    multiples: Vec<F::Element>,
    /// A triangle: each point's shares in the steps before its own, for the first `stored` points.
    /// The others' are worked out again when they are needed.
    shares: Vec<F::Element>,
    stored: usize,
    degrees: Vec<usize>,
    values: Vec<F::Element>,
    scratch: Vec<F::Element>,
}

impl<F: Field> Koetter<F> {
    /// With room for so many points of this width. It grows past that when it must, and spends
    /// up to so many bytes on making `solve` faster.
    pub fn with_room(points: usize, width: usize, bytes: usize) -> Result<Self> {
        let (multiples, shares, values, scratch) = Default::default();
        let (steps, degrees) = Default::default();
        let stored = (2 * bytes / size_of::<F::Element>()).isqrt();
        let mut basis = Self { steps, multiples, shares, stored, degrees, values, scratch };
        basis.make_room(points, width)?;
        Ok(basis)
    }

    fn make_room(&mut self, points: usize, width: usize) -> Result {
        self.multiples.make_room(points * width)?;
        self.shares.make_room(triangle(points.min(self.stored)))?;
        self.degrees.make_room(width)?;
        self.values.make_room(width)?;
        self.scratch.make_room(points)?;
        // Last, because its capacity is taken to show the room of the others.
        self.steps.make_room(points)
    }

    /// Starts again with no points, from the identity matrix with this shift.
    pub fn reset(&mut self, shift: impl IntoIterator<Item = usize>) -> Result {
        self.steps.clear();
        self.multiples.clear();
        self.shares.clear();
        self.degrees.clear();
        self.degrees.try_extend(shift)
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.steps.len()
    }

    /// The shifted degree of each row.
    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    pub fn highest_degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0)
    }

    /// Takes in the next point, and says so. Stays as it was if every row vanishes there already.
    pub fn push(&mut self, ring: Ring<F>, point: impl Iterator<Item = F::Element>) -> Result<bool> {
        let (field, count, width) = (ring.field, self.count(), self.degrees.len());
        if count == self.steps.capacity() || (count + 1) * width > self.multiples.capacity() {
            self.make_room(count + 16, width)?;
        }
        self.run_through(ring, count, point)?;
        let candidates = (0..width).filter(|&index| self.values[index] != F::ZERO);
        let Some(pivot) = candidates.min_by_key(|&index| self.degrees[index]) else {
            return Ok(false);
        };
        if count < self.stored {
            self.shares.extend_from_slice(&self.scratch);
        }
        let inverse = field.invert(self.values[pivot]);
        ring.conjugate(&mut self.values[pivot..=pivot], 1);
        self.multiples.resize((count + 1) * width, F::ZERO);
        field.add_scaled(&mut self.multiples[count * width..], inverse, &self.values);
        self.steps.push(Step { pivot, degree: self.degrees[pivot], inverse });
        self.degrees[pivot] += 1;
        Ok(true)
    }

    /// The last point at which this row was the pivot.
    pub fn last_raised(&self, row: usize) -> Option<usize> {
        self.steps.iter().rposition(|step| step.pivot == row)
    }

    /// The constant coefficient of each row's entry at this position.
    pub fn constant_coefficients(
        &mut self,
        ring: Ring<F>,
        position: usize,
    ) -> Result<&[F::Element]> {
        self.values.refill(self.degrees.len(), F::ZERO)?;
        self.values[position] = ring.field.one();
        for (step, multiples) in
            self.steps.iter().zip(self.multiples.chunks_exact(self.degrees.len()))
        {
            apply(ring, (step.pivot, multiples), &mut self.values, F::ZERO);
        }
        Ok(&self.values)
    }

    /// Turns `sums` into the weights h that give them: sums[j] = Σ_i h[i]·(point i's share in step j).
    /// `point` gives the points again, by their index.
    pub fn solve<P: Iterator<Item = F::Element>>(
        &mut self,
        ring: Ring<F>,
        sums: &mut [F::Element],
        point: impl Fn(usize) -> P,
    ) -> Result {
        for index in (0..sums.len()).rev() {
            let weight = ring.field.mul(sums[index], self.steps[index].inverse);
            sums[index] = weight;
            let shares = match self.shares.get(triangle(index)..triangle(index + 1)) {
                Some(stored) => stored,
                None => {
                    self.run_through(ring, index, point(index))?;
                    &self.scratch
                }
            };
            ring.field.add_scaled(sums, ring.field.neg(weight), shares);
        }
        Ok(())
    }

    /// Applies all the steps to a sequence of vectors T_0, T_1, …, on which x acts as
    /// (x·T)_e = θ(T_(e+1)). Each row of the result is as many terms short as its degree. Gives
    /// T_0's share in each step, which is all that a sequence too short for the last step needs.
    pub fn filter(
        &mut self,
        ring: Ring<F>,
        sequence: &mut [F::Element],
        first_shares: &mut Vec<F::Element>,
    ) -> Result {
        let width = self.degrees.len();
        first_shares.clear();
        for (step, multiples) in self.steps.iter().zip(self.multiples.chunks_exact(width)) {
            first_shares.try_push(sequence[step.pivot])?;
            for at in (0..sequence.len() - step.degree * width).step_by(width) {
                let next = sequence.get(at + width + step.pivot).copied().unwrap_or(F::ZERO);
                apply(ring, (step.pivot, multiples), &mut sequence[at..at + width], next);
            }
        }
        Ok(())
    }

    /// Leaves the point's values after so many steps in `values`, and its shares in `scratch`.
    fn run_through(
        &mut self,
        ring: Ring<F>,
        steps: usize,
        point: impl Iterator<Item = F::Element>,
    ) -> Result {
        self.values.clear();
        self.values.try_extend(point)?;
        self.scratch.clear();
        let multiples = self.multiples.chunks_exact(self.degrees.len());
        for (step, multiples) in self.steps[..steps].iter().zip(multiples) {
            let share = self.values[step.pivot];
            self.scratch.try_push(share)?;
            apply(ring, (step.pivot, multiples), &mut self.values, share);
        }
        Ok(())
    }
}

/// One step, on a vector of values. Multiplying the pivot by x conjugates `next`.
fn apply<F: Field>(
    ring: Ring<F>,
    (pivot, multiples): (usize, &[F::Element]),
    values: &mut [F::Element],
    next: F::Element,
) {
    let share = std::mem::replace(&mut values[pivot], ring.theta(next, 1));
    ring.field.add_scaled(values, ring.field.neg(share), multiples);
}

/// The shares of so many points.
fn triangle(points: usize) -> usize {
    points * points.saturating_sub(1) / 2
}
