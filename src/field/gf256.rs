//! GF(256) as a network uses it: bytes, under a given modulus.

use std::ops::Deref;

use crate::kernel::bytes::Multiplier;
use crate::kernel::{Rows, RowsMut, Simd};

/// Logarithms for single bytes; the vector kernel, through `Deref`, for rows of them.
pub struct Gf256 {
    multiplier: Multiplier,
    /// The modulus without its top bit.
    reduction: u8,
    /// Powers of the primitive element, twice round, so that two logarithms can be added.
    powers: [u8; 510],
    logarithms: [u8; 256],
}

impl Gf256 {
    /// The field in which `modulus` is zero. `primitive`, 2 or 3, generates its non-zero elements.
    pub fn new(modulus: u16, primitive: u8) -> Self {
        let double = |a: u8| (u16::from(a) << 1 ^ if a >= 0x80 { modulus } else { 0 }) as u8;
        let product =
            |a: u8, b: u8| (0..8).rev().fold(0, |sum, i| double(sum) ^ (a * (b >> i & 1)));

        let (mut powers, mut logarithms) = ([1; 510], [0; 256]);
        for exponent in 1..powers.len() {
            powers[exponent] = product(powers[exponent - 1], primitive);
            logarithms[usize::from(powers[exponent])] = (exponent % 255) as u8;
        }
        let logarithm = |a: u8| usize::from(logarithms[usize::from(a)]);
        let multiplier = Multiplier::new(Simd::active(), |a, b| match (a, b) {
            (0, _) | (_, 0) => 0,
            _ => powers[logarithm(a) + logarithm(b)],
        });
        Self { multiplier, reduction: modulus as u8, powers, logarithms }
    }

    /// The primitive element to this exponent.
    pub fn power(&self, exponent: usize) -> u8 {
        self.powers[exponent % 255]
    }

    /// The inverse of a non-zero byte.
    pub fn invert(&self, a: u8) -> u8 {
        self.powers[255 - usize::from(self.logarithms[usize::from(a)])]
    }

    /// `out = primitive · bytes`.
    #[inline]
    pub fn times_primitive(&self, out: &mut [u8], bytes: &[u8]) {
        let plus_one = (self.powers[1] & 1).wrapping_neg();
        out.iter_mut()
            .zip(bytes)
            .for_each(|(out, &byte)| *out = self.double(byte) ^ byte & plus_one);
    }

    #[inline]
    fn double(&self, byte: u8) -> u8 {
        byte << 1 ^ top_bit(byte) & self.reduction
    }

    /// `a[i] · b[i]` for each i, a bit at a time: a form that the compiler turns into vector code.
    pub fn mul_each<const N: usize>(&self, mut a: [u8; N], b: &[u8; N]) -> [u8; N] {
        let mut product = [0; N];
        for _ in 0..8 {
            for ((product, a), b) in product.iter_mut().zip(&mut a).zip(b) {
                *product = self.double(*product) ^ top_bit(*a) & b;
                *a <<= 1;
            }
        }
        product
    }

    /// `sums += factor · terms`.
    pub fn add_scaled(&self, sums: &mut [u8], factor: u8, terms: &[u8]) {
        self.mul_add(RowsMut::single(sums), Rows::single(&[factor]), Rows::single(terms));
    }
}

/// All ones if the top bit is set.
#[inline]
fn top_bit(byte: u8) -> u8 {
    (byte as i8 >> 7) as u8
}

impl Deref for Gf256 {
    type Target = Multiplier;

    fn deref(&self) -> &Multiplier {
        &self.multiplier
    }
}
