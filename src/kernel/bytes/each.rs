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

/// A vector that multiplies in the field of AES, which has the modulus 0x11B.
#[cfg(target_arch = "x86_64")]
pub trait Aes: Vector {
    /// A bit matrix, ready for `Vector::product`.
    unsafe fn matrix(bits: u64) -> Self;
    unsafe fn mul(self, other: Self) -> Self;
}

/// All fields of 256 elements are that one, after a linear map.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub unsafe fn through_aes<V: Aes>(by: &Multiplier, rows: &mut [u8], factors: &[u8]) {
    let (there, back) = (V::matrix(by.aes[0]), V::matrix(by.aes[1]));
    for at in (0..factors.len()).step_by(V::WIDTH) {
        let (factor, mut start) = (V::product(there, V::load(factors.as_ptr().add(at))), at);
        while start < rows.len() {
            let place = rows.as_mut_ptr().add(start);
            V::product(back, V::product(there, V::load(place)).mul(factor)).store(place);
            start += factors.len();
        }
    }
}
