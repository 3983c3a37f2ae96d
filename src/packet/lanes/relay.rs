//! Mends one packet for good, as a relay must: in place, on the stack, and only if the mend is safe.

use std::ops::Range;

use crate::codes::reed_solomon::{Errors, LONGEST_WORD};
use crate::error::{Result, fixed_error};
use crate::field::is_zero;
use crate::packet::format::{Codec, Guard, Strip};

/// A relay's mistake is mixed into all that it sends.
pub const RELAYS_RISK: f64 = 1.0 / 1024.0;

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
        let (mut risk, mut changed) = (1.0, 0);
        for lanes in guard.strips() {
            let mend = mender.mend(lanes, coefficients, payload).ok_or_else(refusal)?;
            (risk, changed) = (risk * mend.risk, changed + mend.changed);
        }
        if changed == 0 {
            return Ok(0);
        }
        if risk > RELAYS_RISK {
            return Err(refusal());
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
    /// Of all the lanes that were hit.
    risk: f64,
    changed: usize,
}

impl Mender<'_> {
    /// Leaves these lanes in the strip, mended and as they are sent.
    fn mend(&mut self, lanes: Range<usize>, head: &[u8], payload: &[u8]) -> Option<Mend> {
        let Self { codec, guard, strip, errors } = self;
        strip.gather(guard, lanes.clone(), head, payload);
        // Bits past the last coefficient count as zeros, and stay as they came.
        let (last, unused) = (strip.place(guard, head.len() - 1), !codec.last_coefficient_bits());
        let stray = head[head.len() - 1] & unused;
        last.inspect(|&at| strip.bytes()[at] ^= stray);
        codec.to_string(strip.bytes());
        strip.measure(guard, codec.bytes());

        let (mut mend, mut syndromes) = (Mend { risk: 1.0, changed: 0 }, [0; LONGEST_WORD]);
        // The two halves of a word are in neighbouring lanes, and its bytes depend on both.
        for first in lanes.step_by(codec.unit()) {
            let mut changes = None;
            for (half, lane) in (first..first + codec.unit()).enumerate() {
                let word = strip.word(guard, lane, &mut syndromes);
                if !is_zero(word.syndromes) {
                    mend.risk *= guard.code.decode(word, 1.0, errors)?;
                    strip.mend(lane, errors);
                    let changes = changes.get_or_insert([[0; 2]; LONGEST_WORD]);
                    errors.iter().for_each(|(position, value)| changes[position][half] = value);
                }
            }
            if let Some(changes) = &mut changes {
                mend.changed += codec.count_differences(changes.as_flattened_mut(), &[]);
            }
        }

        codec.to_sent(strip.bytes());
        if let Some(at) = last {
            (strip.bytes()[at] & unused == 0).then_some(())?;
            strip.bytes()[at] ^= stray;
        }
        Some(mend)
    }
}
