//! The chain of subfields that an inversion goes down.

use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::bytes::Cyclic;
use crate::memory::gathered;

/// From a field to its next smaller subfield, the degree falls by the least prime that divides the degree.
pub fn least_prime(degree: usize) -> Option<usize> {
    [3, 5, 17].into_iter().find(|&prime| degree.is_multiple_of(prime))
}

/// The degree itself, and the degrees of the subfields that such steps lead to.
pub fn subfield_degrees(degree: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(degree), |&degree| Some(degree / least_prime(degree)?))
}

/// The first subfield on the way that a kernel can go on from without leaving its registers.
pub struct ShortSubfield {
    pub spacing: usize,
    pub ring: Cyclic,
    /// Row e is what θ^e multiplies each coordinate by.
    pub conjugations: Vec<u8>,
}

impl ShortSubfield {
    pub fn new(bytes: &Gf256, m: usize) -> Result<Option<Self>> {
        let is_short = |&degree: &usize| 255 % degree == 0 && bytes.can_invert(degree);
        let Some(degree) = subfield_degrees(m).find(is_short) else { return Ok(None) };
        let width = degree.next_multiple_of(32);
        let scale = |at: usize| bytes.power(255 / degree * (at / width) * (at % width));
        let ring = Cyclic { degree, wrap: bytes.power(1), spacing: 1 };
        Ok(Some(Self {
            spacing: m / degree,
            ring,
            conjugations: gathered((0..degree * width).map(scale))?,
        }))
    }
}
