//! Carry-less multiplication from integer multiplication.

// Only `load` and `store` do anything unsafe, under the contract that `Lanes` states.
#![allow(unsafe_op_in_unsafe_fn)]

use super::montgomery::{Lanes, entry_points};

entry_points!(u128, u128);

/// Takes every fifth bit of each operand at a time. At most 13 products then meet at one place, so
/// their carries stay in the four bits between.
#[inline(never)]
fn multiply(a: u64, b: u64) -> u128 {
    const EVERY_FIFTH: u128 = 0x2108_4210_8421_0842_1084_2108_4210_8421;
    let part = |word: u64, offset: usize| u128::from(word & (EVERY_FIFTH << offset) as u64);
    let places = |offset: usize| {
        let sum = (0..5).fold(0, |sum, i| sum ^ (part(a, i) * part(b, (offset + 5 - i) % 5)));
        sum & EVERY_FIFTH << offset
    };
    (0..5).fold(0, |product, offset| product | places(offset))
}

impl Lanes for u128 {
    const COUNT: usize = 1;

    unsafe fn splat(value: u128) -> Self {
        value
    }

    unsafe fn sum(self) -> u128 {
        self
    }

    unsafe fn load(from: *const u64, _: usize) -> Self {
        u128::from(*from.add(1)) << 64 | u128::from(*from)
    }

    unsafe fn store(self, to: *mut u64, _: usize) {
        (*to, *to.add(1)) = (self as u64, (self >> 64) as u64);
    }

    unsafe fn xor(self, other: Self) -> Self {
        self ^ other
    }

    unsafe fn and(self, other: Self) -> Self {
        self & other
    }

    unsafe fn lows(self, other: Self) -> Self {
        other << 64 | u128::from(self as u64)
    }

    unsafe fn highs(self, other: Self) -> Self {
        (self >> 64).lows(other >> 64)
    }

    unsafe fn mul<const WORDS: i32>(self, other: Self) -> Self {
        multiply((self >> (64 * (WORDS & 1))) as u64, (other >> (64 * (WORDS >> 4))) as u64)
    }
}
