//! Knows a copy of a packet by a hash, long after the packet itself has gone.

use twox_hash::XxHash3_64;

use crate::error::Result;
use crate::memory::with_room;

/// It remembers so many packets more than are kept.
const REMEMBERED: usize = 1024;

pub struct Fingerprints {
    ring: Vec<u64>,
    room: usize,
    next: usize,
    /// Each fingerprint that it has had sets one bit, so that few new ones need a search of the ring.
    marks: [u64; 16],
}

impl Fingerprints {
    /// For a store that keeps so many packets.
    pub fn new(kept: usize) -> Result<Self> {
        Ok(Self {
            ring: with_room(kept + REMEMBERED)?,
            room: kept + REMEMBERED,
            next: 0,
            marks: [0; 16],
        })
    }

    #[inline]
    pub fn of(bytes: &[u8]) -> u64 {
        XxHash3_64::oneshot(bytes)
    }

    pub fn clear(&mut self) {
        self.ring.clear();
        (self.next, self.marks) = (0, [0; 16]);
    }

    pub fn contains(&self, fingerprint: u64) -> bool {
        let (word, bit) = mark(fingerprint);
        self.marks[word] & bit != 0 && self.ring.contains(&fingerprint)
    }

    /// Says whether it is new. The oldest may go.
    #[inline]
    pub fn insert(&mut self, fingerprint: u64) -> bool {
        if self.contains(fingerprint) {
            return false;
        }
        let (word, bit) = mark(fingerprint);
        self.marks[word] |= bit;
        match self.ring.get_mut(self.next) {
            Some(oldest) => *oldest = fingerprint,
            None => self.ring.push(fingerprint),
        }
        self.next = if self.next + 1 == self.room { 0 } else { self.next + 1 };
        true
    }
}

fn mark(fingerprint: u64) -> (usize, u64) {
    ((fingerprint >> 60) as usize, 1 << (fingerprint % 64))
}
