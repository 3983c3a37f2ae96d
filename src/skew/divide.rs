//! Division with remainder. The ring is not commutative, so there is one from each side.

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

        // The coefficients of x^power·b, with the inverse in place of the leading one.
        let mut divisor = copied(b)?;
        divisor[degree] = field.invert(divisor[degree]);
        self.conjugate(&mut divisor, quotient.len() as i64);
        for (power, digit) in quotient.iter_mut().enumerate().rev() {
            self.conjugate(&mut divisor, -1);
            *digit = field.mul(remainder[power + degree], divisor[degree]);
            field.add_scaled(&mut remainder[power..], field.neg(*digit), &divisor[..degree]);
        }
        remainder.truncate(degree);
        Ok((Poly::new(quotient), Poly::new(remainder)))
    }
}
