//! The latest packets of a generation, each as a [string](super::format::Codec::write_string), oldest first.

use super::fingerprints::Fingerprints;
use super::format::Shape;
use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{copy_bytes, with_room};

pub struct Window {
    size: usize,
    surplus: usize,
    room: usize,
    /// The packets, and then the newcomer.
    strings: Vec<u8>,
    /// For each, whether it is known to be damaged.
    damaged: Vec<bool>,
    /// How many are not.
    sound: usize,
    seen: Fingerprints,
    /// Goes up whenever a packet that it keeps has changed or gone.
    revision: usize,
}

impl Window {
    /// How many more packets than n it keeps. The longer a generation, the more of them a fade hits at once.
    pub fn surplus(shape: Shape) -> usize {
        (32 + shape.sizes.packets() / 2).min(128)
    }

    pub fn room(shape: Shape) -> usize {
        shape.sizes.packets() + Self::surplus(shape)
    }

    /// For strings of this size.
    pub fn new(shape: Shape, size: usize) -> Result<Self> {
        let room = Self::room(shape);
        Ok(Self {
            size,
            surplus: Self::surplus(shape),
            room,
            strings: with_room((room + 1) * size)?,
            damaged: with_room(room + 1)?,
            sound: 0,
            seen: Fingerprints::new(room)?,
            revision: 0,
        })
    }

    pub fn clear(&mut self) {
        self.damaged.clear();
        self.sound = 0;
        self.seen.clear();
        self.revision = self.revision.wrapping_add(1);
    }

    pub fn len(&self) -> usize {
        self.damaged.len()
    }

    pub fn revision(&self) -> usize {
        self.revision
    }

    pub fn strings(&self) -> Rows<'_> {
        Rows::packed(&self.strings, self.len(), self.size)
    }

    /// So many of the packets, to be finished before anyone else reads them.
    pub fn latest(&mut self, count: usize) -> RowsMut<'_> {
        let first = self.len() - count;
        RowsMut::packed(&mut self.strings[first * self.size..], count, self.size)
    }

    pub fn is_damaged(&self, index: usize) -> bool {
        self.damaged[index]
    }

    pub fn count_sound(&self) -> usize {
        self.sound
    }

    /// Those that are not known to be damaged.
    pub fn sound(&self) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
        let all = self.strings.chunks_exact(self.size).zip(&self.damaged);
        all.filter(|&(_, &damaged)| !damaged).map(|(string, _)| string)
    }

    /// Room for the next packet. It holds until `admit`.
    pub fn newcomer(&mut self) -> &mut [u8] {
        let end = (self.len() + 1) * self.size;
        if self.strings.len() < end {
            self.strings.resize(end, 0);
        }
        &mut self.strings[end - self.size..end]
    }

    /// Whether the newcomer has come before. If not, it remembers this one.
    pub fn has_seen_all_of_it(&mut self) -> bool {
        let fingerprint = Fingerprints::of(self.newcomer());
        self.has_seen(fingerprint)
    }

    /// The same for the packet with this fingerprint.
    pub fn has_seen(&mut self, fingerprint: u64) -> bool {
        !self.seen.insert(fingerprint)
    }

    /// Keeps the newcomer. If there is no room, the oldest goes. But on a bad link the sound packets must
    /// add up, so it is the oldest damaged one while those are many.
    pub fn admit(&mut self, is_damaged: bool) {
        self.damaged.push(is_damaged);
        self.sound += usize::from(!is_damaged);
        if self.len() > self.room {
            let mut damaged = (0..self.len()).filter(|&index| self.damaged[index]);
            let oldest =
                damaged.next().filter(|_| damaged.count() >= self.surplus / 2).unwrap_or(0);
            let end = self.len() * self.size;
            self.strings.copy_within((oldest + 1) * self.size..end, oldest * self.size);
            self.sound -= usize::from(!self.damaged.remove(oldest));
            self.revision = self.revision.wrapping_add(1);
        }
    }

    /// Puts a sound packet in the place of a damaged one.
    pub fn replace(&mut self, index: usize, string: &[u8]) {
        copy_bytes(&mut self.strings[index * self.size..][..self.size], string);
        self.sound += usize::from(std::mem::take(&mut self.damaged[index]));
        self.revision = self.revision.wrapping_add(1);
    }
}
