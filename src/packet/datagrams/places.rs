//! What a receiver knows of each of the k places, and which datagrams it has yet to deliver.

use crate::error::Result;
use crate::memory::{filled, with_room};
use crate::packet::format::Shape;
use crate::packet::format::place::{self, Address, Content, HEADER_SIZE};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Knowledge {
    None,
    /// The count says that it is empty, but the count may be wrong.
    Assumed,
    Confirmed(Content),
}

pub struct Places {
    generation: u64,
    width: usize,
    knowledge: Vec<Knowledge>,
    /// Only the used bytes of the known places mean anything.
    bytes: Vec<u8>,
    /// The indices of the confirmed datagrams, in that order, and how many of them were delivered.
    queue: Vec<usize>,
    delivered: usize,
    unknown: usize,
}

impl Places {
    pub fn new(shape: Shape) -> Result<Self> {
        let k = shape.sizes.data_packets;
        Ok(Self {
            generation: 0,
            width: shape.packet_width(),
            knowledge: filled(k, Knowledge::None)?,
            bytes: filled(shape.frame_size(), 0)?,
            queue: with_room(k)?,
            delivered: 0,
            unknown: k,
        })
    }

    pub fn start(&mut self, generation: u64) {
        self.knowledge.fill(Knowledge::None);
        self.queue.clear();
        (self.generation, self.delivered, self.unknown) = (generation, 0, self.knowledge.len());
    }

    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// k.
    pub fn count(&self) -> usize {
        self.knowledge.len()
    }

    /// How many are neither confirmed nor assumed.
    pub fn unknown(&self) -> usize {
        self.unknown
    }

    pub fn has_datagram(&self, index: usize) -> bool {
        matches!(self.knowledge[index], Knowledge::Confirmed(Content::Datagram { .. }))
    }

    /// The used bytes of a place that is known.
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let used = match self.knowledge[index] {
            Knowledge::None => return None,
            Knowledge::Assumed => HEADER_SIZE,
            Knowledge::Confirmed(content) => content.used(),
        };
        Some(&self.bytes[index * self.width..][..used])
    }

    /// Confirms a place if this payload passes its checksum, and says whether it does.
    #[inline(always)]
    pub fn offer(&mut self, index: usize, payload: &[u8]) -> bool {
        let address = Address { generation: self.generation, index };
        let Some(content) = place::open(address, &payload[..payload.len().min(self.width)]) else {
            return false;
        };
        // An empty place may have come out of a repair that was misled by a wrong count.
        if !self.has_datagram(index) {
            self.bytes[index * self.width..][..content.used()]
                .copy_from_slice(&payload[..content.used()]);
            self.learn(index, Knowledge::Confirmed(content));
            if content != Content::Empty {
                self.queue.push(index);
            }
        }
        true
    }

    /// Takes a place of which nothing is known to be empty.
    pub fn assume_empty(&mut self, index: usize) {
        let address = Address { generation: self.generation, index };
        place::write(address, None, &mut self.bytes[index * self.width..]);
        self.learn(index, Knowledge::Assumed);
    }

    fn learn(&mut self, index: usize, knowledge: Knowledge) {
        self.unknown -= usize::from(self.knowledge[index] == Knowledge::None);
        self.knowledge[index] = knowledge;
    }

    /// The next datagram to deliver, and its index.
    #[inline]
    pub fn peek(&self) -> Option<(usize, &[u8])> {
        let index = *self.queue.get(self.delivered)?;
        Some((index, &self.get(index)?[HEADER_SIZE..]))
    }

    pub fn mark_delivered(&mut self) {
        self.delivered += 1;
    }
}
