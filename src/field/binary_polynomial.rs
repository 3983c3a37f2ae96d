//! Small polynomials over GF(2), written as numbers: the moduli by which networks are named.

/// The product, of which at most 32 bits are kept.
pub fn product(a: u32, b: u32) -> u32 {
    (0..u32::BITS - b.leading_zeros()).fold(0, |sum, bit| sum ^ ((a << bit) * (b >> bit & 1)))
}

/// The modulus is not zero.
pub fn remainder(mut a: u32, modulus: u32) -> u32 {
    while a.leading_zeros() <= modulus.leading_zeros() {
        a ^= modulus << (modulus.leading_zeros() - a.leading_zeros());
    }
    a
}

pub fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, remainder(a, b)) }
}

/// The least factor of a polynomial of degree 1 to 16, unless it is irreducible.
pub fn least_factor(polynomial: u32) -> Option<u32> {
    (2..2 << (polynomial.ilog2() / 2)).find(|&factor| remainder(polynomial, factor) == 0)
}
