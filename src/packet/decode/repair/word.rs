//! The word that is being repaired, and how it is corrected once it is known where it is wrong.
//!
//! With values a_u at τ locators x_u, the syndromes are T_e = Σ_u θ^(−e)(x_u)·a_u. The first τ give
//! the values, and the other syndromes check the result. These are the only passes over whole payloads.

use std::ops::Range;

use super::job::Job;
use super::locations::{Located, transpose};
use crate::error::Result;
use crate::field::{Kummer, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{filled, with_room};
use crate::packet::format::{Codec, ParityScratch};
use crate::skew::Lagrange;

/// The payloads that are rotated at a time, however long they are. A small generation takes half of its own.
const GROUP: usize = 16;
/// Short payloads go more at a time, up to so many bytes. About half the bytes are copied, and stay in the first cache.
const GROUP_BYTES: usize = 32 << 10;

pub struct Word<const N: usize> {
    /// All n. After `data_only`, the last r hold anything until `complete`.
    pub payloads: Vec<u8>,
    has_parity: bool,
    /// r payloads, of which as many mean something as were last measured.
    pub syndromes: Vec<u8>,
    /// Inverts the matrix from values to syndromes.
    pub lagrange: Lagrange<Kummer<N>>,
    /// Holds nothing from one call to the next.
    pub scratch: Vec<u8>,
    values: Vec<u8>,
    locators: Vec<[u8; N]>,
    for_parity: ParityScratch,
}

impl<const N: usize> Word<N> {
    /// With as much scratch as any of the ways needs.
    pub fn new(codec: &Codec, scratch: &[usize]) -> Result<Self> {
        let (shape, planes) = (codec.shape, codec.planes());
        let (n, r, width) = (shape.positions(), shape.parity_positions, shape.width());
        let needs = [n * n.max(GROUP), planes.scratch(r), r * n + rotated_bytes(codec).max(r * r)];
        Ok(Self {
            payloads: filled(n * width, 0)?,
            has_parity: false,
            syndromes: filled(r * width, 0)?,
            lagrange: Lagrange::with_room(r, n * width)?,
            scratch: filled(needs.iter().chain(scratch).copied().fold(0, usize::max), 0)?,
            values: filled(r * width, 0)?,
            locators: with_room(r)?,
            for_parity: codec.parity.scratch(shape)?,
        })
    }

    /// The payloads, for a caller that writes the first k.
    pub fn data_only(&mut self) -> &mut [u8] {
        self.has_parity = false;
        &mut self.payloads
    }

    /// The same, with room for r payloads and the scratch.
    pub fn data_and_room(&mut self) -> [&mut [u8]; 3] {
        self.has_parity = false;
        [&mut self.payloads, &mut self.values, &mut self.scratch]
    }

    /// The payloads, for a caller that writes all.
    pub fn whole(&mut self) -> &mut [u8] {
        self.has_parity = true;
        &mut self.payloads
    }

    /// Computes the parity from the data, if that is all there is.
    pub fn complete(&mut self, codec: &Codec) -> &[u8] {
        if !std::mem::replace(&mut self.has_parity, true) {
            let rotated = &mut self.scratch[..rotated_bytes(codec)];
            codec.complete(&mut self.payloads, (&mut self.values, rotated), &mut self.for_parity);
        }
        &self.payloads
    }

    /// Becomes the word of the received space, and computes its first so many syndromes.
    pub fn read(&mut self, job: Job<N>, checks: usize) {
        self.has_parity = true;
        job.space.write_word(&mut self.payloads, &mut self.scratch);
        self.measure_from(job, job.space.first_taken(), 0..checks);
    }

    /// Computes some syndromes of a word that is zero before this position.
    pub fn measure_from(&mut self, job: Job<N>, first: usize, checks: Range<usize>) {
        let word = (&self.payloads[..], first..job.shape().positions());
        let rotated = &mut self.scratch[..rotated_bytes(job.codec())];
        job.codec().syndromes(word, checks, &mut self.syndromes, rotated);
    }

    /// As `remove`, for the locators of these slots.
    pub fn fill_in(&mut self, job: Job<N>, slots: impl Iterator<Item = usize>) -> Result<bool> {
        let mut locators = std::mem::take(&mut self.locators);
        locators.clear();
        locators.extend(slots.map(|slot| job.space.locator(slot)));
        let is_codeword = self.remove(job, &locators);
        self.locators = locators;
        is_codeword
    }

    /// Takes the errors that were located out of the word, and says whether that gave a codeword.
    pub fn correct(&mut self, job: Job<N>, located: Located<N>) -> Result<bool> {
        self.add(job.codec(), job.space.extra.rows(), located.extra);
        self.measure_from(job, 0, 0..located.unknown.len());
        self.remove(job, located.unknown)
    }

    /// Adds each of the values to the word, at its locator.
    pub fn add(&mut self, codec: &Codec, values: Rows, locators: &[[u8; N]]) {
        let (n, width) = (codec.shape.positions(), codec.shape.width());
        let group = self.scratch.len() / n;
        for (locators, first) in locators.chunks(group).zip((0..).step_by(group)) {
            let count = locators.len();
            transpose(codec, locators, &mut self.scratch[..n * count]);
            let (factors, values) =
                (Rows::packed(&self.scratch, n, count), values.rows(first..first + count));
            codec.bytes().mul_add(RowsMut::packed(&mut self.payloads, n, width), factors, values);
        }
    }

    /// Takes out of the word whatever is at these τ locators, given its first τ syndromes. Then all
    /// r syndromes are those of the result. Says whether the result is a codeword.
    pub fn remove(&mut self, job: Job<N>, locators: &[[u8; N]]) -> Result<bool> {
        let (codec, count, width) = (job.codec(), locators.len(), job.shape().width());
        if count > 0 {
            let ring = job.ring.inverse();
            self.lagrange.rebuild(ring, locators)?;
            let mut values = std::mem::take(&mut self.values);
            codec.planes().multiply(
                (&mut values[..count * width], &self.syndromes[..count * width]),
                &mut |e, column| self.lagrange.advance(ring, e, column.as_chunks_mut().0),
                &mut self.scratch,
            );
            self.add(codec, Rows::packed(&values, count, width), locators);
            self.values = values;
        }
        self.syndromes[..count * width].fill(0);
        self.measure_from(job, 0, count..codec.shape.parity_positions);
        Ok(is_zero(&self.syndromes[count * width..]))
    }
}

/// The part of the scratch in which payloads are rotated.
pub fn rotated_bytes(codec: &Codec) -> usize {
    let (n, width) = (codec.shape.positions(), codec.shape.width());
    (GROUP_BYTES / width).clamp(n.div_ceil(2).min(GROUP), n) * width
}
