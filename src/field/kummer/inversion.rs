//! Inverses and norms, by going down from one subfield to the next (Itoh and Tsujii).
//!
//! The polynomials in y^spacing are a subfield, with products that many times cheaper. An element times its
//! *cofactor*, the product of its other conjugates over the next smaller one, lies in that. At the bottom is a
//! byte, the norm. So the inverse is the product of the cofactors, divided by that byte.
//!
//! Each step needs the one before, and a kernel has to wait for bytes that were just copied in smaller pieces than
//! its vectors. So results stay where the kernels have put them, and with AVX-512 one kernel takes all the steps from
//! the first subfield that fits in a vector.

use std::mem::{swap, take};
use std::slice::from_mut;

use super::Kummer;
use super::subfields::{ShortSubfield, least_prime};
use crate::field::{Field, first_nonzero, is_zero};
use crate::kernel::bytes::Cyclic;
use crate::kernel::{Rows, RowsMut};

impl<const N: usize> Kummer<N> {
    /// The product of all m conjugates, which is a byte.
    pub fn norm(&self, a: [u8; N]) -> u8 {
        if a == self.one() { 1 } else { self.descend(&mut { a }, 1, &mut |_, _| {}) }
    }

    /// For a polynomial in y^spacing.
    #[inline(never)]
    pub(super) fn invert_spaced(&self, a: &mut [u8; N], spacing: usize) -> [u8; N] {
        let (bytes, m, mut inverse) = (&self.0.bytes, self.0.degree, Self::ZERO);
        let power = first_nonzero(a).unwrap_or(0);
        if is_zero(&a[power + 1..]) {
            // y^m is the primitive byte.
            match power {
                0 => inverse[0] = bytes.invert(a[0]),
                _ => inverse[m - power] = bytes.invert(bytes.mul(a[power], bytes.power(1))),
            }
            return inverse;
        }
        if self.invert_short(a, spacing).is_some() {
            return *a;
        }
        self.descend(a, spacing, &mut |factor, own| {
            inverse = if own == spacing { *factor } else { self.mul_spaced(&inverse, factor, own) };
        });
        inverse
    }

    /// Inverts it and gives its norm, if this is the spacing of the short subfield.
    #[inline(always)]
    fn invert_short(&self, a: &mut [u8; N], spacing: usize) -> Option<u8> {
        let ShortSubfield { ring, conjugations, .. } =
            self.0.short_subfield.as_ref().filter(|short| short.spacing == spacing)?;
        let (degree, width) = (ring.degree, ring.degree.next_multiple_of(32));
        let conjugations = Rows::packed(conjugations, degree, width);
        close_gaps(a, degree, spacing);
        let norm = self.0.bytes.invert_polynomial(*ring, conjugations, &mut a[..width]);
        open_gaps(a, degree, spacing);
        Some(norm)
    }

    /// Gives the norm, and shows `visit` each factor of the inverse with its spacing. `a` is overwritten.
    #[inline(never)]
    fn descend(
        &self,
        a: &mut [u8; N],
        mut spacing: usize,
        visit: &mut dyn FnMut(&[u8; N], usize),
    ) -> u8 {
        let [mut a, mut cofactor, mut next] = [a, &mut [0; N], &mut [0; N]];
        loop {
            if let Some(norm) = self.invert_short(a, spacing) {
                visit(a, spacing);
                return norm;
            }
            let Some(prime) = least_prime(self.0.degree / spacing) else { break };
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
        let norm = a[0];
        a[0] = self.0.bytes.invert(norm);
        visit(a, spacing);
        norm
    }

    /// For two polynomials in y^spacing. In a large field it pays to close the gaps.
    #[inline]
    fn mul_within(&self, product: &mut [u8; N], a: &[u8; N], b: &[u8; N], spacing: usize) {
        *product = Self::ZERO;
        if N <= 128 || spacing == 1 {
            return self.add_spaced(from_mut(product), a, Rows::single(b), spacing);
        }
        let (bytes, degree, mut a, mut b) = (&self.0.bytes, self.0.degree / spacing, *a, *b);
        close_gaps(&mut a, degree, spacing);
        close_gaps(&mut b, degree, spacing);
        let (ring, size) =
            (Cyclic { degree, wrap: bytes.power(1), spacing: 1 }, degree.next_multiple_of(32));
        bytes.convolve(
            ring,
            RowsMut::single(&mut product[..size]),
            &a[..size],
            Rows::single(&b[..size]),
        );
        open_gaps(product, degree, spacing);
    }
}

/// Turns a polynomial in y^spacing into one in y.
#[inline]
fn close_gaps(a: &mut [u8], degree: usize, spacing: usize) {
    if spacing > 1 {
        (1..degree).for_each(|at| a[at] = take(&mut a[at * spacing]));
    }
}

/// The reverse.
#[inline]
fn open_gaps(a: &mut [u8], degree: usize, spacing: usize) {
    if spacing > 1 {
        (1..degree).rev().for_each(|at| a[at * spacing] = take(&mut a[at]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::KummerTables;
    use crate::memory::Shared;
    use crate::testing::{Draw, kummer_modulo, seeded};

    fn check<const N: usize>(modulus: u32, degree: usize) {
        let (field, rng) = (kummer_modulo::<N>(modulus, degree), &mut seeded(1));
        let mut tables = KummerTables::new(field.tables().bytes.clone(), degree).unwrap();
        tables.short_subfield = None;
        let in_steps = Kummer::<N>::new(Shared::new(tables).unwrap());
        for a in field.random_elements(rng, 20) {
            assert_eq!(field.mul(a, in_steps.invert(a)), field.one());
            assert_eq!((field.invert(a), field.norm(a)), (in_steps.invert(a), in_steps.norm(a)));
        }
    }

    #[test]
    fn the_kernel_for_short_subfields_agrees_with_the_steps() {
        for modulus in [0x11D, 0x11B] {
            [3, 5, 15, 17].into_iter().for_each(|degree| check::<32>(modulus, degree));
            [45, 51].into_iter().for_each(|degree| check::<64>(modulus, degree));
            [75, 85].into_iter().for_each(|degree| check::<128>(modulus, degree));
            [153, 255].into_iter().for_each(|degree| check::<256>(modulus, degree));
        }
    }
}
