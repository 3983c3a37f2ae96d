//! Mends the lanes of one packet.

use crate::codes::reed_solomon::{Errors, LONGEST_WORD, Symptoms, by_chance};
use crate::error::Result;
use crate::field::is_zero;
use crate::memory::{boxed, filled};
use crate::packet::format::{Codec, Guard};

/// The risk up to which a receiver keeps a mend for good. It tries the others too, on a copy.
pub const SURE: f64 = by_chance(14);

/// The lanes of the string that was last measured.
pub struct Lanes {
    syndromes: Vec<u8>,
    of_lane: Box<[u8; LONGEST_WORD]>,
    errors: Box<Errors>,
}

impl Lanes {
    pub fn new(guard: &Guard) -> Result<Self> {
        let syndromes = filled(guard.syndromes_size(), 0)?;
        Ok(Self { syndromes, of_lane: boxed([0; LONGEST_WORD])?, errors: Errors::boxed()? })
    }

    /// Says whether it passes the guard.
    #[inline]
    pub fn measure(&mut self, codec: &Codec, string: &[u8]) -> bool {
        guard(codec).measure(codec.bytes(), string, &mut self.syndromes);
        is_zero(&self.syndromes)
    }

    pub fn syndromes(&self) -> &[u8] {
        &self.syndromes
    }

    pub fn is_hit(&self, codec: &Codec, lane: usize) -> bool {
        guard(codec).of_lane(&self.syndromes, lane).any(|syndrome| syndrome != 0)
    }

    /// Mends a lane, some of whose positions may be suspect, and gives the risk in that.
    pub fn mend(
        &mut self,
        codec: &Codec,
        string: &mut [u8],
        lane: usize,
        suspect: &[u8],
        most_risk: f64,
    ) -> Option<f64> {
        let guard = guard(codec);
        let own = guard.of_lane(&self.syndromes, lane);
        self.of_lane.iter_mut().zip(own).for_each(|(to, syndrome)| *to = syndrome);
        let word = guard.word(lane, &*self.of_lane);
        let mut decode = |erasures, most_risk| {
            guard.code.decode(Symptoms { erasures, ..word }, most_risk, &mut self.errors)
        };
        // Taking them as erasures is the safer way if they hold the errors, and the other if they are many.
        let by_erasures = if suspect.is_empty() { None } else { decode(suspect, most_risk) };
        let risk = match by_erasures {
            None => decode(&[], most_risk)?,
            Some(risk) if risk <= SURE => risk,
            Some(risk) => decode(&[], risk).or_else(|| decode(suspect, risk))?,
        };
        guard.mend(string, lane, &self.errors);
        Some(risk)
    }

    /// Mends lane after lane for good, and says whether that got through all.
    pub fn mend_all(&mut self, codec: &Codec, string: &mut [u8]) -> bool {
        (0..guard(codec).lanes()).all(|lane| {
            !self.is_hit(codec, lane) || self.mend(codec, string, lane, &[], SURE).is_some()
        })
    }
}

/// Only a codec that has one gets here.
pub fn guard(codec: &Codec) -> &Guard {
    codec.guard.as_ref().expect("a guard")
}
