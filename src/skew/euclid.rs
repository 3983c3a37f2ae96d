//! Euclid's algorithm, for common divisors on the right and common multiples on the left.
//! [`Ring::mirrored`] gives the other side of each. They take O(deg a · deg b) operations.

use std::mem::swap;

use super::{Poly, Ring};
use crate::error::Result;
use crate::field::Field;

impl<F: Field> Ring<'_, F> {
    /// The monic polynomial of highest degree that divides both from the right; zero if both are.
    pub fn right_gcd(self, a: &Poly<F>, b: &Poly<F>) -> Result<Poly<F>> {
        let mut divisor = self.last_remainder(a, b, &mut |_| Ok(()))?;
        self.make_monic(&mut divisor);
        Ok(divisor)
    }

    /// That, and the u and v of least degree for which it is u·a + v·b.
    pub fn right_extended_gcd(self, a: &Poly<F>, b: &Poly<F>) -> Result<[Poly<F>; 3]> {
        let [mut divisor, mut u, _] = self.cofactors(a, b)?;
        if let Some(&leading) = divisor.last() {
            let scale = self.field.invert(leading);
            for poly in [&mut divisor, &mut u] {
                poly.update(|coefficients| self.field.scale(coefficients, scale));
            }
        }
        let mut v = Poly::zero();
        if !b.is_zero() {
            v = self.right_divide(&self.subtract(&divisor, &self.mul(&u, a)?)?, b)?.0;
        }
        Ok([divisor, u, v])
    }

    /// The monic polynomial of least degree that is a left multiple of both; zero if either is.
    pub fn left_lcm(self, a: &Poly<F>, b: &Poly<F>) -> Result<Poly<F>> {
        let [.., u] = self.cofactors(a, b)?;
        let mut multiple = self.mul(&u, a)?;
        self.make_monic(&mut multiple);
        Ok(multiple)
    }

    /// Each remainder is some u·a plus a left multiple of b. This gives the last that is not zero, its
    /// u, and the u of the zero after it.
    fn cofactors(self, a: &Poly<F>, b: &Poly<F>) -> Result<[Poly<F>; 3]> {
        let (mut before, mut u) = (self.one()?, Poly::zero());
        let remainder = self.last_remainder(a, b, &mut |mut quotient| {
            self.negate(&mut quotient);
            self.add_product(&mut before, &quotient, &u, &mut Vec::new())?;
            swap(&mut before, &mut u);
            Ok(())
        })?;
        Ok([remainder, before, u])
    }

    fn last_remainder(
        self,
        a: &Poly<F>,
        b: &Poly<F>,
        on_quotient: &mut dyn FnMut(Poly<F>) -> Result,
    ) -> Result<Poly<F>> {
        let (mut a, mut b) = (a.try_clone()?, b.try_clone()?);
        while !b.is_zero() {
            let (quotient, remainder) = self.right_divide(&a, &b)?;
            on_quotient(quotient)?;
            (a, b) = (b, remainder);
        }
        Ok(a)
    }
}
