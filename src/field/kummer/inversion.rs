//! Inverses and norms, by going down from one subfield to the next (Itoh and Tsujii).
//!
//! The polynomials in y^spacing are a subfield, with products that many times cheaper. An element times its
//! *cofactor*, the product of its other conjugates over the next smaller one, lies in that. At the bottom is a
//! byte, the norm. So the inverse is the product of the cofactors, divided by that byte.
//!
//! Each step needs the one before, and a kernel has to wait for bytes that were just copied in smaller pieces than
//! its vectors. So results stay where the kernels have put them.

use std::mem::swap;
use std::slice::from_mut;

use super::Kummer;
use super::tables::least_prime;
use crate::field::{Field, first_nonzero, is_zero};
use crate::kernel::bytes::Cyclic;
use crate::kernel::{Rows, RowsMut};

impl<const N: usize> Kummer<N> {
    /// The product of all m conjugates, which is a byte.
    pub fn norm(&self, a: [u8; N]) -> u8 {
        if a == self.one() {
            return 1;
        }
        self.invert_at_once(&mut { a }).unwrap_or_else(|| self.descend(&a, 1, &mut |_, _| {}))
    }

    /// Gives the norm too, if a kernel can keep all the steps in registers.
    #[inline(always)]
    fn invert_at_once(&self, a: &mut [u8; N]) -> Option<u8> {
        let (bytes, degree) = (&self.0.bytes, self.0.degree);
        if N > 64 || self.0.classes > 1 {
            return None;
        }
        let ring = Cyclic { degree, wrap: bytes.power(1), spacing: 1 };
        bytes.invert_short(ring, self.0.powers((0, 0), degree, N), a)
    }

    /// For a polynomial in y^spacing.
    #[inline(never)]
    pub(super) fn invert_spaced(&self, a: &[u8; N], spacing: usize) -> [u8; N] {
        let (bytes, m, mut inverse) = (&self.0.bytes, self.0.degree, *a);
        let power = first_nonzero(a).unwrap_or(0);
        if is_zero(&a[power + 1..]) {
            inverse[power] = 0;
            // y^m is the primitive byte.
            match power {
                0 => inverse[0] = bytes.invert(a[0]),
                _ => inverse[m - power] = bytes.invert(bytes.mul(a[power], bytes.power(1))),
            }
        } else if self.invert_at_once(&mut inverse).is_none() {
            inverse = self.invert_in_steps(a, spacing);
        }
        inverse
    }

    #[inline]
    fn invert_in_steps(&self, a: &[u8; N], spacing: usize) -> [u8; N] {
        let mut cofactors = Self::ZERO;
        let norm = self.descend(a, spacing, &mut |cofactor, own| {
            let is_first = own == spacing;
            cofactors =
                if is_first { *cofactor } else { self.mul_spaced(&cofactors, cofactor, own) };
        });
        let mut scale = Self::ZERO;
        scale[0] = self.0.bytes.invert(norm);
        self.mul_spaced(&cofactors, &scale, self.0.degree)
    }

    /// Gives the norm, and shows `visit` each cofactor with its spacing.
    #[inline(never)]
    fn descend(
        &self,
        a: &[u8; N],
        mut spacing: usize,
        visit: &mut dyn FnMut(&[u8; N], usize),
    ) -> u8 {
        let [mut a, mut cofactor, mut next] = [&mut { *a }, &mut [0; N], &mut [0; N]];
        while let Some(prime) = least_prime(self.0.degree / spacing) {
            // The primes are one more than powers of two, so doubling gets to all the other conjugates.
            let step = self.0.degree / spacing / prime;
            *cofactor = *a;
            self.frobenius(from_mut(cofactor), step);
            for bit in 0..prime.ilog2() {
                let before = *cofactor;
                self.frobenius(from_mut(cofactor), step << bit);
                self.mul_within(next, cofactor, &before, spacing);
                swap(&mut cofactor, &mut next);
            }
            self.mul_within(next, cofactor, a, spacing);
            swap(&mut a, &mut next);
            visit(cofactor, spacing);
            spacing *= prime;
        }
        a[0]
    }

    /// For two polynomials in y^spacing. In a large field it pays to close the gaps.
    #[inline]
    fn mul_within(&self, product: &mut [u8; N], a: &[u8; N], b: &[u8; N], spacing: usize) {
        *product = Self::ZERO;
        if N <= 128 || spacing == 1 {
            return self.add_spaced(from_mut(product), a, Rows::single(b), spacing);
        }
        let (bytes, degree, mut a, mut b) = (&self.0.bytes, self.0.degree / spacing, *a, *b);
        (1..degree).for_each(|at| (a[at], b[at]) = (a[at * spacing], b[at * spacing]));
        let (ring, size) =
            (Cyclic { degree, wrap: bytes.power(1), spacing: 1 }, degree.next_multiple_of(32));
        bytes.convolve(
            ring,
            RowsMut::single(&mut product[..size]),
            &a[..size],
            Rows::single(&b[..size]),
        );
        (1..degree).rev().for_each(|at| product[at * spacing] = std::mem::take(&mut product[at]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Draw, kummer_modulo, seeded};

    fn check<const N: usize>(modulus: u32, degree: usize) {
        let (field, rng) = (kummer_modulo::<N>(modulus, degree), &mut seeded(1));
        for a in field.random_elements(rng, 50) {
            let inverse = field.invert_in_steps(&a, 1);
            assert_eq!(field.mul(a, inverse), field.one());
            assert_eq!(field.invert(a), inverse);
            assert_eq!(field.norm(a), field.descend(&a, 1, &mut |_, _| {}));
        }
    }

    #[test]
    fn inverting_at_once_agrees_with_the_steps() {
        for modulus in [0x11D, 0x11B] {
            [3, 5, 15, 17].into_iter().for_each(|degree| check::<32>(modulus, degree));
            check::<64>(modulus, 51);
        }
    }
}
