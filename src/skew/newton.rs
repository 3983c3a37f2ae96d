//! The annihilator of a list of points, and what falls out of building it.
//!
//! Let A_i be the annihilator of the first i points and v = A_i(point i). Then
//! A_(i+1) = (x − θ(v)/v)·A_i, unless v = 0, which says that the point depends on those before it
//! over the field that θ fixes. The A_i are the skew version of Newton's interpolation basis.
//!
//! A point may have a *multiplier* a, and x then takes a value v there to θ(v)·a. Points with different norms of
//! their multipliers never depend on each other.
//!
//! Everything here takes O(n²) operations and O(n) memory for n points.

use super::{Poly, Ring};
use crate::error::Result;
use crate::field::Field;
use crate::memory::Grow;

/// One factor x − ratio of the annihilator.
#[derive(Clone, Copy)]
struct Step<E> {
    /// Which point it is for.
    index: usize,
    /// 1/v.
    inverse: E,
    /// θ(v)·a/v.
    ratio: E,
}

/// Reusable: it allocates only when given more points than ever before.
pub struct NewtonBasis<F: Field> {
    steps: Vec<Step<F::Element>>,
    /// While it is built: A_i, and after it its values at the later points.
    annihilator: Vec<F::Element>,
    scratch: Vec<F::Element>,
}

impl<F: Field> Default for NewtonBasis<F> {
    fn default() -> Self {
        Self { steps: Vec::new(), annihilator: Vec::new(), scratch: Vec::new() }
    }
}

impl<F: Field> NewtonBasis<F> {
    pub fn make_room(&mut self, points: usize) -> Result {
        self.steps.make_room(points)?;
        self.annihilator.make_room(points + 1)?;
        self.scratch.make_room(points + 1)
    }

    /// Starts again from these points. Dependent ones are passed over.
    pub fn rebuild(&mut self, ring: Ring<F>, points: &[F::Element]) -> Result {
        self.rebuild_with(ring, points, &[])
    }

    /// The same with a multiplier for each point, or none for ones.
    pub fn rebuild_with(
        &mut self,
        ring: Ring<F>,
        points: &[F::Element],
        multipliers: &[F::Element],
    ) -> Result {
        self.build(ring, [points, multipliers], |_, _, _, _| Ok(()))
    }

    /// As `rebuild`, and gives for each list of values the polynomial of least degree that takes
    /// them at the independent points. The lists follow each other, and are overwritten.
    pub fn interpolate(
        &mut self,
        ring: Ring<F>,
        points: &[F::Element],
        lists: usize,
        values: &mut [F::Element],
    ) -> Result<Vec<Poly<F>>> {
        let field = ring.field;
        let mut polys: Vec<Poly<F>> = Vec::new();
        polys.pad_to(lists)?;
        // A multiple of A_i fixes the value at point i, and leaves the earlier ones as they are.
        self.build(ring, [points, &[]], |index, inverse, a_i, a_i_at_later_points| {
            for (poly, missing) in polys.iter_mut().zip(values.chunks_exact_mut(points.len())) {
                let factor = field.mul(missing[index], inverse);
                field.add_scaled(&mut missing[index + 1..], field.neg(factor), a_i_at_later_points);
                poly.edit(a_i.len(), |poly| field.add_scaled(poly, factor, a_i))?;
            }
            Ok(())
        })?;
        Ok(polys)
    }

    /// Shows `visit` each independent point's index i, then 1/v, A_i, and its values after i.
    fn build(
        &mut self,
        ring: Ring<F>,
        [points, multipliers]: [&[F::Element]; 2],
        mut visit: impl FnMut(usize, F::Element, &[F::Element], &[F::Element]) -> Result,
    ) -> Result {
        let field = ring.field;
        self.make_room(points.len())?;
        self.steps.clear();
        // Both parts change in the same way, and the one grows as the other shrinks.
        let both = &mut self.annihilator;
        both.assign(points)?;
        for index in 0..points.len() {
            let degree = self.steps.len();
            let value = std::mem::replace(&mut both[degree], field.one());
            if value == F::ZERO {
                both.remove(degree);
                continue;
            }
            let inverse = field.invert(value);
            let ratio = field.mul(times_x(ring, value, multipliers.get(index)), inverse);
            self.steps.push(Step { index, inverse, ratio });
            let (poly, values) = both.split_at(degree + 1);
            visit(index, inverse, poly, values)?;

            self.scratch.assign(both)?;
            ring.conjugate(both, 1);
            for (value, &multiplier) in
                both[degree + 1..].iter_mut().zip(multipliers.iter().skip(index + 1))
            {
                *value = field.mul(*value, multiplier);
            }
            both.copy_within(..degree, 1);
            both[0] = F::ZERO;
            field.add_scaled(both, field.neg(ratio), &self.scratch);
        }
        both.push(field.one());
        Ok(())
    }

    /// The monic polynomial of least degree that vanishes on the points.
    pub fn annihilator(&self) -> &[F::Element] {
        &self.annihilator
    }

    /// The number of independent points.
    pub fn rank(&self) -> usize {
        self.steps.len()
    }

    /// The h with Σ_j h_j·θ^e(point j) = 0 for e < n − 1, and = 1 for e = n − 1, over the n
    /// independent points. h_j is also the leading coefficient of the j-th Lagrange polynomial.
    /// The points and their multipliers are those that it was built from.
    pub fn dual_points(
        &mut self,
        ring: Ring<F>,
        [points, multipliers]: [&[F::Element]; 2],
        duals: &mut Vec<F::Element>,
    ) -> Result {
        let field = ring.field;
        // The conditions say Σ_j h_j·A_i(point j) = [i = n − 1], a triangular system. Storing it
        // takes O(n²), so its columns are worked out again.
        duals.refill(self.rank(), F::ZERO)?;
        if let Some(last) = duals.last_mut() {
            *last = field.one();
        }
        for (index, step) in self.steps.iter().enumerate().rev() {
            self.scratch.clear();
            let mut value = points[step.index];
            for earlier in &self.steps[..index] {
                self.scratch.push(value);
                let raised = times_x(ring, value, multipliers.get(step.index));
                value = field.sub(raised, field.mul(earlier.ratio, value));
            }
            let dual = field.mul(duals[index], step.inverse);
            field.add_scaled(duals, field.neg(dual), &self.scratch);
            duals[index] = dual;
        }
        Ok(())
    }
}

fn times_x<F: Field>(
    ring: Ring<F>,
    value: F::Element,
    multiplier: Option<&F::Element>,
) -> F::Element {
    let conjugate = ring.theta(value, 1);
    multiplier.map_or(conjugate, |&multiplier| ring.field.mul(conjugate, multiplier))
}
