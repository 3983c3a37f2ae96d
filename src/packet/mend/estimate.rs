//! Packets as they are thought to have been sent.

use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::memory::with_room;
use crate::packet::format::Shape;

pub struct Estimate {
    size: usize,
    strings: Vec<u8>,
    /// For each packet, the risks that mends by its guard have taken, added up.
    pub risks: Vec<f64>,
    /// For each packet, whether it is known to pass its guard.
    pub is_sound: Vec<bool>,
}

impl Estimate {
    pub fn new(shape: Shape) -> Result<Self> {
        let (room, size) = (shape.window() + 1, shape.string_size());
        let (risks, is_sound) = (with_room(room)?, with_room(room)?);
        Ok(Self { size, strings: with_room(room * size)?, risks, is_sound })
    }

    pub fn clear(&mut self) {
        self.strings.clear();
        self.risks.clear();
        self.is_sound.clear();
    }

    pub fn len(&self) -> usize {
        self.risks.len()
    }

    pub fn push(&mut self, string: &[u8], is_sound: bool) {
        self.strings.extend_from_slice(string);
        self.risks.push(0.0);
        self.is_sound.push(is_sound);
    }

    pub fn remove(&mut self, packet: usize) {
        self.strings.drain(packet * self.size..(packet + 1) * self.size);
        self.risks.remove(packet);
        self.is_sound.remove(packet);
    }

    /// Appends the packets of another estimate that come after its own.
    pub fn catch_up(&mut self, other: &Self) {
        let known = self.len();
        self.strings.extend_from_slice(&other.strings[known * self.size..]);
        self.risks.extend_from_slice(&other.risks[known..]);
        self.is_sound.extend_from_slice(&other.is_sound[known..]);
    }

    pub fn strings(&self) -> Rows<'_> {
        Rows::packed(&self.strings, self.len(), self.size)
    }

    /// The sound packets or the others, each after its index.
    pub fn those(&self, is_sound: bool) -> impl DoubleEndedIterator<Item = (usize, &[u8])> + Clone {
        let all = self.strings.chunks_exact(self.size).enumerate();
        all.filter(move |&(packet, _)| self.is_sound[packet] == is_sound)
    }

    /// The packet is no longer known to be sound.
    pub fn string_mut(&mut self, packet: usize) -> &mut [u8] {
        self.is_sound[packet] = false;
        &mut self.strings[packet * self.size..][..self.size]
    }

    pub fn latest_mut(&mut self, count: usize) -> RowsMut<'_> {
        let first = self.len() - count;
        RowsMut::packed(&mut self.strings[first * self.size..], count, self.size)
    }
}
