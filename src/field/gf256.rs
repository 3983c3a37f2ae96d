//! GF(256) as a network uses it: bytes, under a given product.

use std::ops::Deref;

use super::Field;
use super::logarithms::Logarithms;
use crate::error::Result;
use crate::kernel::bytes::Multiplier;
use crate::kernel::{Rows, RowsMut, Simd};
use crate::memory::Shared;

/// Logarithms for single bytes; the vector kernel, through `Deref`, for rows of them.
pub struct Gf256 {
    multiplier: Multiplier,
    pub tables: Logarithms,
}

impl Gf256 {
    /// The field with this product, if it makes one. Its *primitive* element is the least byte whose
    /// powers are all the others but zero.
    pub fn new(product: impl Fn(u8, u8) -> u8) -> Option<Result<Self>> {
        // In a field every power comes round to one within 255 steps, and after a divisor of 255.
        let order = |byte| {
            std::iter::successors(Some(byte), |&power| Some(product(power, byte)))
                .take(255)
                .position(|power| power == 1)
                .map(|at| at + 1)
        };
        let orders = (2..=255).map(|byte| (byte, order(byte).filter(|order| 255 % order == 0)));
        let (primitive, _) = orders
            .take_while(|(_, order)| order.is_some())
            .find(|&(_, order)| order == Some(255))?;

        let mut powers = [1; 255];
        (1..255).for_each(|exponent| powers[exponent] = product(powers[exponent - 1], primitive));
        let tables = Logarithms::new(&powers);
        let multiplier = Multiplier::new(Simd::active(), &|a, b| tables.mul(a, b));
        Some(multiplier.map(|multiplier| Self { multiplier, tables }))
    }

    /// The primitive element to this exponent.
    #[inline]
    pub fn power(&self, exponent: usize) -> u8 {
        self.tables.power(exponent)
    }

    #[inline]
    pub fn mul(&self, a: u8, b: u8) -> u8 {
        self.tables.mul(a, b)
    }

    /// The inverse of a non-zero byte.
    #[inline]
    pub fn invert(&self, a: u8) -> u8 {
        self.tables.invert(a)
    }

    /// `sums += factor · terms`.
    pub fn add_scaled(&self, sums: &mut [u8], factor: u8, terms: &[u8]) {
        self.mul_add(RowsMut::single(sums), Rows::single(&[factor]), Rows::single(terms));
    }

    /// For each of the distinct points, a row of `out`: the coefficients of the polynomial of least
    /// degree that is one there and zero at the others. That inverts their Vandermonde matrix.
    pub fn lagrange_polynomials(&self, points: &[u8], out: &mut [u8]) {
        let vanishing = self.tables.vanishing_polynomial(points.iter().copied());
        for (poly, &point) in out.chunks_exact_mut(points.len()).zip(points) {
            // The scale is 1/∏ (point − other), and Horner's rule divides by x − point.
            let others = points.iter().filter(|&&other| other != point);
            let logarithms = others.map(|other| self.tables.logarithm(point ^ other));
            let (scale, mut digit) = (self.invert(self.power(logarithms.sum())), 0);
            for (power, coefficient) in poly.iter_mut().enumerate().rev() {
                digit = self.mul(point, digit) ^ vanishing[power + 1];
                *coefficient = self.mul(scale, digit);
            }
        }
    }
}

#[inline]
pub fn is_zero(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk::<16>() else { return bytes.iter().all(|&byte| byte == 0) };
    // No early exit within a chunk, so that the compiler can use vectors.
    let merge = |any: [u8; 16], next: &[u8; 16]| std::array::from_fn(|at| any[at] | next[at]);
    let is_clear = |vectors: &[[u8; 16]]| vectors.iter().fold(last, merge) == [0; 16];
    let (chunks, rest) = bytes.as_chunks().0.as_chunks::<16>();
    chunks.iter().all(|chunk| is_clear(chunk)) && is_clear(rest)
}

#[inline(never)]
pub fn count_nonzero(bytes: &[u8]) -> usize {
    // Counted in bytes, so that the compiler can use whole vectors.
    let count = |chunk: &[u8]| chunk.iter().fold(0u8, |count, &byte| count + u8::from(byte != 0));
    bytes.chunks(224).map(|chunk| usize::from(count(chunk))).sum()
}

/// `any[i] |= bytes[i]`.
#[inline]
pub fn merge_bits(any: &mut [u8], bytes: &[u8]) {
    any.iter_mut().zip(bytes).for_each(|(any, byte)| *any |= byte);
}

/// Where the first byte that is not zero is.
#[inline]
pub fn first_nonzero(bytes: &[u8]) -> Option<usize> {
    let (words, rest) = bytes.as_chunks::<8>();
    let Some(word) = words.iter().position(|word| *word != [0; 8]) else {
        return Some(8 * words.len() + rest.iter().position(|&byte| byte != 0)?);
    };
    Some(8 * word + u64::from_le_bytes(words[word]).trailing_zeros() as usize / 8)
}

impl Deref for Gf256 {
    type Target = Multiplier;

    fn deref(&self) -> &Multiplier {
        &self.multiplier
    }
}

/// The bytes as a field of degree one, for the algorithms that take any.
pub struct ByteField(pub Shared<Gf256>);

impl Field for ByteField {
    type Element = u8;
    const ZERO: u8 = 0;

    fn degree(&self) -> usize {
        1
    }

    fn one(&self) -> u8 {
        1
    }

    fn add(&self, a: u8, b: u8) -> u8 {
        a ^ b
    }

    fn neg(&self, a: u8) -> u8 {
        a
    }

    fn mul(&self, a: u8, b: u8) -> u8 {
        self.0.mul(a, b)
    }

    fn invert(&self, a: u8) -> u8 {
        self.0.invert(a)
    }

    fn frobenius(&self, _: &mut [u8], _: usize) {}
}
