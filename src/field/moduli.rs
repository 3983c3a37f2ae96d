//! Which polynomials make a field, and which of them is the default.
//!
//! The default moduli are part of the data format: `docs/format.md` states this rule, and it must
//! never change.

use super::{Coordinates, Random, Scalar};
use crate::error::Result;
use crate::memory::filled;

/// Polynomials modulo one that may not be irreducible. Sums and products work; inverses do not.
pub trait Residues: Coordinates {
    /// Whether `a` has no factor in common with the modulus.
    fn is_unit(&self, a: Self::Element) -> bool;

    /// Ben-Or's test: y^(q^d) − y is the product of the irreducibles whose degree divides d. Most
    /// polynomials have a small factor, so most are turned away early.
    #[inline(never)]
    fn is_field(&self) -> bool {
        if self.degree() == 1 {
            return true;
        }
        let y = self.monomial(1);
        let mut conjugate = y;
        (0..self.degree() / 2).all(|_| {
            conjugate = self.raise_to_q(conjugate);
            self.is_unit(self.sub(conjugate, y))
        })
    }
}

/// Monic polynomials of degree m, y^0 first. The first that is irreducible is the default.
///
/// Over GF(2) they come in numerical order. Over larger fields that order can pass through billions
/// of reducible ones, such as y^256 + a·y² + b·y + c in characteristic 2, so the low coefficients
/// are pseudo-random. More of them are as the search goes on, so it always ends.
pub fn candidates(q: u32, m: usize) -> impl Iterator<Item = Result<Vec<Scalar>>> {
    let mut random = Random::new(u64::from(q) << 32 | m as u64);
    (0u64..).map(move |number| {
        let mut modulus = filled(m + 1, 0)?;
        let free = if q == 2 { 64 } else { 8 + number as usize / m };
        for (index, coefficient) in modulus[..free.min(m)].iter_mut().enumerate() {
            *coefficient = if q == 2 { (number >> index & 1) as Scalar } else { random.scalar(q) };
        }
        modulus[m] = 1;
        Ok(modulus)
    })
}
