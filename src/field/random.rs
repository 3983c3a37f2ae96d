//! Seeded scalars and elements, the same on every platform and in every release.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use super::{Coordinates, Scalar};
use crate::error::Result;
use crate::memory::Grow;

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One output, scaled to below q. The bias is under 2⁻⁴⁸.
    pub fn scalar(&mut self, q: u32) -> Scalar {
        ((u128::from(self.0.next_u64()) * u128::from(q)) >> 64) as Scalar
    }

    /// Fills the bytes from whole outputs, each little-endian.
    pub fn fill(&mut self, bytes: &mut [u8]) {
        let (words, rest) = bytes.as_chunks_mut();
        words.iter_mut().for_each(|word| *word = self.0.next_u64().to_le_bytes());
        if !rest.is_empty() {
            rest.copy_from_slice(&self.0.next_u64().to_le_bytes()[..rest.len()]);
        }
    }

    /// The top 53 bits of one output, as a number from 0 to below 1.
    pub fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn scalars(&mut self, q: u32, count: usize) -> impl Iterator<Item = Scalar> {
        (0..count).map(move |_| self.scalar(q))
    }

    pub fn element<F: Coordinates>(&mut self, field: &F) -> F::Element {
        field.compose(self.scalars(field.base().order(), field.degree()))
    }

    pub fn elements<F: Coordinates>(&mut self, field: &F, count: usize) -> Result<Vec<F::Element>> {
        let mut elements = Vec::new();
        elements.try_extend((0..count).map(|_| self.element(field)))?;
        Ok(elements)
    }
}
