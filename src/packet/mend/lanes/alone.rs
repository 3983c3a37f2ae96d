//! Mends the lanes of one packet.

use twox_hash::XxHash3_64;

use crate::codes::reed_solomon::{Errors, LONGEST_WORD, Symptoms, by_chance};
use crate::error::Result;
use crate::field::is_zero;
use crate::memory::{boxed, filled, with_room};
use crate::packet::format::{Codec, Guard};
use crate::packet::mend::allowance::Metered;

/// The risk up to which a mend goes into the cleaned packets or the draft. Riskier mends are tried on a copy.
pub const SURE: f64 = by_chance(14);

/// How many lanes that could not be mended are remembered.
const REMEMBERED: usize = 1024;

/// The lanes of the string that was last measured.
pub struct Lanes {
    syndromes: Vec<u8>,
    of_lane: Box<[u8; LONGEST_WORD]>,
    errors: Box<Errors>,
    /// What `find_all` would add, and where.
    changes: Vec<(usize, u8)>,
    /// Hashes of lanes that could not be mended, each at a place that the hash picks. Most lanes that a search leaves
    /// unchanged fail again in its next round, and in the next search.
    refused: Vec<u64>,
}

impl Lanes {
    pub fn new(guard: &Guard) -> Result<Self> {
        let syndromes = filled(guard.syndromes_size(), 0)?;
        let changes = with_room(guard.syndromes_size() / 2)?;
        Ok(Self {
            syndromes,
            of_lane: boxed([0; LONGEST_WORD])?,
            errors: Errors::boxed()?,
            changes,
            refused: filled(REMEMBERED, 0)?,
        })
    }

    /// Says whether the string passes the guard.
    #[inline]
    pub fn measure(&mut self, codec: &Codec, string: &[u8]) -> bool {
        guard(codec).measure(string, &mut self.syndromes);
        is_zero(&self.syndromes)
    }

    pub fn syndromes(&self) -> &[u8] {
        &self.syndromes
    }

    #[inline]
    pub fn is_hit(&self, codec: &Codec, lane: usize) -> bool {
        guard(codec).of_lane(&self.syndromes, lane).any(|syndrome| syndrome != 0)
    }

    /// Finds the errors of a lane, some of whose positions may be suspect, unless that takes more risk than this.
    pub fn find(
        &mut self,
        guard: &Guard,
        lane: usize,
        suspect: &[u8],
        most_risk: f64,
    ) -> Option<&Errors> {
        let own = guard.of_lane(&self.syndromes, lane);
        self.of_lane.iter_mut().zip(own).for_each(|(to, syndrome)| *to = syndrome);
        let word = guard.word(lane, &*self.of_lane);
        let mut decodes = |erasures| {
            guard.code.decode(Symptoms { erasures, ..word }, most_risk, &mut self.errors).is_some()
        };
        if !suspect.is_empty() && decodes(suspect) {
            return Some(&self.errors);
        }
        let hash =
            XxHash3_64::oneshot_with_seed(most_risk.to_bits() ^ word.len as u64, word.syndromes);
        let refused = &mut self.refused[hash as usize % REMEMBERED];
        if *refused != hash && decodes(&[]) {
            return Some(&self.errors);
        }
        *refused = hash;
        None
    }

    /// What to add to which bytes of the string, if every lane can be mended for good.
    pub fn find_all(&mut self, codec: &Codec) -> Option<&[(usize, u8)]> {
        let (guard, lanes) = (guard(codec), guard(codec).lanes());
        self.changes.clear();
        for lane in 0..lanes {
            if self.is_hit(codec, lane) {
                self.find(guard, lane, &[], SURE)?;
                self.changes
                    .extend(self.errors.iter().map(|(at, value)| (at * lanes + lane, value)));
            }
        }
        Some(&self.changes)
    }
}

/// Charges for measuring so many packets.
pub fn charge_for_measuring(codec: Metered, packets: usize) {
    let passes = packets * guard(&codec).most_checks().div_ceil(2);
    codec.charge_pass(passes, codec.shape.string_size());
}

/// About what one lane takes, whether or not that succeeds.
pub fn steps_to_decode(guard: &Guard) -> usize {
    100 + guard.most_checks().pow(2)
}

/// Only a codec that has a guard gets here.
pub fn guard(codec: &Codec) -> &Guard {
    codec.guard.as_ref().expect("a guard")
}
