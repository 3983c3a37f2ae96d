//! Division with remainder. The ring is not commutative, so there is a
//! division from each side. Each takes O(deg quotient · deg divisor) operations.

use super::{Poly, Ring};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{copied, filled};

impl<F: Field> Ring<'_, F> {
    /// The quotient and remainder with `a = quotient · b + remainder`, for a non-zero `b`.
    pub fn right_divide(self, a: &Poly<F>, b: &Poly<F>) -> Result<(Poly<F>, Poly<F>)> {
        let field = self.field;
        let degree = b.degree().expect("a non-zero divisor");
        let mut remainder = copied(a)?;
        let mut quotient = filled(a.len().saturating_sub(degree), F::ZERO)?;
        if quotient.is_empty() {
            return Ok((Poly::zero(), Poly::new(remainder)));
        }

        // The coefficients of x^power·b that may be non-zero, with the leading one inverted.
        let tail = b[..degree].iter().rposition(|&c| c != F::ZERO).map_or(0, |top| top + 1);
        let mut divisor = copied(&b[..=tail])?;
        divisor[tail] = field.invert(b[degree]);
        self.conjugate(&mut divisor, quotient.len() as i64);
        for (power, digit) in quotient.iter_mut().enumerate().rev() {
            self.conjugate(&mut divisor, -1);
            *digit = field.mul(remainder[power + degree], divisor[tail]);
            field.add_scaled(&mut remainder[power..], field.neg(*digit), &divisor[..tail]);
        }
        remainder.truncate(degree);
        Ok((Poly::new(quotient), Poly::new(remainder)))
    }

    /// Does an operation from the other side. Division then gives `a = b · quotient + remainder`.
    pub fn mirrored(
        self,
        [a, b]: [Poly<F>; 2],
        operation: impl Fn(Self, &Poly<F>, &Poly<F>) -> Result<Vec<Poly<F>>>,
    ) -> Result<Vec<Poly<F>>> {
        let mut operands = [a, b];
        self.mirror(&mut operands);
        let mut results = operation(self.inverse(), &operands[0], &operands[1])?;
        self.inverse().mirror(&mut results);
        Ok(results)
    }

    /// Σ a_i·x^i ↦ Σ θ^(−i)(a_i)·x^i maps onto the ring of θ⁻¹, and reverses products.
    fn mirror(self, polys: &mut [Poly<F>]) {
        for poly in polys {
            poly.update(|coefficients| {
                for (power, coefficient) in coefficients.chunks_mut(1).enumerate() {
                    self.conjugate(coefficient, -(power as i64));
                }
            });
        }
    }
}
