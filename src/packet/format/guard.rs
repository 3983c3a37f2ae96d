//! The guard: check bytes within each packet, which hold in every combination of packets too.
//!
//! Byte p of a packet's [string](super::string) is in *lane* p mod B, at position p div B. Each lane is
//! a Reed–Solomon word, whose checks are the bytes of the guard that fall in the lane.

use std::ops::Range;

use super::shape::{MAX_PACKETS, MAX_PAYLOAD_SIZE, Shape};
use crate::codes::reed_solomon::{Errors, LONGEST_WORD, ReedSolomon, Symptoms};
use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::bytes::{Dealt, POINTS};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, Shared, filled, gathered};

/// Of the longest packet.
const MOST_LANES: usize = 2 * (MAX_PACKETS + MAX_PAYLOAD_SIZE).div_ceil(2 * LONGEST_WORD);

pub struct Guard {
    pub code: ReedSolomon,
    lanes: Vec<Lane>,
    /// For each range of positions that a lane's checks have, and there are at most three: what each
    /// syndrome takes at those positions to be cancelled.
    cancellers: Vec<(Range<usize>, Vec<u8>)>,
    most_checks: usize,
    /// For each position, its factor in each check.
    powers: Vec<u8>,
    /// The lanes that have one check fewer.
    short_lanes: Vec<usize>,
}

struct Lane {
    len: usize,
    checks: Range<usize>,
}

/// Rows are padded to a multiple of this, so that the kernel sees whole vectors.
const ALIGNMENT: usize = 32;
/// The bytes that the padded rows of a [`Strip`] may take.
const STRIP: usize = 2048;

impl Guard {
    pub fn new(shape: Shape, bytes: &Shared<Gf256>) -> Result<Self> {
        let (count, start) = (shape.lanes(), shape.coefficients_size);
        let lanes = gathered((0..count).map(|lane| {
            let position = |byte: usize| byte.saturating_sub(lane).div_ceil(count);
            let checks = position(start)..position(start + shape.guard_size);
            Lane { len: position(shape.string_size()), checks }
        }))?;
        let most_checks = shape.guard_size.div_ceil(count);
        let code = ReedSolomon::new(bytes.clone(), 1, 1, most_checks)?;
        let mut cancellers = Vec::new();
        for Lane { checks, .. } in &lanes {
            if cancellers.iter().all(|(known, _)| known != checks) {
                cancellers.try_push((checks.clone(), canceller(bytes, checks.clone())?))?;
            }
        }
        let padded = most_checks.next_multiple_of(POINTS);
        let power = |at: usize| bytes.power(at / padded * (1 + at % padded));
        let powers = gathered((0..LONGEST_WORD * padded).map(power))?;
        let is_short = |&lane: &usize| lanes[lane].checks.len() < most_checks;
        let mut short_lanes = Vec::new();
        short_lanes.try_extend((0..count).filter(is_short))?;
        Ok(Self { code, lanes, cancellers, most_checks, powers, short_lanes })
    }

    /// B.
    pub fn lanes(&self) -> usize {
        self.lanes.len()
    }

    pub fn checks(&self, lane: usize) -> usize {
        self.lanes[lane].checks.len()
    }

    pub fn most_checks(&self) -> usize {
        self.most_checks
    }

    /// The room that a whole string's syndromes take.
    pub fn syndromes_size(&self) -> usize {
        self.most_checks * self.lanes()
    }

    /// Writes a string's syndromes: the first of each lane, then the second, and so on, with zero for one
    /// that a lane lacks. Syndromes depend on the packet's error alone.
    #[inline]
    pub fn measure(&self, string: &[u8], syndromes: &mut [u8]) {
        self.measure_lanes([&[], string], 0..self.lanes(), syndromes);
    }

    /// The same for some lanes, of a string in [two pieces](Dealt).
    #[inline]
    fn measure_lanes(&self, [lower, upper]: [&[u8]; 2], lanes: Range<usize>, syndromes: &mut [u8]) {
        let (checks, width) = (self.most_checks, lanes.len());
        let powers = Rows::packed(&self.powers, LONGEST_WORD, self.powers.len() / LONGEST_WORD);
        let dealt = Dealt { lower, upper, lanes: self.lanes(), first_lane: lanes.start };
        self.code.bytes.evaluate(RowsMut::packed(syndromes, checks, width), powers, dealt);
        for lane in self.short_lanes.iter().filter(|lane| lanes.contains(lane)) {
            syndromes[(checks - 1) * width + lane - lanes.start] = 0;
        }
    }

    /// One lane's syndromes, among those of a whole string.
    #[inline]
    pub fn of_lane(&self, syndromes: &[u8], lane: usize) -> impl Iterator<Item = u8> {
        let lanes = self.lanes();
        (0..self.checks(lane)).map(move |check| syndromes[check * lanes + lane])
    }

    pub fn mend(&self, string: &mut [u8], lane: usize, errors: &Errors) {
        errors.iter().for_each(|(position, value)| string[position * self.lanes() + lane] ^= value);
    }

    /// A lane as a word, given its syndromes.
    pub fn word<'a>(&self, lane: usize, syndromes: &'a [u8]) -> Symptoms<'a> {
        let Lane { len, ref checks } = self.lanes[lane];
        Symptoms { len, syndromes: &syndromes[..checks.len()], erasures: &[] }
    }

    /// Writes the guard of a string, in which the guard is zeros so far.
    pub fn write(&self, coefficients: &[u8], payload: &mut [u8], strip: &mut Strip) {
        let (count, mut next) = (self.lanes(), 0);
        while next < count {
            strip.measure(self, [coefficients, payload], next);
            // Neighbouring lanes whose checks have the same positions take one product.
            for alike in self.lanes[strip.lanes.clone()].chunk_by(|a, b| a.checks == b.checks) {
                let checks = &alike[0].checks;
                let (_, matrix) =
                    self.cancellers.iter().find(|(known, _)| known == checks).expect("one");
                let stride = checks.len().next_multiple_of(ALIGNMENT);
                let words = &strip.by_lane[(next - strip.lanes.start) * self.most_checks..];
                self.code.bytes.mul_into(
                    RowsMut::packed(&mut strip.scratch, alike.len(), stride),
                    Rows::strided(words, alike.len(), checks.len(), self.most_checks),
                    Rows::packed(matrix, checks.len(), stride),
                );
                let places = &mut payload[checks.start * count + next - coefficients.len()..];
                self.code.bytes.transpose(
                    RowsMut::strided(places, checks.len(), alike.len(), count),
                    Rows::strided(&strip.scratch, alike.len(), checks.len(), stride),
                );
                next += alike.len();
            }
        }
    }
}

/// The inverse of the checks' matrix at these positions. Row e goes with syndrome e.
fn canceller(bytes: &Gf256, positions: Range<usize>) -> Result<Vec<u8>> {
    let (count, stride) = (positions.len(), positions.len().next_multiple_of(ALIGNMENT));
    let locators = gathered(positions.map(|position| bytes.power(position)))?;
    let (mut polynomials, mut matrix) = (filled(count * count, 0)?, filled(count * stride, 0)?);
    bytes.lagrange_polynomials(&locators, &mut polynomials);
    for (at, (polynomial, &locator)) in polynomials.chunks_exact(count).zip(&locators).enumerate() {
        for (row, &coefficient) in matrix.chunks_exact_mut(stride).zip(polynomial) {
            row[at] = bytes.mul(bytes.invert(locator), coefficient);
        }
    }
    Ok(matrix)
}

/// The syndromes of some neighbouring lanes: as many as fit on the stack, which is all that the calls on a codec have.
pub struct Strip {
    lanes: Range<usize>,
    /// A row for each lane.
    by_lane: [u8; STRIP],
    scratch: [u8; STRIP],
    /// The coefficients, and as much of the payload as fills the kernel's round.
    lower: [u8; MAX_PACKETS + MOST_LANES],
}

impl Strip {
    pub fn new() -> Self {
        Self { lanes: 0..0, by_lane: [0; _], scratch: [0; _], lower: [0; _] }
    }

    /// A lane of a string, which is given as its coefficients and its payload. Each string's lanes are asked for in order.
    pub fn word(&mut self, guard: &Guard, string: [&[u8]; 2], lane: usize) -> Symptoms<'_> {
        if lane == 0 || lane == self.lanes.end {
            self.measure(guard, string, lane);
        }
        guard.word(lane, &self.by_lane[(lane - self.lanes.start) * guard.most_checks..])
    }

    /// Takes this lane, and as many after it as fit.
    fn measure(&mut self, guard: &Guard, [head, payload]: [&[u8]; 2], first: usize) {
        let (bytes, checks) = (&guard.code.bytes, guard.most_checks);
        self.lanes = first..guard.lanes().min(first + STRIP / checks.next_multiple_of(ALIGNMENT));
        let round = bytes.round(guard.lanes(), LONGEST_WORD);
        let len = head.len().next_multiple_of(round).min(head.len() + payload.len());
        let (lower, (lent, upper)) = (&mut self.lower[..len], payload.split_at(len - head.len()));
        lower[..head.len()].copy_from_slice(head);
        lower[head.len()..].copy_from_slice(lent);
        guard.measure_lanes([lower, upper], self.lanes.clone(), &mut self.scratch);
        bytes.transpose(
            RowsMut::packed(&mut self.by_lane, self.lanes.len(), checks),
            Rows::packed(&self.scratch, checks, self.lanes.len()),
        );
    }
}
