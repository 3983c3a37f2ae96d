//! Vectors on 64-bit ARM: two table look-ups per product.

use std::arch::aarch64::*;

use super::each::Bits;
use super::vector::{Vector, kernels};
use super::{Kernels, Multiplier};

pub const NEON: Kernels = kernels!(uint8x16_t, by_bits, "neon");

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
    unsafe fn skip(self, start: usize) -> Self {
        vqtbl1q_u8(self, Self::counting_from(start))
    }

    #[inline(always)]
    unsafe fn unzip(self, next: Self) -> [Self; 2] {
        [vuzp1q_u8(self, next), vuzp2q_u8(self, next)]
    }

    #[inline(always)]
    unsafe fn zip(self, odds: Self) -> [Self; 2] {
        [vzip1q_u8(self, odds), vzip2q_u8(self, odds)]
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

impl Bits for uint8x16_t {
    #[inline(always)]
    unsafe fn shift_left(self) -> Self {
        vshlq_n_u8::<1>(self)
    }

    #[inline(always)]
    unsafe fn select(self, other: Self) -> Self {
        other.and(vcltzq_s8(vreinterpretq_s8_u8(self)))
    }
}
