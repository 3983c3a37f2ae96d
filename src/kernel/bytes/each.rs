//! Products in which each byte has a factor of its own.
//!
//! # Safety
//! The processor has `V`'s instructions, and the shapes are as `Multiplier::mul_each` checks.

use super::Multiplier;
use super::vector::{Factor, Vector};

/// A vector that multiplies bit by bit.
pub trait Bits: Vector {
    /// Each byte shifted left by one bit.
    unsafe fn shift_left(self) -> Self;
    /// The bytes of `other` where this has its top bit set, and zeros elsewhere.
    unsafe fn select(self, other: Self) -> Self;
}

/// Each bit of a byte selects its multiple of the factor.
#[inline(always)]
pub unsafe fn by_bits<V: Bits>(by: &Multiplier, rows: &mut [u8], factors: &[u8]) {
    for at in (0..factors.len()).step_by(V::WIDTH) {
        let mut multiples = [V::load(factors.as_ptr().add(at)); 8];
        for (bit, multiple) in multiples[..7].iter_mut().enumerate() {
            *multiple = Factor::new(by, 0x80 >> bit).times(*multiple);
        }
        let mut start = at;
        while start < rows.len() {
            let place = rows.as_mut_ptr().add(start);
            let (mut bits, mut product) = (V::load(place), V::zero());
            for multiple in multiples {
                product = product.xor(bits.select(multiple));
                bits = bits.shift_left();
            }
            product.store(place);
            start += factors.len();
        }
    }
}

/// For GFNI, whose native product takes a factor for each byte.
#[cfg(x86)]
#[inline(always)]
pub unsafe fn natively<V: Vector>(by: &Multiplier, rows: &mut [u8], factors: &[u8]) {
    for at in (0..factors.len()).step_by(V::WIDTH) {
        let (factor, mut start) = (V::load(factors.as_ptr().add(at)).to_native(by), at);
        while start < rows.len() {
            let place = rows.as_mut_ptr().add(start);
            V::native_product(factor, V::load(place).to_native(by)).to_own(by).store(place);
            start += factors.len();
        }
    }
}
