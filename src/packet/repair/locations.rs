//! From a check that the errors pass to their locations.
//!
//! A *location* is n bytes: the multiple of an error's value that each position of the word has
//! got. Read as the coordinates of a field element, it is the error's *locator*. Both ways of
//! locating end with a polynomial L in θ⁻¹ whose roots are the locators of the erasures and errors,
//! and with L(x) for the locator x of each extra row. The rest is elimination over the bytes.

use super::Job;
use crate::error::Result;
use crate::field::{Field, Kummer, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::Shape;

pub struct Locations<const N: usize> {
    /// Of the erasures and errors.
    pub unknown: Vec<[u8; N]>,
    /// Of the extra rows. Before `find`, their images under L.
    pub extra: Vec<[u8; N]>,
    /// Rows (L(y^j), y^j).
    images: Echelon,
    unrotated: Vec<[u8; N]>,
}

impl<const N: usize> Locations<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let n = shape.packets();
        Ok(Self {
            unknown: with_room(shape.parity_packets)?,
            extra: with_room(shape.everyday_corrupt())?,
            images: Echelon::new(n, shape.degree, n)?,
            unrotated: filled(n, [0; N])?,
        })
    }

    /// Takes these slots to be all that is wrong.
    pub fn of_slots(&mut self, job: Job<N>, slots: impl Iterator<Item = usize>) -> Result {
        self.extra.clear();
        self.unknown.clear();
        self.unknown.try_extend(slots.map(|slot| job.space.location(slot)))
    }

    /// Says whether L has as many independent roots as its degree, and every image a location.
    pub fn find(&mut self, job: Job<N>, check: &[[u8; N]]) -> Result<bool> {
        let (field, n, m) = (job.ring.field, job.shape().packets(), job.shape().degree);
        let tables = field.tables();
        self.unknown.clear();
        if let [constant] = *check {
            if constant != field.one() {
                field.scale(&mut self.extra, field.invert(constant));
            }
            return Ok(self.extra.iter().all(|locator| is_zero(&locator[n..])));
        }

        // L(y^j) = y^j · Σ_e L_e·ω^(−ej).
        tables.bytes.mul_into(
            RowsMut::packed(self.unrotated.as_flattened_mut(), n, N),
            tables.powers((0, 0), n, check.len()),
            Rows::packed(check.as_flattened(), check.len(), N),
        );
        self.images.clear();
        for (j, sum) in self.unrotated.iter().enumerate() {
            let (image, preimage) = self.images.candidate();
            tables.planes(1).rotate(image, sum, j);
            preimage[j] = 1;
            match self.images.reduce(&tables.bytes) {
                Some(root) => self.unknown.try_push(padded(root))?,
                None => self.images.keep(&tables.bytes),
            }
        }
        if self.unknown.len() != check.len() - 1 {
            return Ok(false);
        }
        Ok(self.extra.iter_mut().all(|locator| {
            self.images.candidate().0.copy_from_slice(&locator[..m]);
            self.images.reduce(&tables.bytes).map(|preimage| *locator = padded(preimage)).is_some()
        }))
    }
}

/// A quick test, for a polynomial that may well be random. One with as many independent roots as
/// its degree is a product of factors x − θ(v)/v, so its first and last coefficients have the same
/// norm. Others fail that 254 times in 255.
pub fn may_have_all_roots<const N: usize>(field: &Kummer<N>, poly: &[[u8; N]]) -> bool {
    poly.len() == 1 || field.norm(poly[0]) == field.norm(poly[poly.len() - 1])
}

fn padded<const N: usize>(coordinates: &[u8]) -> [u8; N] {
    let mut element = [0; N];
    element[..coordinates.len()].copy_from_slice(coordinates);
    element
}

/// Writes the locations as the columns of a matrix of n rows.
pub fn transpose<const N: usize>(locations: &[[u8; N]], matrix: &mut [u8], stride: usize) {
    for (column, location) in locations.iter().enumerate() {
        for (row, &byte) in matrix.chunks_exact_mut(stride).zip(location) {
            row[column] = byte;
        }
    }
}
