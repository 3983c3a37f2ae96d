//! The field of the packet code: GF(256)[y] / (y^m − a), for a primitive byte a and an m with no prime
//! factors but 3, 5 and 17.
//!
//! Two things are cheap here. Multiplying by y rotates the coordinates and scales the one that wraps by
//! a. And the Frobenius map θ takes powers of y to powers of y, so it only scales and moves coordinates.
//! With m₀ = gcd(m, 255) and t = m/m₀, θ(y^t) = ω·y^t for the byte ω = a^(255/m₀). So if m divides 255,
//! nothing moves.

mod inversion;
mod matrix;
mod planes;
mod split;
mod subfields;
mod tables;
mod transform;

use std::slice::from_mut;

pub use planes::Planes;
pub use tables::KummerTables;
pub(crate) use tables::with_element_size;
use transform::Transform;

use super::{Field, is_zero};
use crate::kernel::bytes::Cyclic;
use crate::kernel::{Rows, RowsMut};
use crate::memory::Shared;

/// An element is its m coordinates, y^0 first, padded with zeros to `N` bytes. Its operations are not inlined: each
/// calls a kernel anyway, and the decoder is compiled for several sizes.
pub struct Kummer<const N: usize>(Shared<KummerTables>);

impl<const N: usize> Kummer<N> {
    pub fn new(tables: Shared<KummerTables>) -> Self {
        assert!(tables.element_size == N);
        Self(tables)
    }

    #[cfg(test)]
    pub fn tables(&self) -> &KummerTables {
        &self.0
    }

    /// If it pays for products with polynomials in y^spacing.
    #[inline]
    fn transform(&self, spacing: usize) -> Option<&Transform> {
        self.0.transform.as_ref().filter(|_| N > 128 && spacing <= self.0.transform_up_to)
    }

    /// `sums[i] += factor · terms[i]`, where the terms are polynomials in y^spacing. Their padding may be
    /// anything.
    #[inline]
    fn add_spaced(&self, sums: &mut [[u8; N]], factor: &[u8; N], terms: Rows, spacing: usize) {
        let bytes = &self.0.bytes;
        if let Some(transform) = self.transform(spacing) {
            return transform.add_scaled(bytes, sums, factor, terms);
        }
        let ring = Cyclic { degree: self.0.degree, wrap: bytes.power(1), spacing };
        bytes.convolve(ring, RowsMut::arrays(sums), factor, terms);
    }

    /// Writes elements without their padding. There must be room for that of the last.
    pub fn pack(&self, elements: &[[u8; N]], packed: &mut [u8]) {
        for (element, start) in elements.iter().zip((0..).step_by(self.0.degree)) {
            packed[start..][..N].copy_from_slice(element);
        }
    }

    /// `add_scaled`, for terms that were written that way.
    #[inline(never)]
    pub fn add_scaled_packed(&self, sums: &mut [[u8; N]], factor: &[u8; N], terms: &[u8]) {
        if !is_zero(factor) {
            self.add_spaced(sums, factor, Rows::strided(terms, sums.len(), N, self.0.degree), 1);
        }
    }

    /// y^power, for a power below m.
    pub fn monomial(power: usize) -> [u8; N] {
        let mut element = Self::ZERO;
        element[power] = 1;
        element
    }

    /// `sums[i] += factor · terms[i]`, for a factor in the subfield that θ^t fixes: a polynomial in y^m₀.
    #[inline(never)]
    pub fn add_fixed_multiple(&self, sums: &mut [[u8; N]], factor: &[u8; N], terms: &[[u8; N]]) {
        if self.0.classes == 1 {
            // That subfield is the bytes.
            let (sums, terms) = (sums.as_flattened_mut(), terms.as_flattened());
            return self.0.bytes.add_scaled(sums, factor[0], terms);
        }
        for (sum, term) in sums.chunks_mut(1).zip(terms) {
            self.add_spaced(sum, term, Rows::single(factor), self.0.class_size);
        }
    }

    /// The inverse of such a factor.
    pub fn invert_fixed(&self, mut a: [u8; N]) -> [u8; N] {
        self.invert_spaced(&mut a, self.0.class_size)
    }

    #[inline(never)]
    fn mul_spaced(&self, a: &[u8; N], b: &[u8; N], spacing: usize) -> [u8; N] {
        let mut product = Self::ZERO;
        self.add_spaced(from_mut(&mut product), a, Rows::single(b), spacing);
        product
    }
}

impl<const N: usize> Field for Kummer<N> {
    type Element = [u8; N];
    const ZERO: [u8; N] = [0; N];

    fn degree(&self) -> usize {
        self.0.degree
    }

    fn one(&self) -> [u8; N] {
        Self::monomial(0)
    }

    fn add(&self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        std::array::from_fn(|index| a[index] ^ b[index])
    }

    fn neg(&self, a: [u8; N]) -> [u8; N] {
        a
    }

    fn mul(&self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        self.mul_spaced(&a, &b, 1)
    }

    fn invert(&self, mut a: [u8; N]) -> [u8; N] {
        self.invert_spaced(&mut a, 1)
    }

    #[inline(never)]
    fn frobenius(&self, elements: &mut [[u8; N]], power: usize) {
        if power > 0 {
            self.0.conjugate(elements, power);
        }
    }

    #[inline(never)]
    fn add_scaled(&self, sums: &mut [[u8; N]], factor: [u8; N], terms: &[[u8; N]]) {
        let count = sums.len().min(terms.len());
        if count > 0 && !is_zero(&factor) {
            self.add_spaced(&mut sums[..count], &factor, Rows::arrays(&terms[..count]), 1);
        }
    }

    #[inline(never)]
    fn scale(&self, elements: &mut [[u8; N]], factor: [u8; N]) {
        for elements in elements.chunks_mut(4) {
            let mut products = [Self::ZERO; 4];
            self.add_scaled(&mut products, factor, elements);
            elements.copy_from_slice(&products[..elements.len()]);
        }
    }

    #[inline(never)]
    fn dot(&self, a: &[[u8; N]], b: &[[u8; N]]) -> [u8; N] {
        if let Some(transform) = self.transform(1) {
            return transform.dot(&self.0.bytes, a, b);
        }
        let mut sum = [Self::ZERO];
        a.iter().zip(b).for_each(|(a, b)| self.add_spaced(&mut sum, a, Rows::single(b), 1));
        sum[0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::skew::Ring;
    use crate::testing::{Draw, kummer_modulo, schoolbook_byte_product, seeded};

    fn check<const N: usize>(modulus: u32, primitive: u8, m: usize) {
        let field = kummer_modulo::<N>(modulus, m);
        let times = |a, b| schoolbook_byte_product(a, b, modulus);
        let rng = &mut seeded(m as u64);
        for _ in 0..1 + 300 / m.max(60) {
            let (a, b) = (field.random(rng), field.random(rng));
            let mut expected = [0; N];
            for (i, j) in (0..m).flat_map(|i| (0..m).map(move |j| (i, j))) {
                let wrap = if i + j < m { 1 } else { primitive };
                expected[(i + j) % m] ^= times(wrap, times(a[i], b[j]));
            }
            assert_eq!(field.mul(a, b), expected);
            let term = field.mul(Kummer::monomial(usize::from(b[0]) % m), Kummer::monomial(m - 1));
            assert!([a, term].iter().all(|&a| field.mul(a, field.invert(a)) == field.one()));

            let conjugates = (0..m).map(|power| Ring::new(&field, 1).theta(a, power as i64));
            assert_eq!(field.norm(a), conjugates.reduce(|a, b| field.mul(a, b)).unwrap()[0]);

            let mut conjugate = [a];
            field.frobenius(&mut conjugate, 2);
            assert_eq!(conjugate[0], (0..16).fold(a, |a, _| field.mul(a, a)));

            let (terms, mut sums) = (field.random_elements(rng, 11), [b; 11]);
            field.add_scaled(&mut sums, a, &terms);
            assert!(terms.iter().map(|&term| field.add(b, field.mul(term, a))).eq(sums));
            let products = terms.iter().zip(sums).map(|(&term, sum)| field.mul(term, sum));
            assert_eq!(Some(field.dot(&terms, &sums)), products.reduce(|a, b| field.add(a, b)));
        }
    }

    #[test]
    fn arithmetic_matches_the_definition() {
        for (modulus, primitive) in [(0x11D, 2), (0x11B, 3)] {
            check::<32>(modulus, primitive, 3);
            check::<32>(modulus, primitive, 5);
            check::<32>(modulus, primitive, 15);
            check::<32>(modulus, primitive, 17);
            check::<64>(modulus, primitive, 51);
            check::<128>(modulus, primitive, 85);
            check::<256>(modulus, primitive, 255);
        }
        check::<64>(0x11D, 2, 45);
        check::<256>(0x11D, 2, 135);
        check::<256>(0x11B, 3, 153);
        check::<256>(0x11B, 3, 225);
        check::<512>(0x11D, 2, 289);
        check::<512>(0x11D, 2, 375);
        check::<512>(0x11D, 2, 459);
        check::<2048>(0x11D, 2, 675);
        check::<2048>(0x11B, 3, 1125);
        check::<2048>(0x11D, 2, 2025);
    }
}
