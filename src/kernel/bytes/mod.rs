//! The one kernel behind all byte arithmetic: `out += factors × input`, for matrices over a field
//! of characteristic 2 whose elements fit in a byte.
//!
//! Multiplying by a constant is linear over GF(2), so the kernels need no modulus, only that
//! linear map for each constant, in whichever form their instructions take.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod blocked;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::simd::Level;
use super::{Rows, RowsMut, Simd};

/// The products of one constant with every low nibble, and with every high nibble.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Nibbles([[u8; 16]; 2]);

/// Multiplication by each of 256 constants.
pub struct Multiplier {
    simd: Simd,
    nibbles: [Nibbles; 256],
    /// As `GF2P8AFFINEQB` takes them: byte `7 - i` selects the input bits that sum to bit `i`.
    #[cfg(target_arch = "x86_64")]
    bit_matrices: [u64; 256],
}

impl Multiplier {
    /// Tabulates `product(constant, byte)`, which must be linear over GF(2) in the byte.
    pub fn new(simd: Simd, product: impl Fn(u8, u8) -> u8) -> Self {
        let nibbles = |constant: usize| {
            let table = |shift| {
                std::array::from_fn(|nibble| product(constant as u8, (nibble as u8) << shift))
            };
            Nibbles([0, 4].map(table))
        };
        Self {
            simd,
            nibbles: std::array::from_fn(nibbles),
            #[cfg(target_arch = "x86_64")]
            bit_matrices: std::array::from_fn(|constant| {
                x86::bit_matrix(|byte| product(constant as u8, byte))
            }),
        }
    }

    #[inline]
    pub fn mul(&self, constant: u8, byte: u8) -> u8 {
        let Nibbles([low, high]) = &self.nibbles[usize::from(constant)];
        low[usize::from(byte & 15)] ^ high[usize::from(byte >> 4)]
    }

    /// `out += factors × input`. Runs of zero factors cost next to nothing.
    #[inline]
    pub fn mul_add(&self, out: RowsMut, factors: Rows, input: Rows) {
        assert!(
            out.layout.count == factors.layout.count
                && factors.layout.width == input.layout.count
                && input.layout.width == out.layout.width,
            "the shapes of a matrix product must agree"
        );
        let kernel: Kernel = match (self.simd.level(), out.layout.width) {
            (Level::Portable, _) | (_, ..16) => portable::mul_add,
            #[cfg(target_arch = "x86_64")]
            (Level::Ssse3, _) | (Level::Avx2, ..32) => x86::mul_add_ssse3,
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, _) => x86::mul_add_avx2,
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2Gfni, ..32) => x86::mul_add_gfni_128,
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2Gfni, _) => x86::mul_add_gfni_256,
            #[cfg(target_arch = "aarch64")]
            (Level::Neon, _) => neon::mul_add_neon,
        };
        // SAFETY: a `Simd` names only instructions that this processor has, the shapes agree,
        // and each arm above has rows at least as wide as its kernel's vectors.
        unsafe { kernel(self, out, factors, input) }
    }
}

type Kernel = unsafe fn(&Multiplier, RowsMut, Rows, Rows);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_bytes, schoolbook_byte_product, seeded};
    use rand::Rng;

    fn multipliers(modulus: u32) -> Vec<Multiplier> {
        let product = |a, b| schoolbook_byte_product(a, b, modulus);
        Simd::supported().map(|simd| Multiplier::new(simd, product)).collect()
    }

    #[test]
    fn every_level_gets_every_product_right() {
        let bytes: Vec<u8> = (0..=255).collect();
        for modulus in [0x11D, 0x11B] {
            for multiplier in multipliers(modulus) {
                let mut table = vec![0; 256 * 256];
                let out = RowsMut::packed(&mut table, 256, 256);
                multiplier.mul_add(out, Rows::column(&bytes), Rows::single(&bytes));
                for (index, &product) in table.iter().enumerate() {
                    let expected =
                        schoolbook_byte_product((index >> 8) as u8, index as u8, modulus);
                    assert_eq!(product, expected, "{:?}", multiplier.simd);
                }
            }
        }
    }

    #[test]
    fn every_level_agrees_with_the_portable_twin_and_keeps_to_its_rows() {
        let multipliers = multipliers(0x11D);
        let rng = &mut seeded(1);
        for width in (0..200).chain([257, 287, 1021, 2047, 2048, 4097, 16401]).cycle().take(1500) {
            let most_terms = if width % 16 == 0 || width % 5 == 0 { 3 } else { 150 };
            let (count, terms) = (rng.random_range(0..11), rng.random_range(0..most_terms));
            let (out_stride, in_stride) = (width + rng.random_range(0..5), rng.random_range(0..99));
            let input = random_bytes(rng, terms * in_stride + width);
            let start = random_bytes(rng, count * out_stride + 40);
            let mut factors = random_bytes(rng, count * terms);
            if width % 3 == 0 {
                factors.iter_mut().filter(|factor| **factor > 30).for_each(|factor| *factor = 0);
            }
            let input = Rows::strided(&input, terms, width, in_stride);
            let input = if width % 2 == 0 { input } else { input.reversed() };

            let run = |multiplier: &Multiplier| {
                let mut buffer = start.clone();
                let out = RowsMut::strided(&mut buffer, count, width, out_stride);
                multiplier.mul_add(out, Rows::packed(&factors, count, terms), input);
                buffer
            };
            let expected = run(&multipliers[0]);
            for multiplier in &multipliers[1..] {
                assert!(run(multiplier) == expected, "{:?} at width {width}", multiplier.simd);
            }
        }
    }
}
