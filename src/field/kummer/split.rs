//! Multiplying in the packet field by evaluation and interpolation.
//!
//! Cut an element into b blocks of t = m/b coordinates, and it is a polynomial of degree below b in
//! z = y^t, whose coefficients are blocks. Put a byte ζ for z, and it is one block: a polynomial
//! modulo y^t − ζ, where a product takes t² byte products in place of m². Two blocks' product reaches into
//! a second block, so the whole one has a degree below 2b in z, and its values at 2b bytes determine it.

use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::Rows;
use crate::memory::{Grow, filled};

/// The points are the bytes 0, 1, …, 2b − 1.
pub struct Split {
    /// b.
    pub blocks: usize,
    /// t.
    pub taps: usize,
    pub points: Vec<u8>,
    evaluation: Vec<u8>,
    interpolation: Vec<u8>,
}

impl Split {
    /// The numbers of blocks that can pay in a field of this degree.
    pub fn choices(degree: usize) -> impl Iterator<Item = usize> {
        [3, 5, 9, 15, 17, 25, 27, 45, 51]
            .into_iter()
            .filter(move |&blocks| degree.is_multiple_of(blocks))
    }

    pub fn new(bytes: &Gf256, degree: usize, blocks: usize) -> Result<Self> {
        let (mut points, mut evaluation) = (Vec::new(), Vec::new());
        points.try_extend(0..2 * blocks as u8)?;
        for &point in &points {
            let powers = std::iter::successors(Some(1), |&power| Some(bytes.mul(power, point)));
            evaluation.try_extend(powers.take(blocks))?;
        }

        let mut lagrange = filled(points.len() * points.len(), 0)?;
        bytes.lagrange_polynomials(&points, &mut lagrange);
        let mut interpolation = Vec::new();
        for power in 0..blocks {
            // z^b is y^m, which is the primitive byte.
            let reduced =
                |poly: &[u8]| poly[power] ^ bytes.mul(bytes.power(1), poly[blocks + power]);
            interpolation.try_extend(lagrange.chunks_exact(points.len()).map(reduced))?;
        }
        Ok(Self { blocks, taps: degree / blocks, points, evaluation, interpolation })
    }

    /// The matrix from the blocks of an element to its values.
    pub fn evaluation(&self) -> Rows<'_> {
        Rows::packed(&self.evaluation, self.points.len(), self.blocks)
    }

    /// The matrix from the values of a product to its blocks.
    pub fn interpolation(&self) -> Rows<'_> {
        Rows::packed(&self.interpolation, self.blocks, self.points.len())
    }
}
