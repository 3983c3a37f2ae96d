//! What a receiver knows of each of the k places, and which datagrams it has yet to deliver.

use crate::error::Result;
use crate::memory::{copy_bytes, filled, with_room};
use crate::packet::decoder::Decoder;
use crate::packet::format::place::{self, Address, Content, HEADER_SIZE};
use crate::packet::format::{Coefficients, Shape};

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
    /// The places in the order in which they became known, and how many of them the decoders have had.
    /// One that turns out not to be empty comes again.
    learnt: Vec<usize>,
    shared: usize,
    unknown: usize,
    /// The least count of datagrams that was told and believed, and the count that the confirmed ones show at least.
    told: Option<usize>,
    shown: usize,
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
            learnt: with_room(2 * k)?,
            shared: 0,
            unknown: k,
            told: None,
            shown: 0,
        })
    }

    pub fn start(&mut self, generation: u64) {
        self.knowledge.fill(Knowledge::None);
        self.queue.clear();
        self.learnt.clear();
        (self.shared, self.told, self.shown) = (0, None, 0);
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

    /// The same, with those that were assumed to be empty and come before a datagram.
    pub fn missing(&self) -> usize {
        let disputed = self.told.and_then(|told| self.knowledge.get(told..self.shown));
        self.unknown
            + disputed.into_iter().flatten().filter(|&&of| of == Knowledge::Assumed).count()
    }

    pub fn datagram_count(&self) -> Option<usize> {
        if self.missing() == 0 { Some(self.shown) } else { self.told }
    }

    pub fn has_datagram(&self, index: usize) -> bool {
        matches!(self.knowledge[index], Knowledge::Confirmed(Content::Datagram { .. }))
    }

    /// The used bytes of a place that is known.
    fn get(&self, index: usize) -> Option<&[u8]> {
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
            let used = content.used();
            copy_bytes(&mut self.bytes[index * self.width..][..used], &payload[..used]);
            self.learn(index, Knowledge::Confirmed(content));
            if content != Content::Empty {
                self.queue.push(index);
                self.shown = self.shown.max(index + 1);
            }
        }
        true
    }

    /// Takes the places from this index on to be empty, unless a confirmed datagram is among them.
    pub fn set_count(&mut self, count: usize) {
        if count < self.shown || self.told.is_some_and(|told| told <= count) {
            return;
        }
        self.told = Some(count);
        for index in count..self.count() {
            if self.knowledge[index] == Knowledge::None {
                let address = Address { generation: self.generation, index };
                place::write(address, None, &mut self.bytes[index * self.width..]);
                self.learn(index, Knowledge::Assumed);
            }
        }
    }

    fn learn(&mut self, index: usize, knowledge: Knowledge) {
        let was_unknown =
            std::mem::replace(&mut self.knowledge[index], knowledge) == Knowledge::None;
        self.unknown -= usize::from(was_unknown);
        if was_unknown || self.has_datagram(index) {
            self.learnt.push(index);
        }
    }

    /// Takes the places that a decoder has isolated or repaired, and says whether none is left unknown. The
    /// scratch has room for a place.
    pub fn take_from(&mut self, decoder: &mut Decoder, scratch: &mut [u8]) -> Result<bool> {
        if decoder.has_new_rank() {
            for index in 0..self.count() {
                if self.get(index).is_none()
                    && decoder.write_isolated(index, scratch)
                    && !self.offer(index, scratch)
                {
                    decoder.mark_failed();
                }
            }
        }
        if self.unknown > 0 && decoder.decode()? {
            for (index, place) in decoder.data().chunks_exact(self.width).enumerate() {
                _ = self.has_datagram(index) || self.offer(index, place);
            }
        }
        Ok(self.unknown == 0)
    }

    /// Gives a decoder each place that is known. The scratch has room for one.
    pub fn add_to(&self, decoder: &mut Decoder, scratch: &mut [u8]) -> Result {
        let mut known = (0..self.count()).filter_map(|index| Some((index, self.get(index)?)));
        known.try_for_each(|(index, used)| {
            decoder.add(&Coefficients::Source(index), pad(scratch, used)).map(drop)
        })
    }

    /// The next place to tell the decoders of, with its used bytes, while that can still help.
    pub fn next_unshared(&self) -> Option<(usize, &[u8])> {
        let index = *self.learnt.get(self.shared).filter(|_| self.unknown > 0)?;
        Some((index, self.get(index)?))
    }

    pub fn mark_shared(&mut self) {
        self.shared += 1;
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

/// A payload with its trailing zeros.
pub fn pad<'a>(room: &'a mut [u8], payload: &[u8]) -> &'a [u8] {
    let (front, zeros) = room.split_at_mut(payload.len());
    copy_bytes(front, payload);
    zeros.fill(0);
    room
}
