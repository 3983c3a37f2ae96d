//! Carry-less multiplication on x86: `PCLMULQDQ`, and `VPCLMULQDQ` for two or four lanes at once.

// Every body in this file is intrinsics alone, under the contract that `Lanes` states.
#![allow(unsafe_op_in_unsafe_fn)]

use crate::kernel::x86_intrinsics::*;
use std::mem::transmute;

use super::montgomery::{Lanes, entry_points};

pub mod narrow {
    super::entry_points!(super::__m128i, super::__m128i, "pclmulqdq");
}

pub mod wide {
    super::entry_points!(super::__m256i, super::__m128i, "avx2,pclmulqdq,vpclmulqdq");
}

pub mod widest {
    super::entry_points!(super::__m512i, super::__m128i, "avx512f,pclmulqdq,vpclmulqdq");
}

#[target_feature(enable = "avx2")]
pub fn map<const N: usize>(table: &[[[u64; N]; 16]], elements: &mut [[u64; N]]) {
    super::linear::map(table, elements);
}

/// What is left over after the last whole vector goes a lane at a time, so short slices keep to
/// 256 bits.
pub const WORDS_FOR_512: usize = 32;

/// The methods of `Lanes` that are one instruction on two vectors.
macro_rules! binary {
    ($multiply:ident, $($method:ident = $intrinsic:ident),*) => {
        #[inline(always)]
        unsafe fn mul<const WORDS: i32>(self, other: Self) -> Self {
            $multiply::<WORDS>(self, other)
        }

        $(
            #[inline(always)]
            unsafe fn $method(self, other: Self) -> Self {
                $intrinsic(self, other)
            }
        )*
    };
}

impl Lanes for __m128i {
    const COUNT: usize = 1;

    binary!(
        _mm_clmulepi64_si128,
        xor = _mm_xor_si128,
        and = _mm_and_si128,
        lows = _mm_unpacklo_epi64,
        highs = _mm_unpackhi_epi64
    );

    #[inline(always)]
    unsafe fn splat(value: u128) -> Self {
        transmute::<u128, Self>(value)
    }

    #[inline(always)]
    unsafe fn sum(self) -> u128 {
        transmute::<Self, u128>(self)
    }

    #[inline(always)]
    unsafe fn load(from: *const u64, _: usize) -> Self {
        _mm_loadu_si128(from.cast())
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, _: usize) {
        _mm_storeu_si128(to.cast(), self);
    }
}

impl Lanes for __m256i {
    const COUNT: usize = 2;

    binary!(
        _mm256_clmulepi64_epi128,
        xor = _mm256_xor_si256,
        and = _mm256_and_si256,
        lows = _mm256_unpacklo_epi64,
        highs = _mm256_unpackhi_epi64
    );

    #[inline(always)]
    unsafe fn splat(value: u128) -> Self {
        _mm256_broadcastsi128_si256(__m128i::splat(value))
    }

    #[inline(always)]
    unsafe fn sum(self) -> u128 {
        _mm256_castsi256_si128(self).xor(_mm256_extracti128_si256::<1>(self)).sum()
    }

    #[inline(always)]
    unsafe fn load(from: *const u64, stride: usize) -> Self {
        match stride {
            2 => _mm256_loadu_si256(from.cast()),
            _ => _mm256_loadu2_m128i(from.add(stride).cast(), from.cast()),
        }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, stride: usize) {
        match stride {
            2 => _mm256_storeu_si256(to.cast(), self),
            _ => _mm256_storeu2_m128i(to.add(stride).cast(), to.cast(), self),
        }
    }
}

impl Lanes for __m512i {
    const COUNT: usize = 4;

    binary!(
        _mm512_clmulepi64_epi128,
        xor = _mm512_xor_si512,
        and = _mm512_and_si512,
        lows = _mm512_unpacklo_epi64,
        highs = _mm512_unpackhi_epi64
    );

    #[inline(always)]
    unsafe fn splat(value: u128) -> Self {
        _mm512_broadcast_i32x4(__m128i::splat(value))
    }

    #[inline(always)]
    unsafe fn sum(self) -> u128 {
        _mm512_castsi512_si256(self).xor(_mm512_extracti64x4_epi64::<1>(self)).sum()
    }

    #[inline(always)]
    unsafe fn load(from: *const u64, stride: usize) -> Self {
        if stride == 2 {
            return _mm512_loadu_si512(from.cast());
        }
        let low = _mm512_castsi256_si512(__m256i::load(from, stride));
        _mm512_inserti64x4::<1>(low, __m256i::load(from.add(2 * stride), stride))
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, stride: usize) {
        if stride == 2 {
            return _mm512_storeu_si512(to.cast(), self);
        }
        _mm512_castsi512_si256(self).store(to, stride);
        _mm512_extracti64x4_epi64::<1>(self).store(to.add(2 * stride), stride);
    }
}
