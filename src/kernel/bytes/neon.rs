//! The byte kernel on 64-bit ARM: two table look-ups per product.

// Every body in this file is intrinsics alone, under the contract that `Vector` states.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::aarch64::*;

use super::Multiplier;
use super::blocked::{Vector, mul_add};
use crate::kernel::{Rows, RowsMut};

#[target_feature(enable = "neon")]
pub unsafe fn mul_add_neon(by: &Multiplier, out: RowsMut, factors: Rows, input: Rows) {
    mul_add::<uint8x16_t>(by, out, factors, input);
}

impl Vector for uint8x16_t {
    const WIDTH: usize = 16;
    const PARTS: usize = 2;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        vld1q_u8(from)
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        vst1q_u8(to, self);
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        veorq_u8(self, other)
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        vandq_u8(self, other)
    }

    #[inline(always)]
    unsafe fn operand(self, part: usize) -> Self {
        if part == 0 { self.and(vdupq_n_u8(15)) } else { vshrq_n_u8::<4>(self) }
    }

    #[inline(always)]
    unsafe fn factor(multiplier: &Multiplier, constant: u8, part: usize) -> Self {
        Self::load(multiplier.nibbles[usize::from(constant)].0[part].as_ptr())
    }

    #[inline(always)]
    unsafe fn product(table: Self, nibbles: Self) -> Self {
        vqtbl1q_u8(table, nibbles)
    }
}
