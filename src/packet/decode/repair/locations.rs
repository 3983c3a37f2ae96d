//! From a check that the errors pass to their locations.
//!
//! A *location* is n bytes: the multiple of an error's value that each position of the word has
//! got. A location is held as its *locator*, the field element that has them at the positions' exponents. Both ways of
//! locating end with a polynomial L in θ⁻¹ whose roots are the locators of the erasures and errors,
//! and with L(x) for the locator x of each extra row. The rest is elimination over the bytes.

use super::job::Job;
use crate::error::Result;
use crate::field::{Kummer, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::{Codec, Shape};

/// Positions taken at a time.
const RUN: usize = 16;

/// Where a word is wrong.
#[derive(Clone, Copy)]
pub struct Located<'a, const N: usize> {
    /// The locators of the erasures and errors.
    pub unknown: &'a [[u8; N]],
    /// The locators of the errors whose values are known, such as the extra rows.
    pub extra: &'a [[u8; N]],
}

pub struct RootFinder<const N: usize> {
    /// The span of L(y^j), for the exponent j of each position.
    images: Box<Echelon>,
    roots: Vec<[u8; N]>,
    preimages: Vec<[u8; N]>,
    scratch: Vec<[u8; N]>,
}

impl<const N: usize> RootFinder<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, r) = (shape.positions(), shape.parity_positions);
        Ok(Self {
            images: Echelon::boxed(n, shape.degree)?,
            roots: with_room(r)?,
            preimages: with_room(shape.everyday_corrupt().max(r))?,
            scratch: filled(2 * RUN + r + 1, [0; N])?,
        })
    }

    /// The roots of L, and what L maps to each of the images, if L has as many independent roots as its
    /// degree and every image a location. A constant L is one.
    pub fn find(
        &mut self,
        job: Job<N>,
        check: &[[u8; N]],
        images: &[[u8; N]],
    ) -> Result<Option<Located<'_, N>>> {
        let codec = job.codec();
        self.preimages.assign(images)?;
        self.roots.clear();
        let found = if check.len() == 1 {
            images.iter().all(|&image| is_locator(codec, image))
        } else {
            self.find_roots(codec, check)?;
            self.roots.len() == check.len() - 1
                && self.preimages.iter_mut().all(|image| express(codec, &mut self.images, image))
        };
        Ok(found.then_some(Located { unknown: &self.roots, extra: &self.preimages }))
    }

    /// L(y^(ρ + t·i)) = y^(t·i) · Σ_e ω^(−ei)·L_e·θ^(−e)(y^ρ), in which e counts modulo m₀ for ω.
    fn find_roots(&mut self, codec: &Codec, check: &[[u8; N]]) -> Result {
        let (field, m, images) = (&codec.field, codec.shape.degree, &mut self.images);
        let count = check.len().min(field.class_size);
        let (unrotated, scratch) = self.scratch.split_at_mut(RUN);
        let (rotated, scratch) = scratch.split_at_mut(RUN);
        images.clear();
        for run in codec.locators.runs(0..codec.shape.positions(), RUN) {
            let mut terms = check;
            if field.classes > 1 {
                write_terms(codec, check, run.class, &mut scratch[..count]);
                terms = &scratch[..count];
            }
            let len = run.positions.len();
            let (powers, out) = (field.powers((run.first, 0), len, count), &mut unrotated[..len]);
            field.bytes.mul_into(RowsMut::arrays(out), powers, Rows::arrays(terms));
            field.planes(1).rotate_each(
                RowsMut::strided(rotated.as_flattened_mut(), len, m, N),
                Rows::strided(unrotated.as_flattened(), len, m, N),
                run.rotations,
            );
            for (mut root, j) in rotated.iter().copied().zip(run.positions) {
                let exponent = codec.locators.exponent(j);
                if express(codec, images, &mut root) {
                    root[exponent] = 1;
                    self.roots.try_push(root)?;
                } else {
                    images.keep(&field.bytes, exponent);
                }
            }
        }
        Ok(())
    }
}

/// Turns an image into the element that L takes to the image, if the images so far span that one, and says so.
#[inline]
fn express(codec: &Codec, images: &mut Echelon, image: &mut [u8]) -> bool {
    let is_spanned = images.spans(codec.bytes(), &image[..codec.shape.degree]);
    if is_spanned {
        image.fill(0);
        images.write_shares(image);
    }
    is_spanned
}

/// Writes L_e·θ^(−e)(y^class), summed over the e that are equal modulo the number of terms.
fn write_terms<const N: usize>(
    codec: &Codec,
    check: &[[u8; N]],
    class: usize,
    terms: &mut [[u8; N]],
) {
    terms.fill([0; N]);
    for (e, coefficient) in check.iter().enumerate() {
        let (mut term, exponent) = ([0; N], codec.field.conjugate_exponent(class, e));
        codec.field.planes(1).times_power(&mut term, coefficient, exponent);
        terms[e % terms.len()].iter_mut().zip(term).for_each(|(sum, byte)| *sum ^= byte);
    }
}

/// A quick test, for a monic polynomial that may well be random. One with as many independent roots as
/// its degree is a product of factors x − θ(v)/v, so its constant coefficient has the norm one. Others
/// fail that 254 times in 255.
pub fn may_have_all_roots<const N: usize>(field: &Kummer<N>, constant: [u8; N]) -> bool {
    field.norm(constant) == 1
}

#[inline(never)]
pub fn is_locator<const N: usize>(codec: &Codec, mut element: [u8; N]) -> bool {
    codec.locators.exponents().for_each(|exponent| element[exponent] = 0);
    is_zero(&element)
}

/// Writes the locations of these locators as the first columns of a matrix of n rows.
#[inline(never)]
pub fn transpose<const N: usize>(codec: &Codec, locators: &[[u8; N]], matrix: &mut [u8]) {
    let stride = matrix.len() / codec.shape.positions();
    for (row, exponent) in matrix.chunks_exact_mut(stride).zip(codec.locators.exponents()) {
        row.iter_mut().zip(locators).for_each(|(to, locator)| *to = locator[exponent]);
    }
}
