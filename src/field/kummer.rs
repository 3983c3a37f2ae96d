//! The field of the packet code: GF(256)[y] / (y^m − a), for a primitive byte a and m dividing 255.
//!
//! Two things are cheap here. Multiplying by y rotates the coordinates and scales the one that
//! wraps by a. And y^256 = ω·y with ω = a^(255/m), so the Frobenius map only scales coordinates.

use std::sync::Arc;

use super::{Field, Gf256, other_conjugates};
use crate::kernel::{Rows, RowsMut};

/// An element is its m coordinates, y^0 first, padded with zeros to `N` bytes.
pub struct Kummer<const N: usize> {
    bytes: Arc<Gf256>,
    degree: usize,
    /// The `scaling` of the Frobenius map and of its inverse, which are used the most.
    common_scalings: [[u8; N]; 2],
    /// All ones at the coordinates, zero in the padding.
    in_use: [u8; N],
}

impl<const N: usize> Kummer<N> {
    pub fn new(bytes: Arc<Gf256>, degree: usize) -> Self {
        assert!(degree <= N && 255 % degree == 0);
        let common_scalings = [1, degree - 1].map(|power| Self::scaling(&bytes, degree, power));
        let in_use = std::array::from_fn(|index| if index < degree { 0xFF } else { 0 });
        Self { bytes, degree, common_scalings, in_use }
    }

    /// ω^(power·i) for each i: what that power of the Frobenius map multiplies coordinate i by.
    fn scaling(bytes: &Gf256, degree: usize, power: usize) -> [u8; N] {
        let step = 255 / degree * power;
        std::array::from_fn(|index| bytes.power(step * index))
    }
}

impl<const N: usize> Field for Kummer<N> {
    type Element = [u8; N];
    const ZERO: [u8; N] = [0; N];

    fn degree(&self) -> usize {
        self.degree
    }

    fn one(&self) -> [u8; N] {
        std::array::from_fn(|index| u8::from(index == 0))
    }

    fn add(&self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        std::array::from_fn(|index| a[index] ^ b[index])
    }

    fn neg(&self, a: [u8; N]) -> [u8; N] {
        a
    }

    fn mul(&self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        let mut product = [Self::ZERO];
        self.add_scaled(&mut product, a, &[b]);
        product[0]
    }

    fn invert(&self, a: [u8; N]) -> [u8; N] {
        let others = other_conjugates(self, a);
        let norm = self.mul(a, others)[0];
        let mut inverse = Self::ZERO;
        self.bytes.add_scaled(&mut inverse, self.bytes.invert(norm), &others);
        inverse
    }

    fn frobenius(&self, elements: &mut [[u8; N]], power: usize) {
        let scaling = match power {
            1 => self.common_scalings[0],
            _ if power == self.degree - 1 => self.common_scalings[1],
            _ => Self::scaling(&self.bytes, self.degree, power),
        };
        elements.iter_mut().for_each(|element| *element = self.bytes.mul_each(*element, &scaling));
    }

    /// One matrix product: the terms' coordinates times the rows factor·y^0, …, factor·y^(m−1).
    fn add_scaled(&self, sums: &mut [[u8; N]], factor: [u8; N], terms: &[[u8; N]]) {
        let (m, count) = (self.degree, sums.len().min(terms.len()));
        if factor.iter().fold(0, |any, byte| any | byte) == 0 {
            return;
        }
        // Those rows are the windows of (a·factor, factor), from right to left.
        let mut doubled = [Self::ZERO; 2];
        self.bytes.times_primitive(&mut doubled[0], &factor);
        let doubled = doubled.as_flattened_mut();
        doubled[m..m + N].copy_from_slice(&factor);
        self.bytes.mul_add(
            RowsMut::packed(sums.as_flattened_mut(), count, N),
            Rows::strided(terms.as_flattened(), count, m, N),
            Rows::strided(&doubled[1..], m, N, 1).reversed(),
        );
        for sum in &mut sums[..count] {
            sum.iter_mut().zip(&self.in_use).for_each(|(byte, mask)| *byte &= mask);
        }
    }

    fn scale(&self, elements: &mut [[u8; N]], factor: [u8; N]) {
        for elements in elements.chunks_mut(4) {
            let mut products = [Self::ZERO; 4];
            self.add_scaled(&mut products, factor, elements);
            elements.copy_from_slice(&products[..elements.len()]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Draw, schoolbook_byte_product, seeded};

    fn check<const N: usize>(modulus: u16, primitive: u8, m: usize) {
        let field = Kummer::<N>::new(Arc::new(Gf256::new(modulus, primitive)), m);
        let times = |a, b| schoolbook_byte_product(a, b, modulus.into());
        let rng = &mut seeded(m as u64);
        for _ in 0..5 {
            let (a, b) = (field.random(rng), field.random(rng));
            let mut expected = [0; N];
            for (i, j) in (0..m).flat_map(|i| (0..m).map(move |j| (i, j))) {
                let wrap = if i + j < m { 1 } else { primitive };
                expected[(i + j) % m] ^= times(wrap, times(a[i], b[j]));
            }
            assert_eq!(field.mul(a, b), expected);
            assert_eq!(field.mul(a, field.invert(a)), field.one());

            let mut conjugate = [a];
            field.frobenius(&mut conjugate, 2);
            assert_eq!(conjugate[0], (0..16).fold(a, |a, _| field.mul(a, a)));
        }
    }

    #[test]
    fn arithmetic_matches_the_definition() {
        for (modulus, primitive) in [(0x11D, 2), (0x11B, 3)] {
            check::<4>(modulus, primitive, 3);
            check::<8>(modulus, primitive, 5);
            check::<16>(modulus, primitive, 15);
            check::<32>(modulus, primitive, 17);
            check::<64>(modulus, primitive, 51);
            check::<96>(modulus, primitive, 85);
            check::<256>(modulus, primitive, 255);
        }
    }
}
