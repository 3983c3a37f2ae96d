//! The guard: check bytes within each packet, which hold in every combination of packets too.
//!
//! Byte p of a packet's [string](super::symbols) is in *lane* p mod B, at position p div B. Each lane is
//! a Reed–Solomon word, whose checks are the bytes of the guard that fall in it.

use std::ops::Range;

use super::Shape;
use crate::codes::reed_solomon::{Errors, LONGEST_WORD, ReedSolomon, Symptoms};
use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::bytes::POINTS;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, Shared, copy_bytes, filled, gathered};

pub struct Guard {
    pub code: ReedSolomon,
    lanes: Vec<Lane>,
    /// For each range of positions that a lane's checks have, and there are at most three: what each
    /// syndrome takes at those positions to cancel it.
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
    /// that a lane lacks. They depend on the packet's error alone.
    #[inline]
    pub fn measure(&self, bytes: &Gf256, string: &[u8], syndromes: &mut [u8]) {
        self.measure_lanes(bytes, string, 0..self.lanes(), syndromes);
    }

    /// The same for a string that has only these lanes.
    #[inline]
    fn measure_lanes(
        &self,
        bytes: &Gf256,
        string: &[u8],
        lanes: Range<usize>,
        syndromes: &mut [u8],
    ) {
        let (checks, width) = (self.most_checks, lanes.len());
        let powers = Rows::packed(&self.powers, LONGEST_WORD, self.powers.len() / LONGEST_WORD);
        bytes.evaluate(RowsMut::packed(syndromes, checks, width), powers, string);
        for lane in self.short_lanes.iter().filter(|lane| lanes.contains(lane)) {
            syndromes[(checks - 1) * width + lane - lanes.start] = 0;
        }
    }

    /// One lane's among those.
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

    /// Writes the guard of a string, in which it is zeros so far.
    pub fn write(&self, bytes: &Gf256, coefficients: &[u8], payload: &mut [u8], strip: &mut Strip) {
        let start = coefficients.len();
        let (mut syndromes, mut values) = ([0; LONGEST_WORD], [0; LONGEST_WORD + 1]);
        for lanes in self.strips() {
            strip.gather(self, lanes.clone(), coefficients, payload);
            strip.measure(self, bytes);
            for lane in lanes {
                let checks = &self.lanes[lane].checks;
                let (_, matrix) =
                    self.cancellers.iter().find(|(known, _)| known == checks).expect("one");
                let stride = checks.len().next_multiple_of(ALIGNMENT);
                bytes.mul_into(
                    RowsMut::single(&mut values[..stride]),
                    Rows::single(strip.word(self, lane, &mut syndromes).syndromes),
                    Rows::packed(matrix, checks.len(), stride),
                );
                for (position, &value) in checks.clone().zip(&values) {
                    payload[position * self.lanes() + lane - start] = value;
                }
            }
        }
    }

    /// All lanes, as many at a time as a strip has room for.
    pub fn strips(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + use<> {
        let lanes = self.lanes();
        (0..lanes).step_by(Strip::LANES).map(move |first| first..lanes.min(first + Strip::LANES))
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

/// Some neighbouring lanes of a packet, as a string of their own. It is small enough for the stack, which
/// is all that the calls on a codec have. One strip holds a packet of up to 4080 bytes.
pub struct Strip {
    lanes: Range<usize>,
    len: usize,
    bytes: [u8; Self::LANES * LONGEST_WORD],
    syndromes: [u8; Self::LANES * LONGEST_WORD],
}

impl Strip {
    const LANES: usize = 16;

    pub fn new() -> Self {
        let zeros = [0; Self::LANES * LONGEST_WORD];
        Self { lanes: 0..0, len: 0, bytes: zeros, syndromes: zeros }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.len]
    }

    /// Copies these lanes out of a packet.
    pub fn gather(&mut self, guard: &Guard, lanes: Range<usize>, head: &[u8], payload: &[u8]) {
        (self.lanes, self.len) = (lanes, 0);
        for (in_head, in_payload) in self.pieces(guard, head.len(), payload.len()) {
            let pieces = [&head[in_head], &payload[in_payload]];
            for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
                copy_bytes(&mut self.bytes[self.len..][..piece.len()], piece);
                self.len += piece.len();
            }
        }
    }

    /// Copies them back.
    pub fn scatter(&self, guard: &Guard, head: &mut [u8], payload: &mut [u8]) {
        let mut rest = &self.bytes[..];
        for (in_head, in_payload) in self.pieces(guard, head.len(), payload.len()) {
            let pieces = [&mut head[in_head], &mut payload[in_payload]];
            for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
                copy_bytes(piece, rest.split_off(..piece.len()).expect("as many as gathered"));
            }
        }
    }

    /// Each run of a packet's bytes that is in the strip: its part of the coefficients, and of the payload.
    fn pieces(
        &self,
        guard: &Guard,
        head: usize,
        payload: usize,
    ) -> impl Iterator<Item = (Range<usize>, Range<usize>)> + use<> {
        let (total, has_all) = (head + payload, self.lanes.len() == guard.lanes());
        let (len, step) = if has_all { (total, total) } else { (self.lanes.len(), guard.lanes()) };
        (self.lanes.start..total).step_by(step).map(move |start| {
            let end = total.min(start + len);
            (start.min(head)..end.min(head), start.max(head) - head..end.max(head) - head)
        })
    }

    /// Where a byte of the packet is in the strip, if it is.
    pub fn place(&self, guard: &Guard, byte: usize) -> Option<usize> {
        let (position, lane) = (byte / guard.lanes(), byte % guard.lanes());
        self.lanes.contains(&lane).then(|| position * self.lanes.len() + lane - self.lanes.start)
    }

    pub fn measure(&mut self, guard: &Guard, bytes: &Gf256) {
        guard.measure_lanes(
            bytes,
            &self.bytes[..self.len],
            self.lanes.clone(),
            &mut self.syndromes,
        );
    }

    /// One of its lanes, as it was measured.
    pub fn word<'a>(&self, guard: &Guard, lane: usize, room: &'a mut [u8]) -> Symptoms<'a> {
        let own = self.syndromes[lane - self.lanes.start..].iter().step_by(self.lanes.len());
        room[..guard.checks(lane)].iter_mut().zip(own).for_each(|(to, &byte)| *to = byte);
        guard.word(lane, room)
    }

    pub fn mend(&mut self, lane: usize, errors: &Errors) {
        for (position, value) in errors.iter() {
            self.bytes[position * self.lanes.len() + lane - self.lanes.start] ^= value;
        }
    }
}
