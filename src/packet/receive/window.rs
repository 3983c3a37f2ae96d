//! The latest packets of a generation, as they came and oldest first, each with the guard's verdict.

use super::fingerprints::Fingerprints;
use crate::error::Result;
use crate::memory::with_room;
use crate::packet::format::Shape;
use crate::packet::mend::Verdict;

pub struct Window {
    shape: Shape,
    /// The packets, and then the newcomer.
    strings: Vec<u8>,
    pub verdicts: Vec<Verdict>,
    seen: Fingerprints,
}

impl Window {
    pub fn new(shape: Shape) -> Result<Self> {
        Ok(Self {
            shape,
            strings: with_room((shape.window() + 1) * shape.string_size())?,
            verdicts: with_room(shape.window() + 1)?,
            seen: Fingerprints::new(shape.window())?,
        })
    }

    pub fn clear(&mut self) {
        self.verdicts.clear();
        self.seen.clear();
    }

    pub fn len(&self) -> usize {
        self.verdicts.len()
    }

    pub fn packets(&self) -> impl DoubleEndedIterator<Item = (&[u8], Verdict)> + Clone {
        self.strings.chunks_exact(self.shape.string_size()).zip(self.verdicts.iter().copied())
    }

    /// Room for the next packet, which stays there until `admit`.
    pub fn newcomer(&mut self) -> &mut [u8] {
        let size = self.shape.string_size();
        let end = (self.len() + 1) * size;
        if self.strings.len() < end {
            self.strings.resize(end, 0);
        }
        &mut self.strings[end - size..end]
    }

    /// Whether the newcomer has come before. If not, it is remembered. Among packets that agree with each other, the
    /// coefficients tell.
    pub fn is_copy(&mut self, agrees: bool) -> bool {
        let len = if agrees { self.shape.coefficients_size } else { self.shape.string_size() };
        let fingerprint = Fingerprints::of(&self.newcomer()[..len]);
        !self.seen.insert(fingerprint)
    }

    /// Keeps the newcomer, and gives the index of a packet that has had to go. That is the oldest. But on a bad link
    /// the sound packets must add up, so the oldest packet that was given up leaves, while there are many such.
    pub fn admit(&mut self, verdict: Verdict) -> Option<usize> {
        self.verdicts.push(verdict);
        (self.len() > self.shape.window()).then(|| {
            let mut given_up = (0..self.len()).filter(|&at| self.verdicts[at] == Verdict::GivenUp);
            let oldest = given_up.next().filter(|_| given_up.count() >= self.shape.surplus() / 2);
            let (oldest, size) = (oldest.unwrap_or(0), self.shape.string_size());
            self.strings
                .copy_within((oldest + 1) * size..self.verdicts.len() * size, oldest * size);
            self.verdicts.remove(oldest);
            oldest
        })
    }
}
