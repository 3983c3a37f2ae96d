//! Corrects every interleaved row of a word, once it is known where the word is wrong.
//!
//! With values a_u at τ locators x_u, the syndromes are T_e = Σ_u θ^(−e)(x_u)·a_u. The first τ give
//! the values, and the others check the result. These are the only passes over whole payloads.

use std::ops::Range;

use super::Job;
use super::locations::transpose;
use crate::error::Result;
use crate::field::{Kummer, MatrixProduct, first_nonzero, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::{Codec, ParityScratch};
use crate::skew::{Lagrange, NewtonBasis};

/// Payloads rotated at a time: few enough to stay in the first cache.
const GROUP: usize = 16;

pub struct Corrector<const N: usize> {
    /// Of the locators that were last removed, unless those were whole positions.
    pub lagrange: Lagrange<Kummer<N>>,
    pub basis: NewtonBasis<Kummer<N>>,
    pub product: MatrixProduct,
    /// These two have r payloads.
    pub syndromes: Vec<u8>,
    pub values: Vec<u8>,
    rotated: Vec<u8>,
    for_parity: ParityScratch,
    factors: Vec<u8>,
    points: Vec<u8>,
}

impl<const N: usize> Corrector<N> {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (n, r, width) =
            (codec.shape.packets(), codec.shape.parity_packets, codec.shape.width());
        let mut basis = NewtonBasis::default();
        basis.make_room(r)?;
        basis.make_room_for_duals(r, n * width)?;
        Ok(Self {
            lagrange: Lagrange::with_room(r)?,
            basis,
            product: MatrixProduct::new(codec.planes(), r)?,
            syndromes: filled(r * width, 0)?,
            values: filled(r * width, 0)?,
            rotated: filled(if r == 0 { 0 } else { n.div_ceil(2).min(GROUP) * width }, 0)?,
            for_parity: codec.parity.scratch(codec.shape)?,
            factors: filled(n * n.max(GROUP), 0)?,
            points: with_room(r)?,
        })
    }

    /// Writes the word of the received space, and computes its first so many syndromes.
    pub fn start(&mut self, job: Job<N>, word: &mut [u8], checks: usize) {
        job.space.write_word(word, &mut self.factors);
        let first = job.space.first_taken();
        job.codec().syndromes(
            (word, first..job.shape().packets()),
            0..checks,
            &mut self.syndromes,
            &mut self.rotated,
        );
    }

    /// Computes some syndromes of the word as it is now.
    pub fn measure(&mut self, job: Job<N>, word: &[u8], checks: Range<usize>) {
        job.codec().syndromes(
            (word, 0..job.shape().packets()),
            checks,
            &mut self.syndromes,
            &mut self.rotated,
        );
    }

    /// Computes the word's parity from its data.
    pub fn complete(&mut self, codec: &Codec, word: &mut [u8]) {
        codec.complete(word, &mut self.rotated, &mut self.for_parity);
    }

    /// Adds each of the values to the word, at its location.
    pub fn add(&mut self, job: Job<N>, word: &mut [u8], values: Rows, locations: &[[u8; N]]) {
        add_values(job.codec(), word, (values, locations), &mut self.factors);
    }

    /// Takes out of the word whatever is at these τ locations, given its first τ syndromes. Then all
    /// r syndromes are those of the result. Says whether that is a codeword.
    pub fn remove(&mut self, job: Job<N>, word: &mut [u8], locations: &[[u8; N]]) -> Result<bool> {
        let (count, width) = (locations.len(), job.shape().width());
        let one_class = job.codec().field.classes == 1;
        if locations.iter().all(|location| one_class && position(location).is_some()) {
            self.remove_positions(job, word, locations)?;
        } else {
            let ring = job.ring.inverse();
            self.lagrange.rebuild(ring, locations, &mut self.basis)?;
            let syndromes = &self.syndromes[..count * width];
            self.product.multiply(
                job.codec().planes(),
                &mut self.values,
                syndromes,
                &mut |e, column| {
                    self.lagrange.advance(ring, e, column.as_chunks_mut().0);
                },
            );
            let values = Rows::packed(&self.values, count, width);
            add_values(job.codec(), word, (values, locations), &mut self.factors);
        }
        self.syndromes[..count * width].fill(0);
        self.measure(job, word, count..job.shape().parity_packets);
        Ok(is_zero(&self.syndromes[count * width..]))
    }

    /// With one class, errors that are each in one position are Reed–Solomon erasures of the rotated payloads, and
    /// take a matrix of bytes.
    fn remove_positions(&mut self, job: Job<N>, word: &mut [u8], locations: &[[u8; N]]) -> Result {
        let (codec, count, width) = (job.codec(), locations.len(), job.shape().width());
        if count == 0 {
            return Ok(());
        }
        let positions = || locations.iter().filter_map(|location| position(location));
        self.points.clear();
        self.points.try_extend(positions().map(|j| codec.field.powers((1, j), 1, 1).row(0)[0]))?;
        codec.bytes().lagrange_polynomials(&self.points, &mut self.factors);
        codec.bytes().mul_into(
            RowsMut::packed(&mut self.values, count, width),
            Rows::packed(&self.factors, count, count),
            Rows::packed(&self.syndromes, count, width),
        );
        for (j, rotated) in positions().zip(self.values.chunks_exact(width)) {
            codec.planes().rotate_back(&mut self.rotated, rotated, j);
            codec.bytes().add_scaled(&mut word[j * width..][..width], 1, &self.rotated[..width]);
        }
        Ok(())
    }
}

/// The only position of a location, if it has just one.
fn position(location: &[u8]) -> Option<usize> {
    first_nonzero(location).filter(|&first| is_zero(&location[first + 1..]))
}

fn add_values<const N: usize>(
    codec: &Codec,
    word: &mut [u8],
    (values, locations): (Rows, &[[u8; N]]),
    factors: &mut [u8],
) {
    let (n, width) = (codec.shape.packets(), codec.shape.width());
    let group = factors.len() / n;
    for (locations, first) in locations.chunks(group).zip((0..).step_by(group)) {
        let count = locations.len();
        transpose(codec, locations, &mut factors[..n * count], count);
        let (factors, values) =
            (Rows::packed(factors, n, count), values.rows(first..first + count));
        codec.bytes().mul_add(RowsMut::packed(word, n, width), factors, values);
    }
}
