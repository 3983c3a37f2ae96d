//! GF(256) as a network uses it: bytes, under a given modulus.

use std::ops::Deref;

use crate::kernel::bytes::Multiplier;
use crate::kernel::{Rows, RowsMut, Simd};

/// Logarithms for single bytes; the vector kernel, through `Deref`, for rows of them.
pub struct Gf256 {
    multiplier: Multiplier,
    /// Powers of the primitive element, twice round, so that two logarithms can be added.
    powers: [u8; 510],
    logarithms: [u8; 256],
}

impl Gf256 {
    /// The field in which `modulus` is zero. `primitive` must generate its non-zero elements.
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
        Self { multiplier, powers, logarithms }
    }

    /// The primitive element to this exponent.
    pub fn power(&self, exponent: usize) -> u8 {
        self.powers[exponent % 255]
    }

    /// The inverse of a non-zero byte.
    pub fn invert(&self, a: u8) -> u8 {
        self.powers[255 - usize::from(self.logarithms[usize::from(a)])]
    }

    /// `sums += factor · terms`.
    pub fn add_scaled(&self, sums: &mut [u8], factor: u8, terms: &[u8]) {
        self.mul_add(RowsMut::single(sums), Rows::single(&[factor]), Rows::single(terms));
    }

    /// `out = factor · terms`.
    pub fn set_scaled(&self, out: &mut [u8], factor: u8, terms: &[u8]) {
        out.fill(0);
        self.add_scaled(out, factor, terms);
    }
}

impl Deref for Gf256 {
    type Target = Multiplier;

    fn deref(&self) -> &Multiplier {
        &self.multiplier
    }
}
