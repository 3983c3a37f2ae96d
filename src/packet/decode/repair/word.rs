//! The word that is being repaired, and how it is corrected once it is known where it is wrong.
//!
//! With values a_u at τ locators x_u, the syndromes are T_e = Σ_u θ^(−e)(x_u)·a_u. The first τ give
//! the values, and the others check the result. These are the only passes over whole payloads.

use std::ops::Range;

use super::job::Job;
use super::locations::{Located, transpose};
use crate::error::Result;
use crate::field::{Kummer, first_nonzero, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, filled, with_room};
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
    pub inverse: Inverse<N>,
    /// Holds nothing from one call to the next.
    pub scratch: Vec<u8>,
    values: Vec<u8>,
    slots: Vec<[u8; N]>,
    points: Vec<u8>,
    for_parity: ParityScratch,
}

/// The inverse of the matrix from values to syndromes, for the locators that were last asked for.
pub struct Inverse<const N: usize> {
    locators: Vec<[u8; N]>,
    lagrange: Lagrange<Kummer<N>>,
}

impl<const N: usize> Inverse<N> {
    /// There is at least one locator.
    pub fn of(&mut self, job: Job<N>, locators: &[[u8; N]]) -> Result<&Lagrange<Kummer<N>>> {
        if self.locators != locators {
            self.locators.clear();
            self.lagrange.rebuild(job.ring.inverse(), locators)?;
            self.locators.assign(locators)?;
        }
        Ok(&self.lagrange)
    }

    pub fn forget(&mut self) {
        self.locators.clear();
    }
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
            inverse: Inverse {
                locators: with_room(r)?,
                lagrange: Lagrange::with_room(r, n * width)?,
            },
            scratch: filled(needs.iter().chain(scratch).copied().fold(0, usize::max), 0)?,
            values: filled(r * width, 0)?,
            slots: with_room(r)?,
            points: with_room(r)?,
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

    /// Becomes the received word, taking these slots to be all that is wrong with it. Says whether that
    /// is a codeword.
    pub fn fill_in(&mut self, job: Job<N>, slots: impl Iterator<Item = usize>) -> Result<bool> {
        self.with_locators(job, slots, |word, locators| {
            word.read(job, locators.len());
            word.remove(job, locators)
        })
    }

    /// Fills in the erasures of a word that has no other errors left. Says whether that gave a codeword.
    pub fn finish(&mut self, job: Job<N>) -> Result<bool> {
        self.with_locators(job, job.space.empty_slots(), |word, unknown| {
            word.correct(job, Located { unknown, extra: &[] })
        })
    }

    fn with_locators(
        &mut self,
        job: Job<N>,
        slots: impl Iterator<Item = usize>,
        work: impl FnOnce(&mut Self, &[[u8; N]]) -> Result<bool>,
    ) -> Result<bool> {
        let mut locators = std::mem::take(&mut self.slots);
        locators.clear();
        locators.extend(slots.map(|slot| job.space.locator(slot)));
        let result = work(self, &locators);
        self.slots = locators;
        result
    }

    /// Takes the errors that were located out of the word, and says whether that gave a codeword.
    pub fn correct(&mut self, job: Job<N>, located: Located<N>) -> Result<bool> {
        self.add(job.codec(), job.space.extra().rows(), located.extra);
        self.measure_from(job, 0, 0..located.unknown.len());
        self.remove(job, located.unknown)
    }

    /// Adds each of the values to the word, at its locator.
    pub fn add(&mut self, codec: &Codec, values: Rows, locators: &[[u8; N]]) {
        add_values(codec, &mut self.payloads, values, locators, &mut self.scratch);
    }

    /// Takes out of the word whatever is at these τ locators, given its first τ syndromes. Then all
    /// r syndromes are those of the result. Says whether that is a codeword.
    pub fn remove(&mut self, job: Job<N>, locators: &[[u8; N]]) -> Result<bool> {
        let (codec, count, width) = (job.codec(), locators.len(), job.shape().width());
        if locators.iter().all(|locator| codec.field.classes == 1 && position(locator).is_some()) {
            self.remove_positions(codec, locators)?;
        } else {
            let (ring, lagrange) = (job.ring.inverse(), self.inverse.of(job, locators)?);
            codec.planes().multiply(
                (&mut self.values[..count * width], &self.syndromes[..count * width]),
                &mut |e, column| lagrange.advance(ring, e, column.as_chunks_mut().0),
                &mut self.scratch,
            );
            let values = Rows::packed(&self.values, count, width);
            add_values(codec, &mut self.payloads, values, locators, &mut self.scratch);
        }
        self.syndromes[..count * width].fill(0);
        self.measure_from(job, 0, count..codec.shape.parity_positions);
        Ok(is_zero(&self.syndromes[count * width..]))
    }

    /// With one class, errors that are each in one position are Reed–Solomon erasures of the rotated
    /// payloads, and take a matrix of bytes.
    fn remove_positions(&mut self, codec: &Codec, locators: &[[u8; N]]) -> Result {
        let (count, width) = (locators.len(), codec.shape.width());
        let (word, scratch) = (&mut self.payloads, &mut self.scratch[..]);
        if count == 0 {
            return Ok(());
        }
        let positions = || locators.iter().filter_map(|locator| position(locator));
        self.points.clear();
        self.points.try_extend(positions().map(|j| codec.field.point(j)))?;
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

/// The part of the scratch in which payloads are rotated.
pub fn rotated_bytes(codec: &Codec) -> usize {
    let (n, width) = (codec.shape.positions(), codec.shape.width());
    (GROUP_BYTES / width).clamp(n.div_ceil(2).min(GROUP), n) * width
}

/// The only position of a location, if it has just one.
fn position(location: &[u8]) -> Option<usize> {
    first_nonzero(location).filter(|&first| is_zero(&location[first + 1..]))
}

/// Adds each of the values, at its location, to the first payloads of a word.
fn add_values<const N: usize>(
    codec: &Codec,
    word: &mut [u8],
    values: Rows,
    locations: &[[u8; N]],
    factors: &mut [u8],
) {
    let (n, width) = (word.len() / codec.shape.width(), codec.shape.width());
    let group = factors.len() / n;
    for (locations, first) in locations.chunks(group).zip((0..).step_by(group)) {
        let count = locations.len();
        transpose(codec, locations, &mut factors[..n * count], count);
        let (factors, values) =
            (Rows::packed(factors, n, count), values.rows(first..first + count));
        codec.bytes().mul_add(RowsMut::packed(word, n, width), factors, values);
    }
}
