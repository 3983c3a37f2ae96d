//! All that is worked out once for a packet field, and shared by everything that uses it.

use super::Planes;
use super::split::Split;
use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::Rows;
use crate::memory::{Grow, collected};

pub struct KummerTables {
    pub bytes: Gf256,
    /// m.
    pub degree: usize,
    /// The bytes that an element is padded to: a power of two, and so whole vectors.
    pub element_size: usize,
    /// Row e is ω^(−e·j) for each j.
    scalings: Vec<u8>,
    pub(super) splits: Vec<Split>,
}

impl KummerTables {
    pub fn new(bytes: Gf256, degree: usize) -> Result<Self> {
        assert!(255 % degree == 0);
        let element_size = degree.next_power_of_two().max(8);
        let (mut scalings, inverse_omega) = (Vec::new(), 255 - 255 / degree);
        let entry = |at| bytes.power(inverse_omega * (at / element_size) * (at % element_size));
        scalings.try_extend((0..degree * element_size).map(entry))?;
        let splits = collected(Split::choices(degree).map(|blocks| Split::new(&bytes, blocks)))?;
        Ok(Self { bytes, degree, element_size, scalings, splits })
    }

    /// What θ^(−e) multiplies each coordinate by, for an e below m.
    pub fn scaling(&self, e: usize) -> &[u8] {
        &self.scalings[e * self.element_size..][..self.element_size]
    }

    /// A part of the matrix ω^(−e·j), from its entry (e, j) on.
    pub fn powers(&self, (e, j): (usize, usize), rows: usize, columns: usize) -> Rows<'_> {
        Rows::strided(&self.scalings[e * self.element_size + j..], rows, columns, self.element_size)
    }

    /// Arithmetic on payloads of this many elements.
    pub fn planes(&self, depth: usize) -> Planes<'_> {
        Planes { field: self, depth }
    }
}
