//! Mends one packet for good, as a relay must: in place, on the stack, and only if the mend is safe.
//!
//! A relay's mistake is mixed into all that it sends. Lanes fail one at a time, so four that are rightly mended say
//! nothing of the fifth: the mend of each lane must be safe by itself.

use crate::codes::reed_solomon::{Errors, LONGEST_WORD, by_chance, risk};
use crate::error::{Result, fixed_error};
use crate::field::{count_nonzero, is_zero};
use crate::packet::format::{Codec, Guard, Strip};

/// The most risk in a lane's mend: half of the 1 in 1000 that the manual promises.
const MOST_RISK: f64 = by_chance(11);
/// The same for a mend that flips one bit in each wrong symbol. A wrong mend adds random values, and of such values only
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

    /// Gives how many bytes were changed. The coefficients and the payload have the codec's sizes.
    pub fn mend_packet(&self, head: &mut [u8], payload: &mut [u8]) -> Result<usize> {
        // Bits past the last coefficient count as zeros, and stay as they came.
        let (guard, last) = (self.guard()?, head.len() - 1);
        let stray = head[last] & !self.last_coefficient_bits();
        head[last] ^= stray;
        let mut string = [head, payload];
        string.iter_mut().for_each(|piece| self.to_string(piece));
        let changed = self.mend_string(guard, &mut string);
        string.iter_mut().for_each(|piece| self.to_sent(piece));
        string[0][last] ^= stray;
        changed
    }

    /// Nothing is changed until every lane is known to be safe. Mends that are too many to note are then found again.
    pub fn mend_string(&self, guard: &Guard, string: &mut Pieces) -> Result<usize> {
        let (mut notes, mut count, mut first) = ([0u32; 256], 0, [0; 2]);
        let first = &mut first[..self.unit()];
        first.copy_from_slice(&string[0][..self.unit()]);
        let changed = self.find_mends(guard, string, &mut |_, place, value| {
            if let Some(byte) = first.get_mut(place) {
                *byte ^= value;
            }
            if let Some(note) = notes.get_mut(count) {
                *note = (place as u32) << 8 | u32::from(value);
            }
            count += 1;
        });
        let changed = changed.ok_or(fixed_error!(
            Undecodable,
            "the packet has more damage than its guard can safely mend"
        ))?;
        // The mended string is stuck if no more bytes than the mends differ from its first symbol.
        let bytes = string[0].iter().chain(&*string[1]).zip(first.iter().cycle());
        if !is_zero(first) && bytes.filter(|(byte, first)| byte != first).nth(count).is_none() {
            return Err(fixed_error!(Undecodable, "the packet is one byte over and over"));
        }
        match notes.get(..count) {
            Some(notes) => {
                notes.iter().for_each(|&note| add(string, note as usize >> 8, note as u8))
            }
            None => _ = self.find_mends(guard, string, &mut add),
        }
        Ok(changed)
    }

    /// Tells `mend` what to add at which places, and gives how many bytes that changes as they are sent. `None` unless each
    /// lane can be safely mended.
    fn find_mends(&self, guard: &Guard, string: &mut Pieces, mend: Mend) -> Option<usize> {
        let (mut strip, mut errors, mut changed) = (Strip::new(), None, 0);
        let (last, unused) = (string[0].len() - 1, !self.last_coefficient_bits());
        // The two halves of a word are in neighbouring lanes, and the word's bytes depend on both.
        for first in (0..guard.lanes()).step_by(self.unit()) {
            let (mut changes, mut risk) = (None, 0.0f64);
            for (half, lane) in (first..first + self.unit()).enumerate() {
                let word = strip.word(guard, [string[0], string[1]], lane);
                if !is_zero(word.syndromes) {
                    let errors = errors.get_or_insert_with(Errors::new);
                    risk = risk.max(guard.code.decode(word, MOST_RISK_OF_FLIPS, errors)?);
                    let changes = changes.get_or_insert([[0; 2]; LONGEST_WORD]);
                    for (position, value) in errors.iter() {
                        let place = position * guard.lanes() + lane;
                        (place != last || value & unused == 0).then_some(())?;
                        mend(string, place, value);
                        changes[position][half] = value;
                    }
                }
            }
            if let Some(changes) = &mut changes {
                self.to_sent(changes.as_flattened_mut());
                changed += count_nonzero(changes.as_flattened());
                let is_flip = |&change: &[u8; 2]| u16::from_le_bytes(change).count_ones() <= 1;
                (risk <= MOST_RISK || changes.iter().all(is_flip)).then_some(())?;
            }
        }
        Some(changed)
    }
}

/// A string, as its coefficients and its payload.
type Pieces<'a> = [&'a mut [u8]; 2];
type Mend<'a> = &'a mut dyn FnMut(&mut Pieces, usize, u8);

fn add([head, payload]: &mut Pieces, place: usize, value: u8) {
    match place.checked_sub(head.len()) {
        Some(place) => payload[place] ^= value,
        None => head[place] ^= value,
    }
}
