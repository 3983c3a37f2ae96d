//! Division with remainder, and Euclid's algorithm. The ring is not commutative, so there is a
//! division from each side. Each takes O(deg quotient · deg divisor) operations.

use std::mem::swap;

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

    /// The quotient and remainder with `a = b · quotient + remainder`, for a non-zero `b`.
    pub fn left_divide(self, a: &Poly<F>, b: &Poly<F>) -> Result<(Poly<F>, Poly<F>)> {
        // Σ a_i·x^i ↦ Σ θ^(−i)(a_i)·x^i maps onto the ring of θ⁻¹, and reverses products.
        let mirror = |ring: Self, mut poly: Poly<F>| {
            poly.update(|coefficients| {
                for (power, coefficient) in coefficients.iter_mut().enumerate() {
                    *coefficient = ring.theta(*coefficient, -(power as i64));
                }
            });
            poly
        };
        let (a, b) = (mirror(self, a.try_clone()?), mirror(self, b.try_clone()?));
        let (quotient, remainder) = self.inverse().right_divide(&a, &b)?;
        Ok((mirror(self.inverse(), quotient), mirror(self.inverse(), remainder)))
    }

    /// The monic polynomial of highest degree that divides both from the right; zero if both are.
    pub fn right_gcd(self, a: &Poly<F>, b: &Poly<F>) -> Result<Poly<F>> {
        self.euclid(a, b, |_| Ok(()))
    }

    /// The monic polynomial of least degree that is a left multiple of both; zero if either is.
    pub fn left_lcm(self, a: &Poly<F>, b: &Poly<F>) -> Result<Poly<F>> {
        // Each remainder is u·a plus a left multiple of b. The last is zero.
        let (mut before, mut u) = (self.one()?, Poly::zero());
        self.euclid(a, b, |mut quotient| {
            self.negate(&mut quotient);
            self.add_product(&mut before, &quotient, &u, &mut Vec::new())?;
            swap(&mut before, &mut u);
            Ok(())
        })?;
        let mut multiple = self.mul(&u, a)?;
        self.make_monic(&mut multiple);
        Ok(multiple)
    }

    fn euclid(
        self,
        a: &Poly<F>,
        b: &Poly<F>,
        mut on_quotient: impl FnMut(Poly<F>) -> Result,
    ) -> Result<Poly<F>> {
        let (mut a, mut b) = (a.try_clone()?, b.try_clone()?);
        while !b.is_zero() {
            let (quotient, remainder) = self.right_divide(&a, &b)?;
            on_quotient(quotient)?;
            (a, b) = (b, remainder);
        }
        self.make_monic(&mut a);
        Ok(a)
    }
}
