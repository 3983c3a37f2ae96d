//! Carry-less multiplication on 64-bit ARM: `PMULL`.

// Every body in this file is intrinsics alone, under the contract that `Lanes` states.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::aarch64::*;

use super::montgomery::{Lanes, entry_points};

entry_points!(uint64x2_t, uint64x2_t, "neon,aes");

impl Lanes for uint64x2_t {
    const COUNT: usize = 1;

    #[inline(always)]
    unsafe fn splat(value: u128) -> Self {
        vcombine_u64(vcreate_u64(value as u64), vcreate_u64((value >> 64) as u64))
    }

    #[inline(always)]
    unsafe fn sum(self) -> u128 {
        u128::from(vgetq_lane_u64::<1>(self)) << 64 | u128::from(vgetq_lane_u64::<0>(self))
    }

    #[inline(always)]
    unsafe fn load(from: *const u64, _: usize) -> Self {
        vld1q_u64(from)
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, _: usize) {
        vst1q_u64(to, self);
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        veorq_u64(self, other)
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        vandq_u64(self, other)
    }

    #[inline(always)]
    unsafe fn lows(self, other: Self) -> Self {
        vzip1q_u64(self, other)
    }

    #[inline(always)]
    unsafe fn highs(self, other: Self) -> Self {
        vzip2q_u64(self, other)
    }

    #[inline]
    #[target_feature(enable = "neon,aes")]
    unsafe fn mul<const WORDS: i32>(self, other: Self) -> Self {
        let a = if WORDS & 1 == 0 { vgetq_lane_u64::<0>(self) } else { vgetq_lane_u64::<1>(self) };
        let b =
            if WORDS >> 4 == 0 { vgetq_lane_u64::<0>(other) } else { vgetq_lane_u64::<1>(other) };
        Self::splat(vmull_p64(a, b))
    }
}
