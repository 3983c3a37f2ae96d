//! The byte kernel on x86-64: two table look-ups per product with SSSE3 or AVX2, or one affine
//! map with GFNI.

// Every body in this file is intrinsics alone, under the contract that `Vector` states.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;
use std::convert::identity;

use super::Multiplier;
use super::blocked::{Vector, mul_add};
use crate::kernel::{Rows, RowsMut};

#[target_feature(enable = "ssse3")]
pub unsafe fn mul_add_ssse3(by: &Multiplier, out: RowsMut, factors: Rows, input: Rows) {
    mul_add::<Shuffle128>(by, out, factors, input);
}

#[target_feature(enable = "avx2,popcnt")]
pub unsafe fn mul_add_avx2(by: &Multiplier, out: RowsMut, factors: Rows, input: Rows) {
    mul_add::<Shuffle256>(by, out, factors, input);
}

#[target_feature(enable = "avx2,popcnt,gfni")]
pub unsafe fn mul_add_gfni_128(by: &Multiplier, out: RowsMut, factors: Rows, input: Rows) {
    mul_add::<Affine128>(by, out, factors, input);
}

#[target_feature(enable = "avx2,popcnt,gfni")]
pub unsafe fn mul_add_gfni_256(by: &Multiplier, out: RowsMut, factors: Rows, input: Rows) {
    mul_add::<Affine256>(by, out, factors, input);
}

/// A linear map of bytes as the matrix operand of `GF2P8AFFINEQB`.
pub fn bit_matrix(map: impl Fn(u8) -> u8) -> u64 {
    let images: [u8; 8] = std::array::from_fn(|bit| map(1 << bit));
    let row = |i: usize| images.iter().rev().fold(0, |row, image| row << 1 | (image >> i & 1));
    u64::from_be_bytes(std::array::from_fn(row))
}

/// The part of `Vector` that depends on the width alone.
macro_rules! moves {
    ($width:literal, $load:ident, $store:ident, $xor:ident, $and:ident) => {
        const WIDTH: usize = $width;

        #[inline(always)]
        unsafe fn load(from: *const u8) -> Self {
            Self($load(from.cast()))
        }

        #[inline(always)]
        unsafe fn store(self, to: *mut u8) {
            $store(to.cast(), self.0);
        }

        #[inline(always)]
        unsafe fn xor(self, other: Self) -> Self {
            Self($xor(self.0, other.0))
        }

        #[inline(always)]
        unsafe fn and(self, other: Self) -> Self {
            Self($and(self.0, other.0))
        }
    };
    (128) => {
        moves!(16, _mm_loadu_si128, _mm_storeu_si128, _mm_xor_si128, _mm_and_si128);
    };
    (256) => {
        moves!(32, _mm256_loadu_si256, _mm256_storeu_si256, _mm256_xor_si256, _mm256_and_si256);
    };
}

/// The rest of `Vector` for `PSHUFB`, which looks up a nibble in each 16-byte half.
macro_rules! shuffle {
    ($splat:ident, $shift:ident, $to_both_halves:ident, $shuffle:ident) => {
        const PARTS: usize = 2;

        #[inline(always)]
        unsafe fn operand(self, part: usize) -> Self {
            if part == 0 { self } else { Self($shift::<4>(self.0)) }.and(Self($splat(15)))
        }

        #[inline(always)]
        unsafe fn factor(multiplier: &Multiplier, constant: u8, part: usize) -> Self {
            let table = &multiplier.nibbles[usize::from(constant)].0[part];
            Self($to_both_halves(_mm_loadu_si128(table.as_ptr().cast())))
        }

        #[inline(always)]
        unsafe fn product(table: Self, nibbles: Self) -> Self {
            Self($shuffle(table.0, nibbles.0))
        }
    };
}

/// The rest of `Vector` for GFNI, which takes the bytes as they are.
macro_rules! affine {
    ($broadcast:ident, $affine:ident) => {
        const PARTS: usize = 1;

        #[inline(always)]
        unsafe fn operand(self, _: usize) -> Self {
            self
        }

        #[inline(always)]
        unsafe fn factor(multiplier: &Multiplier, constant: u8, _: usize) -> Self {
            Self($broadcast(multiplier.bit_matrices[usize::from(constant)] as i64))
        }

        #[inline(always)]
        unsafe fn product(matrix: Self, bytes: Self) -> Self {
            Self($affine::<0>(bytes.0, matrix.0))
        }
    };
}

#[derive(Clone, Copy)]
struct Shuffle128(__m128i);

impl Vector for Shuffle128 {
    moves!(128);
    shuffle!(_mm_set1_epi8, _mm_srli_epi16, identity, _mm_shuffle_epi8);
}

#[derive(Clone, Copy)]
struct Shuffle256(__m256i);

impl Vector for Shuffle256 {
    moves!(256);
    shuffle!(_mm256_set1_epi8, _mm256_srli_epi16, _mm256_broadcastsi128_si256, _mm256_shuffle_epi8);
}

#[derive(Clone, Copy)]
struct Affine128(__m128i);

impl Vector for Affine128 {
    moves!(128);
    affine!(_mm_set1_epi64x, _mm_gf2p8affine_epi64_epi8);
}

#[derive(Clone, Copy)]
struct Affine256(__m256i);

impl Vector for Affine256 {
    moves!(256);
    affine!(_mm256_set1_epi64x, _mm256_gf2p8affine_epi64_epi8);
}
