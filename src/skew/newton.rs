//! The annihilator of a list of points, and what falls out of building it.
//!
//! Let A_i be the annihilator of the first i points and v = A_i(point i). Then
//! A_(i+1) = (x − θ(v)/v)·A_i, unless v = 0, which says that the point depends on those before it
//! over the field that θ fixes. The A_i are the skew version of Newton's interpolation basis.
//! Everything here takes O(n²) operations and O(n) memory for n points.

use super::{Poly, Ring};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, collected};

/// One factor x − ratio of the annihilator.
#[derive(Clone, Copy)]
struct Step<E> {
    point: E,
    /// 1/v.
    inverse: E,
    /// θ(v)/v.
    ratio: E,
}

/// Reusable: it allocates only when given more points than ever before.
pub struct NewtonBasis<F: Field> {
    steps: Vec<Step<F::Element>>,
    annihilator: Vec<F::Element>,
    values: Vec<F::Element>,
    scratch: Vec<F::Element>,
}

impl<F: Field> Default for NewtonBasis<F> {
    fn default() -> Self {
        Self { steps: Vec::new(), annihilator: Vec::new(), values: Vec::new(), scratch: Vec::new() }
    }
}

impl<F: Field> NewtonBasis<F> {
    pub fn make_room(&mut self, points: usize) -> Result {
        self.steps.make_room(points)?;
        self.annihilator.make_room(points + 1)?;
        self.values.make_room(points)?;
        self.scratch.make_room(points + 1)
    }

    /// Starts again from these points. Dependent ones are passed over.
    pub fn rebuild(&mut self, ring: Ring<F>, points: &[F::Element]) -> Result {
        self.build(ring, points, |_, _, _, _| Ok(()))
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
        let mut polys = collected((0..lists).map(|_| Ok(Poly::zero())))?;
        // A multiple of A_i fixes the value at point i, and leaves the earlier ones as they are.
        self.build(ring, points, |index, inverse, a_i, a_i_at_points| {
            for (poly, missing) in polys.iter_mut().zip(values.chunks_exact_mut(points.len())) {
                let factor = field.mul(missing[index], inverse);
                field.add_scaled(&mut missing[index..], field.neg(factor), &a_i_at_points[index..]);
                poly.edit(a_i.len(), |poly| field.add_scaled(poly, factor, a_i))?;
            }
            Ok(())
        })?;
        Ok(polys)
    }

    /// Shows `visit` each independent point's index i, then 1/v, A_i, and its values from i on.
    fn build(
        &mut self,
        ring: Ring<F>,
        points: &[F::Element],
        mut visit: impl FnMut(usize, F::Element, &[F::Element], &[F::Element]) -> Result,
    ) -> Result {
        let field = ring.field;
        self.make_room(points.len())?;
        self.steps.clear();
        self.annihilator.assign(&[field.one()])?;
        self.values.assign(points)?;
        for (index, &point) in points.iter().enumerate() {
            let value = self.values[index];
            if value == F::ZERO {
                continue;
            }
            let inverse = field.invert(value);
            let ratio = field.mul(ring.theta(value, 1), inverse);
            self.steps.push(Step { point, inverse, ratio });
            visit(index, inverse, &self.annihilator, &self.values)?;

            let later = &mut self.values[index + 1..];
            self.scratch.assign(later)?;
            ring.conjugate(later, 1);
            field.add_scaled(later, field.neg(ratio), &self.scratch);
            times_linear(ring, ratio, &mut self.annihilator, &mut self.scratch)?;
        }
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
    pub fn dual_points(&mut self, ring: Ring<F>, duals: &mut Vec<F::Element>) -> Result {
        let field = ring.field;
        // The conditions say Σ_j h_j·A_i(point j) = [i = n − 1], a triangular system. Its columns
        // are worked out again when they are needed, because storing them would take O(n²).
        duals.refill(self.rank(), F::ZERO)?;
        if let Some(last) = duals.last_mut() {
            *last = field.one();
        }
        for (index, step) in self.steps.iter().enumerate().rev() {
            self.scratch.clear();
            let mut value = step.point;
            for earlier in &self.steps[..index] {
                self.scratch.push(value);
                value = field.sub(ring.theta(value, 1), field.mul(earlier.ratio, value));
            }
            let dual = field.mul(duals[index], step.inverse);
            field.add_scaled(duals, field.neg(dual), &self.scratch);
            duals[index] = dual;
        }
        Ok(())
    }
}

/// `poly = (x − ratio) · poly`.
fn times_linear<F: Field>(
    ring: Ring<F>,
    ratio: F::Element,
    poly: &mut Vec<F::Element>,
    scratch: &mut Vec<F::Element>,
) -> Result {
    scratch.assign(poly)?;
    ring.conjugate(poly, 1);
    poly.try_reserve(1)?;
    poly.insert(0, F::ZERO);
    ring.field.add_scaled(poly, ring.field.neg(ratio), scratch);
    Ok(())
}
