//! From a check that the errors pass to their locations.
//!
//! A *location* is n bytes: the multiple of an error's value that each position of the word has
//! got. It is held as its *locator*, the field element that has them at the positions' exponents. Both ways of
//! locating end with a polynomial L in θ⁻¹ whose roots are the locators of the erasures and errors,
//! and with L(x) for the locator x of each extra row. The rest is elimination over the bytes.

use super::Job;
use crate::error::Result;
use crate::field::{Kummer, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, carve, filled, with_room};
use crate::packet::format::{Codec, Shape};

/// Positions taken at a time.
const RUN: usize = 16;

pub struct Locations<const N: usize> {
    /// Of the erasures and errors.
    pub unknown: Vec<[u8; N]>,
    /// Of the extra rows. Before `find`, their images under L.
    pub extra: Vec<[u8; N]>,
    pivots: Vec<usize>,
}

/// Rows (L(y^j), y^j).
type Images<'a> = Echelon<&'a mut [u8], &'a mut [usize]>;

impl<const N: usize> Locations<N> {
    /// With room for so many points.
    pub fn new(shape: Shape, points: usize) -> Result<Self> {
        let (unknown, extra) = (with_room(shape.parity_positions)?, with_room(points)?);
        Ok(Self { unknown, extra, pivots: filled(shape.positions(), 0)? })
    }

    /// What `find` takes.
    pub fn scratch(codec: &Codec) -> usize {
        let (shape, n) = (codec.shape, codec.shape.positions());
        let terms = if codec.field.classes == 1 { 0 } else { shape.parity_positions + 1 };
        Echelon::bytes(n, shape.degree + n) + (RUN + terms) * N
    }

    /// Takes these slots to be all that is wrong.
    pub fn of_slots(&mut self, job: Job<N>, slots: impl Iterator<Item = usize>) -> Result {
        self.extra.clear();
        self.unknown.clear();
        self.unknown.try_extend(slots.map(|slot| job.space.locator(slot)))
    }

    /// A constant L is one. Says whether L has as many independent roots as its degree, and every image a location.
    pub fn find(&mut self, job: Job<N>, check: &[[u8; N]], scratch: &mut [u8]) -> Result<bool> {
        let (codec, m) = (job.codec(), job.shape().degree);
        self.unknown.clear();
        if check.len() == 1 {
            return Ok(self.extra.iter().all(|&image| is_locator(codec, image)));
        }

        let n = codec.shape.positions();
        let (rows, scratch) = scratch.split_at_mut(Echelon::bytes(n, m + n));
        let mut images = Images::within((rows, &mut self.pivots), m, n);
        find_roots(codec, check, (&mut images, &mut self.unknown), scratch)?;
        if self.unknown.len() != check.len() - 1 {
            return Ok(false);
        }
        Ok(self.extra.iter_mut().all(|image| {
            images.candidate().0.copy_from_slice(&image[..m]);
            images.reduce(codec.bytes()).map(|preimage| *image = locator(codec, preimage)).is_some()
        }))
    }
}

/// L(y^(ρ + t·i)) = y^(t·i) · Σ_e ω^(−ei)·L_e·θ^(−e)(y^ρ), in which e counts modulo m₀ for ω.
fn find_roots<const N: usize>(
    codec: &Codec,
    check: &[[u8; N]],
    (images, roots): (&mut Images, &mut Vec<[u8; N]>),
    mut scratch: &mut [u8],
) -> Result {
    let (field, one_element) = (&codec.field, codec.field.planes(1));
    let (count, unrotated) = (check.len().min(field.class_size), carve::<N>(&mut scratch, RUN));
    for run in codec.locators.runs(0..codec.shape.positions(), RUN) {
        let terms = match field.classes {
            1 => check,
            _ => terms_of_class(codec, check, run.class, &mut scratch.as_chunks_mut().0[..count]),
        };
        field.bytes.mul_into(
            RowsMut::arrays(&mut unrotated[..run.positions.len()]),
            field.powers((run.first, 0), run.positions.len(), count),
            Rows::arrays(terms),
        );
        for (j, sum) in run.positions.zip(&*unrotated) {
            let (image, preimage) = images.candidate();
            one_element.rotate(image, sum, codec.locators.rotation(j));
            preimage[j] = 1;
            match images.reduce(&field.bytes) {
                Some(root) => roots.try_push(locator(codec, root))?,
                None => images.keep(&field.bytes),
            }
        }
    }
    Ok(())
}

/// L_e·θ^(−e)(y^class), summed over the e that are equal modulo the number of terms.
fn terms_of_class<'a, const N: usize>(
    codec: &Codec,
    check: &[[u8; N]],
    class: usize,
    terms: &'a mut [[u8; N]],
) -> &'a [[u8; N]] {
    terms.fill([0; N]);
    for (e, coefficient) in check.iter().enumerate() {
        let (mut term, exponent) = ([0; N], codec.field.conjugate_exponent(class, e));
        codec.field.planes(1).times_power(&mut term, coefficient, exponent);
        terms[e % terms.len()].iter_mut().zip(term).for_each(|(sum, byte)| *sum ^= byte);
    }
    terms
}

/// A quick test, for a monic polynomial that may well be random. One with as many independent roots as
/// its degree is a product of factors x − θ(v)/v, so its constant coefficient has the norm one. Others
/// fail that 254 times in 255.
pub fn may_have_all_roots<const N: usize>(field: &Kummer<N>, constant: [u8; N]) -> bool {
    field.norm(constant) == 1
}

pub fn is_locator<const N: usize>(codec: &Codec, mut element: [u8; N]) -> bool {
    codec.locators.exponents().for_each(|exponent| element[exponent] = 0);
    is_zero(&element)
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
