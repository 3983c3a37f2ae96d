//! The fields that networks work in, and the field of bytes that goes with each.

use crate::error::{Result, ensure, error};
use crate::field::binary_polynomial::{least_factor, product, remainder};
use crate::field::gf256::Gf256;

/// The field over which a network combines packets: GF(2)[x] modulo an irreducible polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network {
    pub polynomial: u32,
}

impl Network {
    pub const GF2: Self = Self { polynomial: 0b11 };
    pub const GF256_11D: Self = Self { polynomial: 0x11D };
    pub const GF256_11B: Self = Self { polynomial: 0x11B };
    /// The sizes of a symbol, in bits.
    pub const SYMBOL_BITS: [usize; 5] = [1, 2, 4, 8, 16];

    /// Any field but GF(2).
    pub fn new(polynomial: u32) -> Result<Self> {
        let degree = polynomial.checked_ilog2().unwrap_or(0) as usize;
        ensure!(
            Self::SYMBOL_BITS[1..].contains(&degree),
            Argument,
            "network is {polynomial}, a polynomial of degree {degree}; it must be an SKR_NETWORK_ \
             constant, or have degree 2, 4, 8 or 16 and include that top bit, as 0x11D does"
        );
        match least_factor(polynomial) {
            None => Ok(Self { polynomial }),
            Some(factor) => Err(error!(
                Argument,
                "network is {polynomial:#x}, which makes no field: it is divisible by {factor:#x}"
            )),
        }
    }

    pub fn symbol_bits(self) -> usize {
        self.polynomial.ilog2() as usize
    }

    /// How many packets of bytes each packet of the network is.
    pub fn parts(self) -> usize {
        self.symbol_bits().div_ceil(8)
    }

    /// Not inlined, since the product only builds tables, and each copy of its loops is large.
    #[inline(never)]
    pub fn mul(self, a: u32, b: u32) -> u32 {
        remainder(product(a, b), self.polynomial)
    }

    /// The field of the payload bytes. Multiplying by a byte that is one symbol multiplies each of a
    /// byte's symbols by that symbol, as the network does.
    pub(super) fn bytes(self) -> Result<Gf256> {
        let field = if matches!(self.symbol_bits(), 1 | 16) { Self::GF256_11D } else { self };
        // Only an irreducible modulus gives a field, with a byte that generates all of it.
        let mut fields =
            (1..=255).filter_map(|modulus| Gf256::new(|a, b| field.mul_bytes(a, b, modulus)));
        fields.next().expect("an irreducible polynomial")
    }

    /// Bytes as polynomials over this field, of which the next power of the variable is `wrap`.
    fn mul_bytes(self, a: u8, b: u8, wrap: u8) -> u8 {
        let bits = self.symbol_bits();
        let symbol = |byte: u8, at: usize| u32::from(byte) >> at & ((1 << bits) - 1);
        let scale = |byte, by| {
            (0..8).step_by(bits).fold(0, |sum, at| sum | self.mul(symbol(byte, at), by) << at) as u8
        };
        (0..8).step_by(bits).rev().fold(0, |sum: u8, at| {
            let raised = (u32::from(sum) << bits) as u8 ^ scale(wrap, symbol(sum, 8 - bits));
            raised ^ scale(a, symbol(b, at))
        })
    }
}
