//! What the list decoders share: the cost of a search, and its result.

use crate::error::{Result, ensure};
use crate::field::BaseField;
use crate::memory::{Grow, with_room};

/// How far a search goes.
#[derive(Clone, Copy)]
pub struct Search {
    /// The greatest distance of a codeword on the list. It is below the code's distance.
    pub radius: usize,
    pub max_candidates: u64,
}

/// The vectors in a space of this dimension over GF(q), or `u64::MAX` if they are more.
pub fn candidates(base: &BaseField, dimension: usize) -> u64 {
    u64::from(base.order()).saturating_pow(dimension.min(64) as u32)
}

impl Search {
    /// Refuses a space that is too large.
    pub fn check_cost(self, base: &BaseField, dimension: usize) -> Result {
        let (most, q) = (self.max_candidates, base.order());
        ensure!(
            candidates(base, dimension) <= most.min(u64::MAX - 1),
            Limit,
            "max_candidates is {most}; at this radius the word has {q}^{dimension}"
        );
        Ok(())
    }
}

/// Messages as bytes, each with the distance of its codeword. The same may be added many times.
#[derive(Default)]
pub struct List(Vec<(usize, Vec<u8>)>);

impl List {
    pub fn add(&mut self, distance: usize, message: Vec<u8>) -> Result {
        if self.0.len() == self.0.capacity() {
            self.sort();
            self.0.try_reserve(self.0.len())?;
        }
        self.0.try_push((distance, message))
    }

    /// How many differ, and those one after the other: nearest first, and then by their bytes.
    pub fn finish(mut self) -> Result<(usize, Vec<u8>)> {
        self.sort();
        let mut bytes = with_room(self.0.iter().map(|(_, message)| message.len()).sum())?;
        self.0.iter().for_each(|(_, message)| bytes.extend_from_slice(message));
        Ok((self.0.len(), bytes))
    }

    fn sort(&mut self) {
        self.0.sort_unstable();
        self.0.dedup();
    }
}
