//! Pairs of words on AVX2, whose `VPMADDWD` is the product of pairs.

// Every body in this file is intrinsics alone, under the contract that `Pairs` states.
#![allow(unsafe_op_in_unsafe_fn)]

use crate::kernel::x86_intrinsics::*;

use super::Block;
use super::products::{Pairs, entry_points};

entry_points!(__m256i, "avx2");

impl Pairs for __m256i {
    #[inline(always)]
    unsafe fn load(from: *const u16) -> Self {
        _mm256_loadu_si256(from.cast())
    }

    #[inline(always)]
    unsafe fn words(self) -> Block {
        std::mem::transmute::<Self, Block>(self)
    }

    #[inline(always)]
    unsafe fn splat(lane: u32) -> Self {
        _mm256_set1_epi32(lane as i32)
    }

    #[inline(always)]
    unsafe fn splat_pair(from: *const u16) -> Self {
        Self::splat(from.cast::<u32>().read_unaligned())
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        _mm256_add_epi32(self, other)
    }

    #[inline(always)]
    unsafe fn mul_pairs(self, other: Self) -> Self {
        _mm256_madd_epi16(self, other)
    }

    #[inline(always)]
    unsafe fn lows(self) -> Self {
        _mm256_and_si256(self, Self::splat(0xFFFF))
    }

    #[inline(always)]
    unsafe fn highs(self) -> Self {
        _mm256_srli_epi32::<16>(self)
    }

    #[inline(always)]
    unsafe fn join(self, highs: Self) -> Self {
        _mm256_or_si256(self, _mm256_slli_epi32::<16>(highs))
    }

    #[inline(always)]
    unsafe fn modulo(self, p: Self, reciprocal: Self) -> Self {
        let even = _mm256_srli_epi64::<32>(_mm256_mul_epu32(self, reciprocal));
        let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(self), reciprocal);
        let quotient = _mm256_blend_epi32::<0b1010_1010>(even, odd);
        // What is left is below 2p, so it shows in the low words.
        let rest = _mm256_sub_epi16(self, _mm256_mullo_epi16(quotient, p)).lows();
        _mm256_min_epu32(rest, _mm256_sub_epi32(rest, p))
    }
}
