//! Division with remainder. The ring is not commutative, so there is a
//! division from each side. A long division takes about two [products](super::product): the upper half of the quotient
//! follows from the upper terms alone, and so does the lower half once a product is taken off.

use super::{Poly, Ring};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{copied, filled};

impl<F: Field> Ring<'_, F> {
    /// The quotient and remainder with `a = quotient · b + remainder`, for a non-zero `b`.
    pub fn right_divide(self, a: &Poly<F>, b: &Poly<F>) -> Result<(Poly<F>, Poly<F>)> {
        let degree = b.degree().expect("a non-zero divisor");
        let mut remainder = copied(a)?;
        let mut quotient = filled(a.len().saturating_sub(degree), F::ZERO)?;
        if !quotient.is_empty() {
            self.divide(&mut remainder, b, &mut quotient)?;
            remainder.truncate(degree);
        }
        let mut quotient = Poly::new(quotient);
        self.negate(&mut quotient);
        Ok((quotient, Poly::new(remainder)))
    }

    /// Finds the *digits*, which are the coefficients of the negated quotient, and adds `digits` · b to `terms`. That leaves the
    /// remainder below b's degree. The terms from that degree on have no defined value afterwards.
    fn divide(
        self,
        terms: &mut [F::Element],
        b: &[F::Element],
        digits: &mut [F::Element],
    ) -> Result {
        // Divisors such as x^d + a have only a short *tail* below their leading term.
        let degree = b.len() - 1;
        let tail = b[..degree].iter().rposition(|&c| c != F::ZERO).map_or(0, |top| top + 1);
        if !self.is_long(digits.len().min(tail)) {
            return self.divide_digit_by_digit(terms, (b, tail), digits);
        }
        if let Some(cut @ 1..) = b.len().checked_sub(digits.len()) {
            self.divide(&mut terms[cut..], &b[cut..], digits)?;
            let mut scratch = filled(self.product_scratch(digits.len(), cut), F::ZERO)?;
            self.add_whole_product(terms, [digits, &b[..cut]], &mut scratch);
            return Ok(());
        }
        let half = self.split_point(digits.len());
        self.divide(&mut terms[half..], b, &mut digits[half..])?;
        self.divide(&mut terms[..half + degree], b, &mut digits[..half])
    }

    fn divide_digit_by_digit(
        self,
        terms: &mut [F::Element],
        (b, tail): (&[F::Element], usize),
        digits: &mut [F::Element],
    ) -> Result {
        // The tail of x^power·b, and then −1 over its leading coefficient.
        let (field, degree, mut divisor) = (self.field, b.len() - 1, copied(&b[..=tail])?);
        divisor[tail] = field.neg(field.invert(b[degree]));
        self.conjugate(&mut divisor, digits.len() as i64);
        for (power, digit) in digits.iter_mut().enumerate().rev() {
            self.conjugate(&mut divisor, -1);
            *digit = field.mul(terms[power + degree], divisor[tail]);
            field.add_scaled(&mut terms[power..], *digit, &divisor[..tail]);
        }
        Ok(())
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
