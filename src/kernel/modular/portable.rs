//! Pairs of words in plain integers.

// Only the loads do anything unsafe, under the contract that `Pairs` states.
#![allow(unsafe_op_in_unsafe_fn)]

use std::array::from_fn;

use super::Block;
use super::products::{Pairs, entry_points};

entry_points!([u32; 8]);

unsafe fn pair(from: *const u16) -> u32 {
    u32::from(*from) | u32::from(*from.add(1)) << 16
}

impl Pairs for [u32; 8] {
    unsafe fn load(from: *const u16) -> Self {
        from_fn(|lane| pair(from.add(2 * lane)))
    }

    unsafe fn words(self) -> Block {
        from_fn(|word| (self[word / 2] >> (word % 2 * 16)) as u16)
    }

    unsafe fn splat(lane: u32) -> Self {
        [lane; 8]
    }

    unsafe fn splat_pair(from: *const u16) -> Self {
        [pair(from); 8]
    }

    unsafe fn add(self, other: Self) -> Self {
        from_fn(|lane| self[lane] + other[lane])
    }

    unsafe fn mul_pairs(self, other: Self) -> Self {
        from_fn(|i| (self[i] & 0xFFFF) * (other[i] & 0xFFFF) + (self[i] >> 16) * (other[i] >> 16))
    }

    unsafe fn lows(self) -> Self {
        self.map(|lane| lane & 0xFFFF)
    }

    unsafe fn highs(self) -> Self {
        self.map(|lane| lane >> 16)
    }

    unsafe fn join(self, highs: Self) -> Self {
        from_fn(|lane| self[lane] | highs[lane] << 16)
    }

    #[inline(never)]
    unsafe fn modulo(self, [p, ..]: Self, [reciprocal, ..]: Self) -> Self {
        self.map(|lane| {
            let rest = lane - ((u64::from(lane) * u64::from(reciprocal)) >> 32) as u32 * p;
            rest.min(rest.wrapping_sub(p))
        })
    }
}
