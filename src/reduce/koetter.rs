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
//! there, so the d-th point costs O(d·w) operations and w elements of memory. Those can be much of a
//! receiver's, so they are kept without their padding, which ties this file to the packet field.

use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::memory::Grow;
use crate::skew::{Ring, triangle};

/// It makes room for this many more points at a time.
const GROWTH: usize = 16;

#[derive(Clone, Copy)]
struct Step<const N: usize> {
    pivot: usize,
    /// The pivot's degree before the step.
    degree: usize,
    /// The inverse of the pivot's value at the step's point.
    inverse: [u8; N],
}

#[derive(Default)]
struct Steps<const N: usize> {
    list: Vec<Step<N>>,
    /// For each, the multiple of the pivot that it takes from each row, packed. The pivot's is c.
    multiples: Vec<u8>,
}

/// A point's *share* in a step is the value there of that step's pivot, just before the step.
#[derive(Default)]
pub struct Koetter<const N: usize> {
    steps: Steps<N>,
    /// A triangle: each point's shares in the steps before its own, for the first `stored` points.
    /// The others' are worked out again when they are needed.
    shares: Vec<[u8; N]>,
    stored: usize,
    degrees: Vec<usize>,
    values: Vec<[u8; N]>,
}

impl<const N: usize> Koetter<N> {
    /// With room for so many points of this width, in a field of degree m. It grows past that when it
    /// must, and spends up to so many bytes on making `solve` faster.
    #[inline(never)]
    pub fn with_room([points, width, m]: [usize; 3], bytes: usize) -> Result<Self> {
        let mut basis = Self { stored: (2 * bytes / N).isqrt(), ..Self::default() };
        basis.make_room([points, width, m])?;
        Ok(basis)
    }

    fn make_room(&mut self, [points, width, m]: [usize; 3]) -> Result {
        self.shares.make_room(triangle(points.min(self.stored)))?;
        self.degrees.make_room(width)?;
        self.values.make_room(2 * width)?;
        self.steps.multiples.grow_to(points * width * m + N, 0)?;
        // Last, because its capacity is taken to show the room of the shares.
        self.steps.list.make_room(points)
    }

    /// Starts again with no points, from the identity matrix with this shift.
    pub fn reset(&mut self, shift: impl IntoIterator<Item = usize>) -> Result {
        self.steps.list.clear();
        self.degrees.clear();
        self.degrees.try_extend(shift)
    }

    /// Adds positions with no shift, up to this width. `added` gives a point's elements there, by its index.
    ///
    /// A tie goes to the earlier row, so a pivot of degree zero is still the pivot, and its step only gains
    /// multiples. From the first other step on, or the first without shares, the points must be pushed again.
    pub fn widen<P: Iterator<Item = [u8; N]>>(
        &mut self,
        ring: Ring<Kummer<N>>,
        width: usize,
        added: impl Fn(usize) -> P,
    ) -> Result {
        let (field, m) = (ring.field, ring.field.degree());
        let (old, new) = (self.degrees.len() * m, width * m);
        let kept =
            self.steps.list.iter().take(self.stored).take_while(|step| step.degree == 0).count();
        self.make_room([kept, width, m])?;
        let Self { steps: Steps { list, multiples }, shares, degrees, values, .. } = self;
        list.drain(kept..).for_each(|step| degrees[step.pivot] -= 1);
        degrees.resize(width, 0);
        (0..kept)
            .rev()
            .for_each(|step| multiples.copy_within(step * old..(step + 1) * old, step * new));

        for (index, step) in list.iter().enumerate() {
            values.clear();
            values.extend(added(index));
            for (earlier, share) in shares[triangle(index)..][..index].iter().enumerate() {
                field.add_scaled_packed(values, share, &multiples[earlier * new + old..]);
            }
            field.scale(values, step.inverse);
            let places = multiples[index * new + old..].chunks_exact_mut(m);
            places.zip(&*values).for_each(|(place, value)| place.copy_from_slice(&value[..m]));
        }
        Ok(())
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.steps.list.len()
    }

    /// The shifted degree of each row.
    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    pub fn highest_degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0)
    }

    /// Takes in the next point, and says so. Stays as it was if every row vanishes there already.
    pub fn push(
        &mut self,
        ring: Ring<Kummer<N>>,
        point: impl Iterator<Item = [u8; N]>,
    ) -> Result<bool> {
        let (count, width, m) = (self.count(), self.degrees.len(), ring.field.degree());
        if count == self.steps.list.capacity()
            || (count + 1) * width * m + N > self.steps.multiples.len()
            || 2 * width > self.values.capacity()
        {
            self.make_room([(count + 1).next_multiple_of(GROWTH), width, m])?;
        }
        self.values.clear();
        self.values.extend(point);
        Ok(self.take_step(ring))
    }

    /// For the point that is in `values`.
    fn take_step(&mut self, ring: Ring<Kummer<N>>) -> bool {
        let (field, count, width) = (ring.field, self.count(), self.degrees.len());
        self.shares.resize(triangle(self.stored.min(count + 1)), [0; N]);
        let shares = self.shares.get_mut(triangle(count)..).unwrap_or_default();
        self.steps.run_through(ring, count, &mut self.values, shares);

        let candidates = (0..width).filter(|&index| self.values[index] != [0; N]);
        let Some(pivot) = candidates.min_by_key(|&index| self.degrees[index]) else { return false };
        let inverse = field.invert(self.values[pivot]);
        self.values.resize(2 * width, [0; N]);
        let (values, multiples) = self.values.split_at_mut(width);
        ring.conjugate(&mut values[pivot..=pivot], 1);
        field.add_scaled(multiples, inverse, values);
        field.pack(multiples, &mut self.steps.multiples[count * width * field.degree()..]);
        self.steps.list.push(Step { pivot, degree: self.degrees[pivot], inverse });
        self.degrees[pivot] += 1;
        true
    }

    /// The last point at which this row was the pivot.
    pub fn last_raised(&self, row: usize) -> Option<usize> {
        self.steps.list.iter().rposition(|step| step.pivot == row)
    }

    /// The weight that `solve` gives a point if its sum is one, and no later one is asked for.
    pub fn own_weight(&self, point: usize) -> [u8; N] {
        self.steps.list[point].inverse
    }

    /// Applies the last step to the constant coefficients of a column of the basis.
    pub fn update_constants(&self, ring: Ring<Kummer<N>>, constants: &mut [[u8; N]]) {
        self.steps.apply(ring, self.count() - 1, constants, [0; N]);
    }

    /// Turns `sums` into the weights h that give them: sums[j] = Σ_i h[i]·(point i's share in step j).
    /// `point` gives the points again, by their index. The scratch is as long as the sums.
    pub fn solve<P: Iterator<Item = [u8; N]>>(
        &mut self,
        ring: Ring<Kummer<N>>,
        (sums, scratch): (&mut [[u8; N]], &mut [[u8; N]]),
        point: impl Fn(usize) -> P,
    ) {
        for index in (0..sums.len()).rev() {
            let weight = ring.field.mul(sums[index], self.steps.list[index].inverse);
            sums[index] = weight;
            let shares = if index < self.stored {
                &self.shares[triangle(index)..triangle(index + 1)]
            } else {
                self.values.clear();
                self.values.extend(point(index));
                self.steps.run_through(ring, index, &mut self.values, scratch);
                &scratch[..index]
            };
            ring.field.add_scaled(sums, weight, shares);
        }
    }

    /// Applies all the steps to a sequence of vectors T_0, T_1, …, on which x acts as
    /// (x·T)_e = θ(T_(e+1)). Each row of the result is as many terms short as its degree. Gives
    /// T_0's share in each step, which is all that a sequence too short for the last step needs.
    pub fn filter(
        &self,
        ring: Ring<Kummer<N>>,
        sequence: &mut [[u8; N]],
        first_shares: &mut Vec<[u8; N]>,
    ) -> Result {
        let width = self.degrees.len();
        first_shares.refill(self.count(), [0; N])?;
        for (index, step) in self.steps.list.iter().enumerate() {
            first_shares[index] = sequence[step.pivot];
            for at in (0..sequence.len() - step.degree * width).step_by(width) {
                let next = sequence.get(at + width + step.pivot).copied().unwrap_or([0; N]);
                self.steps.apply(ring, index, &mut sequence[at..at + width], next);
            }
        }
        Ok(())
    }
}

impl<const N: usize> Steps<N> {
    /// Turns a point into its values after so many steps, and writes as many shares as there is room for.
    fn run_through(
        &self,
        ring: Ring<Kummer<N>>,
        steps: usize,
        values: &mut [[u8; N]],
        shares: &mut [[u8; N]],
    ) {
        for index in 0..steps {
            let share = values[self.list[index].pivot];
            if let Some(place) = shares.get_mut(index) {
                *place = share;
            }
            self.apply(ring, index, values, share);
        }
    }

    /// One step, on a vector of values. Multiplying the pivot by x conjugates `next`.
    #[inline]
    fn apply(&self, ring: Ring<Kummer<N>>, step: usize, values: &mut [[u8; N]], next: [u8; N]) {
        let pivot = self.list[step].pivot;
        let share = std::mem::replace(&mut values[pivot], next);
        ring.conjugate(&mut values[pivot..=pivot], 1);
        let multiples = &self.multiples[step * values.len() * ring.field.degree()..];
        ring.field.add_scaled_packed(values, &share, multiples);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Draw, kummer_modulo, seeded};

    #[test]
    fn widening_gives_the_basis_that_starting_wide_does() {
        let (field, rng) = (kummer_modulo::<64>(0x11D, 51), &mut seeded(1));
        let (ring, mut counts_kept) = (Ring::new(&field, 1), Vec::new());
        // The points taken while narrow, the one that only the shifted position shows, and the bytes for shares.
        for (early, shifted_only, bytes) in
            [(4, 9, 4096), (7, 9, 4096), (4, 2, 4096), (4, 9, 288), (4, 9, 0)]
        {
            let mut points = [[[0; 64]; 8]; 10].map(|point| point.map(|_| field.random(rng)));
            points[shifted_only][1..].fill([0; 64]);
            let fresh = |width: usize| {
                let mut basis = Koetter::with_room([1, width, 51], bytes).unwrap();
                basis.reset((0..width).map(|position| usize::from(position == 0))).unwrap();
                basis
            };
            let push_to = |basis: &mut Koetter<64>, count: usize| {
                for point in &points[basis.count()..count] {
                    assert!(
                        basis.push(ring, point[..basis.degrees.len()].iter().copied()).unwrap()
                    );
                }
            };
            let (mut widened, mut wide) = (fresh(5), fresh(8));
            push_to(&mut widened, early);
            widened.widen(ring, 8, |index| points[index][5..].iter().copied()).unwrap();
            counts_kept.push(widened.count());
            push_to(&mut widened, 10);
            push_to(&mut wide, 10);

            assert_eq!(widened.degrees, wide.degrees);
            assert_eq!(widened.shares, wide.shares);
            assert_eq!(widened.steps.multiples[..10 * 8 * 51], wide.steps.multiples[..10 * 8 * 51]);
        }
        assert_eq!(counts_kept, [4, 4, 2, 3, 0]);
    }
}
