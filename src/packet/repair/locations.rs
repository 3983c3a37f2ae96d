//! From a check that the errors pass to their locations.
//!
//! A *location* is n bytes: the multiple of an error's value that each position of the word has
//! got. It is held as its *locator*, the field element that has them at the positions' exponents. Both ways of
//! locating end with a polynomial L in θ⁻¹ whose roots are the locators of the erasures and errors,
//! and with L(x) for the locator x of each extra row. The rest is elimination over the bytes.

use super::Job;
use crate::error::Result;
use crate::field::{Field, Kummer, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::{Codec, Shape};

/// Positions taken at a time.
const RUN: usize = 16;

pub struct Locations<const N: usize> {
    /// Of the erasures and errors.
    pub unknown: Vec<[u8; N]>,
    /// Of the extra rows. Before `find`, their images under L.
    pub extra: Vec<[u8; N]>,
    /// Rows (L(y^j), y^j).
    images: Echelon,
    /// The terms of L for one class, and the sums of those for a few of its positions.
    terms: Vec<[u8; N]>,
    unrotated: Vec<[u8; N]>,
}

impl<const N: usize> Locations<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let n = shape.packets();
        Ok(Self {
            unknown: with_room(shape.parity_packets)?,
            extra: with_room(shape.everyday_corrupt())?,
            images: Echelon::new(n, shape.degree, n)?,
            terms: with_room(shape.parity_packets + 1)?,
            unrotated: filled(n.min(RUN), [0; N])?,
        })
    }

    /// Takes these slots to be all that is wrong.
    pub fn of_slots(&mut self, job: Job<N>, slots: impl Iterator<Item = usize>) -> Result {
        self.extra.clear();
        self.unknown.clear();
        self.unknown.try_extend(slots.map(|slot| job.space.locator(slot)))
    }

    /// Says whether L has as many independent roots as its degree, and every image a location.
    pub fn find(&mut self, job: Job<N>, check: &[[u8; N]]) -> Result<bool> {
        let (field, codec, m) = (job.ring.field, job.codec(), job.shape().degree);
        self.unknown.clear();
        if let [constant] = *check {
            if constant != field.one() {
                field.scale(&mut self.extra, field.invert(constant));
            }
            return Ok(self.extra.iter().all(|locator| {
                let mut rest = *locator;
                codec.locators.exponents().for_each(|exponent| rest[exponent] = 0);
                is_zero(&rest)
            }));
        }

        self.find_roots(codec, check)?;
        if self.unknown.len() != check.len() - 1 {
            return Ok(false);
        }
        Ok(self.extra.iter_mut().all(|image| {
            self.images.candidate().0.copy_from_slice(&image[..m]);
            self.images
                .reduce(codec.bytes())
                .map(|preimage| *image = locator(codec, preimage))
                .is_some()
        }))
    }

    /// L(y^(ρ + t·i)) = y^(t·i) · Σ_e ω^(−ei)·L_e·θ^(−e)(y^ρ), in which e counts modulo m₀ for ω.
    fn find_roots(&mut self, codec: &Codec, check: &[[u8; N]]) -> Result {
        let (field, one_element) = (&codec.field, codec.field.planes(1));
        let count = check.len().min(field.class_size);
        self.images.clear();
        for run in codec.locators.runs(0..codec.shape.packets(), RUN) {
            self.terms.refill(count, [0; N])?;
            for (e, coefficient) in check.iter().enumerate() {
                let mut term = [0; N];
                one_element.times_power(
                    &mut term,
                    coefficient,
                    field.conjugate_exponent(run.class, e),
                );
                self.terms[e % count].iter_mut().zip(term).for_each(|(sum, byte)| *sum ^= byte);
            }
            field.bytes.mul_into(
                RowsMut::strided(self.unrotated.as_flattened_mut(), run.positions.len(), N, N),
                field.powers((run.first, 0), run.positions.len(), count),
                Rows::packed(self.terms.as_flattened(), count, N),
            );
            for (j, sum) in run.positions.zip(&self.unrotated) {
                let (image, preimage) = self.images.candidate();
                one_element.rotate(image, sum, codec.locators.rotation(j));
                preimage[j] = 1;
                match self.images.reduce(&field.bytes) {
                    Some(root) => self.unknown.try_push(locator(codec, root))?,
                    None => self.images.keep(&field.bytes),
                }
            }
        }
        Ok(())
    }
}

/// A quick test, for a polynomial that may well be random. One with as many independent roots as
/// its degree is a product of factors x − θ(v)/v, so its first and last coefficients have the same
/// norm. Others fail that 254 times in 255.
pub fn may_have_all_roots<const N: usize>(field: &Kummer<N>, poly: &[[u8; N]]) -> bool {
    poly.len() == 1 || field.norm(poly[0]) == field.norm(poly[poly.len() - 1])
}

fn locator<const N: usize>(codec: &Codec, location: &[u8]) -> [u8; N] {
    let mut element = [0; N];
    codec.locators.exponents().zip(location).for_each(|(exponent, &byte)| element[exponent] = byte);
    element
}

/// Writes the locations of these locators as the columns of a matrix of n rows.
pub fn transpose<const N: usize>(
    codec: &Codec,
    locators: &[[u8; N]],
    matrix: &mut [u8],
    stride: usize,
) {
    for (column, locator) in locators.iter().enumerate() {
        for (row, exponent) in matrix.chunks_exact_mut(stride).zip(codec.locators.exponents()) {
            row[column] = locator[exponent];
        }
    }
}
