//! What x does to a row of values, which is cut into blocks that each have a multiplier.

use super::Ring;
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, copied};

/// Takes each v of a row to θ(v)·a, with the multiplier a of its block.
pub struct Operator<'a, F: Field> {
    pub ring: Ring<'a, F>,
    pub lengths: &'a [usize],
    /// None stands for ones.
    pub multipliers: &'a [F::Element],
}

impl<'a, F: Field> Operator<'a, F> {
    /// θ alone.
    pub fn plain(ring: Ring<'a, F>) -> Self {
        Self { ring, lengths: &[], multipliers: &[] }
    }

    /// Applies it so many times.
    pub fn apply(&self, row: &mut [F::Element], times: usize) {
        if self.multipliers.is_empty() {
            return self.ring.conjugate(row, times as i64);
        }
        for _ in 0..times {
            self.ring.conjugate(row, 1);
            self.multiply(row);
        }
    }

    /// The same for v ↦ θ⁻¹(a·v). That undoes the operator whose multipliers are the inverses.
    pub fn apply_dual(&self, row: &mut [F::Element], times: usize) {
        if self.multipliers.is_empty() {
            return self.ring.inverse().conjugate(row, times as i64);
        }
        for _ in 0..times {
            self.multiply(row);
            self.ring.inverse().conjugate(row, 1);
        }
    }

    fn multiply(&self, mut row: &mut [F::Element]) {
        for (&len, &multiplier) in self.lengths.iter().zip(self.multipliers) {
            self.ring.field.scale(row.split_off_mut(..len).expect("a whole row"), multiplier);
        }
    }

    /// Replaces each entry by the polynomial's value there.
    pub fn evaluate(
        &self,
        poly: &[F::Element],
        row: &mut [F::Element],
        powers: &mut Vec<F::Element>,
    ) -> Result {
        powers.assign(row)?;
        row.fill(F::ZERO);
        for (power, &coefficient) in poly.iter().enumerate() {
            self.apply(powers, usize::from(power > 0));
            self.ring.field.add_scaled(row, coefficient, powers);
        }
        Ok(())
    }

    /// That of each position, or none.
    pub fn multiplier_of_each(&self) -> Result<Vec<F::Element>> {
        let mut each = Vec::new();
        for (&len, &multiplier) in self.lengths.iter().zip(self.multipliers) {
            each.try_repeat(len, multiplier)?;
        }
        Ok(each)
    }
}

impl<F: Field> Ring<'_, F> {
    /// The value Σ poly[i]·θ^i(point) at each point.
    pub fn evaluate(self, poly: &[F::Element], points: &[F::Element]) -> Result<Vec<F::Element>> {
        let mut values = copied(points)?;
        Operator::plain(self).evaluate(poly, &mut values, &mut Vec::new())?;
        Ok(values)
    }
}
