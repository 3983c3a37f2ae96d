//! Corrects every interleaved row of a word, once it is known where the word is wrong.
//!
//! With values a_u at τ locators x_u, the syndromes are T_e = Σ_u θ^(−e)(x_u)·a_u. The first τ give
//! the values, and the others check the result. These are the only passes over whole payloads.

use std::ops::Range;

use super::Job;
use super::locations::transpose;
use crate::error::Result;
use crate::field::{Kummer, first_nonzero, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::{Codec, ParityScratch};
use crate::skew::{Lagrange, NewtonBasis};

/// Payloads rotated at a time: few enough to stay in the first cache.
const GROUP: usize = 16;

pub struct Corrector<const N: usize> {
    /// Of the locators that were last removed, or of none if those were whole positions.
    pub lagrange: Lagrange<Kummer<N>>,
    pub basis: NewtonBasis<Kummer<N>>,
    /// These two have r payloads.
    pub syndromes: Vec<u8>,
    pub values: Vec<u8>,
    for_parity: ParityScratch,
    points: Vec<u8>,
}

impl<const N: usize> Corrector<N> {
    /// It spends up to so many bytes on finding Lagrange polynomials faster.
    pub fn new(codec: &Codec, bytes: usize) -> Result<Self> {
        let (r, width) = (codec.shape.parity_positions, codec.shape.width());
        let mut basis = NewtonBasis::default();
        basis.make_room(r)?;
        basis.make_room_for_duals(r, bytes)?;
        Ok(Self {
            lagrange: Lagrange::with_room(r)?,
            basis,
            syndromes: filled(r * width, 0)?,
            values: filled(r * width, 0)?,
            for_parity: codec.parity.scratch(codec.shape)?,
            points: with_room(r)?,
        })
    }

    /// The least that it takes to write a word and to correct it.
    pub fn scratch(codec: &Codec) -> usize {
        let (n, r) = (codec.shape.positions(), codec.shape.parity_positions);
        let factors = n * n.max(GROUP) + r * N;
        let values = (r * r).max(codec.planes().least_scratch(r));
        factors.max(if r == 0 { 0 } else { values }).max(rotated_bytes(codec))
    }

    /// Computes some syndromes of a word that is zero but for these positions.
    pub fn measure(
        &mut self,
        job: Job<N>,
        word: (&[u8], Range<usize>),
        checks: Range<usize>,
        scratch: &mut [u8],
    ) {
        let rotated = &mut scratch[..rotated_bytes(job.codec())];
        job.codec().syndromes(word, checks, &mut self.syndromes, rotated);
    }

    /// Computes the word's parity from its data.
    pub fn complete(&mut self, codec: &Codec, word: &mut [u8], scratch: &mut [u8]) {
        codec.complete(word, &mut scratch[..rotated_bytes(codec)], &mut self.for_parity);
    }

    /// Takes out of the word whatever is at these τ locations, given its first τ syndromes. Then all
    /// r syndromes are those of the result. Says whether that is a codeword.
    pub fn remove(
        &mut self,
        job: Job<N>,
        word: &mut [u8],
        locations: &[[u8; N]],
        scratch: &mut [u8],
    ) -> Result<bool> {
        let (codec, count, width) = (job.codec(), locations.len(), job.shape().width());
        if locations.iter().all(|location| codec.field.classes == 1 && position(location).is_some())
        {
            self.lagrange.clear();
            self.remove_positions(codec, word, locations, scratch)?;
        } else {
            let ring = job.ring.inverse();
            self.lagrange.rebuild(ring, locations, &mut self.basis)?;
            codec.planes().multiply(
                (&mut self.values, &self.syndromes[..count * width]),
                &mut |e, column| self.lagrange.advance(ring, e, column.as_chunks_mut().0),
                scratch,
            );
            add_values(codec, word, (Rows::packed(&self.values, count, width), locations), scratch);
        }
        self.syndromes[..count * width].fill(0);
        let (n, r) = (codec.shape.positions(), codec.shape.parity_positions);
        self.measure(job, (word, 0..n), count..r, scratch);
        Ok(is_zero(&self.syndromes[count * width..]))
    }

    /// With one class, errors that are each in one position are Reed–Solomon erasures of the rotated
    /// payloads, and take a matrix of bytes.
    fn remove_positions(
        &mut self,
        codec: &Codec,
        word: &mut [u8],
        locations: &[[u8; N]],
        scratch: &mut [u8],
    ) -> Result {
        let (count, width) = (locations.len(), codec.shape.width());
        if count == 0 {
            return Ok(());
        }
        let positions = || locations.iter().filter_map(|location| position(location));
        self.points.clear();
        self.points.try_extend(positions().map(|j| codec.field.powers((1, j), 1, 1).row(0)[0]))?;
        codec.bytes().lagrange_polynomials(&self.points, scratch);
        codec.bytes().mul_into(
            RowsMut::packed(&mut self.values, count, width),
            Rows::packed(scratch, count, count),
            Rows::packed(&self.syndromes, count, width),
        );
        for (j, rotated) in positions().zip(self.values.chunks_exact(width)) {
            codec.planes().rotate_back(scratch, rotated, j);
            codec.bytes().add_scaled(&mut word[j * width..][..width], 1, &scratch[..width]);
        }
        Ok(())
    }
}

fn rotated_bytes(codec: &Codec) -> usize {
    let shape = codec.shape;
    if shape.parity_positions == 0 {
        0
    } else {
        shape.positions().div_ceil(2).min(GROUP) * shape.width()
    }
}

/// The only position of a location, if it has just one.
fn position(location: &[u8]) -> Option<usize> {
    first_nonzero(location).filter(|&first| is_zero(&location[first + 1..]))
}

/// Adds each of the values to the word, at its location.
pub fn add_values<const N: usize>(
    codec: &Codec,
    word: &mut [u8],
    (values, locations): (Rows, &[[u8; N]]),
    factors: &mut [u8],
) {
    let (n, width) = (codec.shape.positions(), codec.shape.width());
    let group = factors.len() / n;
    for (locations, first) in locations.chunks(group).zip((0..).step_by(group)) {
        let count = locations.len();
        transpose(codec, locations, &mut factors[..n * count], count);
        let (factors, values) =
            (Rows::packed(factors, n, count), values.rows(first..first + count));
        codec.bytes().mul_add(RowsMut::packed(word, n, width), factors, values);
    }
}
