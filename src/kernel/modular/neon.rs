//! Pairs of words on NEON, as two vectors of four lanes.

// Every body in this file is intrinsics alone, under the contract that `Pairs` states.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::aarch64::*;

use super::Block;
use super::products::{Pairs, entry_points};

entry_points!([uint32x4_t; 2], "neon");

/// An expression in the named vectors, for each half of them.
macro_rules! halves {
    ($($name:ident = $vector:expr),* => $value:expr) => {
        [{ $(let $name = $vector[0];)* $value }, { $(let $name = $vector[1];)* $value }]
    };
}

impl Pairs for [uint32x4_t; 2] {
    #[inline(always)]
    unsafe fn load(from: *const u16) -> Self {
        halves!(at = [0, 8] => vreinterpretq_u32_u16(vld1q_u16(from.add(at))))
    }

    #[inline(always)]
    unsafe fn words(self) -> Block {
        std::mem::transmute::<Self, Block>(self)
    }

    #[inline(always)]
    unsafe fn splat(lane: u32) -> Self {
        [vdupq_n_u32(lane); 2]
    }

    #[inline(always)]
    unsafe fn splat_pair(from: *const u16) -> Self {
        Self::splat(from.cast::<u32>().read_unaligned())
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        halves!(a = self, b = other => vaddq_u32(a, b))
    }

    #[inline(always)]
    unsafe fn mul_pairs(self, other: Self) -> Self {
        halves!(a = self, b = other => {
            let (a, b) = (vreinterpretq_u16_u32(a), vreinterpretq_u16_u32(b));
            vpaddq_u32(vmull_u16(vget_low_u16(a), vget_low_u16(b)), vmull_high_u16(a, b))
        })
    }

    #[inline(always)]
    unsafe fn lows(self) -> Self {
        halves!(a = self => vandq_u32(a, vdupq_n_u32(0xFFFF)))
    }

    #[inline(always)]
    unsafe fn highs(self) -> Self {
        halves!(a = self => vshrq_n_u32::<16>(a))
    }

    #[inline(always)]
    unsafe fn join(self, highs: Self) -> Self {
        halves!(low = self, high = highs => vsliq_n_u32::<16>(low, high))
    }

    #[inline(always)]
    unsafe fn modulo(self, [p, _]: Self, [reciprocal, _]: Self) -> Self {
        halves!(a = self => {
            let first = vreinterpretq_u32_u64(vmull_u32(vget_low_u32(a), vget_low_u32(reciprocal)));
            let second = vreinterpretq_u32_u64(vmull_high_u32(a, reciprocal));
            let rest = vmlsq_u32(a, vuzp2q_u32(first, second), p);
            vminq_u32(rest, vsubq_u32(rest, p))
        })
    }
}
