//! Mends one packet for good, as a relay must: in place, on the stack, and only if the mend is safe.
//!
//! A relay's mistake is mixed into all that it sends. Lanes fail one at a time, so four that are rightly mended say
//! nothing of the fifth: the mend of each lane must be safe by itself.

use std::ops::Range;

use crate::codes::reed_solomon::{Errors, LONGEST_WORD, by_chance, risk};
use crate::error::{Result, fixed_error};
use crate::field::{count_nonzero, is_zero};
use crate::packet::format::{Codec, Guard, Strip};

/// The most risk in a lane's mend: half of the 1 in 1000 that the manual promises.
const MOST_RISK: f64 = by_chance(11);
/// The same for a mend that flips one bit in each wrong symbol. A wrong mend adds random values, and of those only
/// one in 32 is a single bit.
const MOST_RISK_OF_FLIPS: f64 = by_chance(8);

/// The most symbols with one flipped bit each that a relay mends, in a lane of this length with so many checks.
pub fn flips_mended(len: usize, checks: usize) -> usize {
    let is_safe = |risk: f64| risk <= MOST_RISK_OF_FLIPS;
    (1..=checks / 2).rfind(|&wrong| risk(len, checks, wrong).is_some_and(is_safe)).unwrap_or(0)
}

impl Codec {
    pub fn guard(&self) -> Result<&Guard> {
        self.guard.as_ref().ok_or(fixed_error!(
            Argument,
            "codec has no guard; make one that has with skr_codec_new_guarded"
        ))
    }

    /// Gives how many bytes it changed. The coefficients and the payload have the codec's sizes.
    pub fn mend_packet(&self, coefficients: &mut [u8], payload: &mut [u8]) -> Result<usize> {
        let guard = self.guard()?;
        let refusal = || {
            fixed_error!(Undecodable, "the packet has more damage than its guard can safely mend")
        };
        let mut mender = Mender { codec: self, guard, strip: Strip::new(), errors: Errors::new() };
        let (mut changed, mut is_stuck) = (0, true);
        for lanes in guard.strips() {
            let mend = mender.mend(lanes, coefficients, payload).ok_or_else(refusal)?;
            (changed, is_stuck) = (changed + mend.changed, is_stuck && mend.is_stuck);
        }
        if is_stuck {
            return Err(fixed_error!(Undecodable, "the packet is one byte over and over"));
        }
        if changed == 0 {
            return Ok(0);
        }

        // Nothing was written so far. The last strip is at hand, and the others are mended again.
        mender.strip.scatter(guard, coefficients, payload);
        for lanes in guard.strips().rev().skip(1) {
            mender.mend(lanes, coefficients, payload).expect("the same mend");
            mender.strip.scatter(guard, coefficients, payload);
        }
        Ok(changed)
    }
}

struct Mender<'a> {
    codec: &'a Codec,
    guard: &'a Guard,
    strip: Strip,
    errors: Errors,
}

struct Mend {
    changed: usize,
    /// Whether the mended strip [is stuck](Codec::is_stuck).
    is_stuck: bool,
}

impl Mender<'_> {
    /// Leaves these lanes in the strip, mended and as they are sent. `None` unless each can be safely mended.
    fn mend(&mut self, lanes: Range<usize>, head: &[u8], payload: &[u8]) -> Option<Mend> {
        let Self { codec, guard, strip, errors } = self;
        strip.gather(guard, lanes.clone(), head, payload);
        // Bits past the last coefficient count as zeros, and stay as they came.
        let (last, unused) = (strip.place(guard, head.len() - 1), !codec.last_coefficient_bits());
        let stray = head[head.len() - 1] & unused;
        last.inspect(|&at| strip.bytes()[at] ^= stray);
        codec.to_string(strip.bytes());
        strip.measure(guard, codec.bytes());

        let (mut changed, mut syndromes) = (0, [0; LONGEST_WORD]);
        // The two halves of a word are in neighbouring lanes, and its bytes depend on both.
        for first in lanes.step_by(codec.unit()) {
            let (mut changes, mut risk) = (None, 0.0f64);
            for (half, lane) in (first..first + codec.unit()).enumerate() {
                let word = strip.word(guard, lane, &mut syndromes);
                if !is_zero(word.syndromes) {
                    risk = risk.max(guard.code.decode(word, MOST_RISK_OF_FLIPS, errors)?);
                    strip.mend(lane, errors);
                    let changes = changes.get_or_insert([[0; 2]; LONGEST_WORD]);
                    errors.iter().for_each(|(position, value)| changes[position][half] = value);
                }
            }
            if let Some(changes) = &mut changes {
                codec.to_sent(changes.as_flattened_mut());
                changed += count_nonzero(changes.as_flattened());
                let is_flip = |&change: &[u8; 2]| u16::from_le_bytes(change).count_ones() <= 1;
                (risk <= MOST_RISK || changes.iter().all(is_flip)).then_some(())?;
            }
        }

        let mend = Mend { changed, is_stuck: codec.is_stuck(strip.bytes()) };
        codec.to_sent(strip.bytes());
        if let Some(at) = last {
            (strip.bytes()[at] & unused == 0).then_some(())?;
            strip.bytes()[at] ^= stray;
        }
        Some(mend)
    }
}
