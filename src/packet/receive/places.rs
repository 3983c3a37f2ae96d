//! What a receiver knows of each of the k places, and which datagrams it has yet to deliver.

use super::search::Goal;
use crate::error::Result;
use crate::field::Form;
use crate::memory::{Shared, copy_bytes, filled, pad, with_room};
use crate::packet::decode::{Decoder, Packets};
use crate::packet::format::place::{self, Address, Content, HEADER_SIZE};
use crate::packet::format::{Codec, Coefficients};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Knowledge {
    None,
    /// The count says that the place is empty, but the count may be wrong.
    Assumed,
    Confirmed(Content),
}

pub struct Places {
    codec: Shared<Codec>,
    pub generation: u64,
    width: usize,
    knowledge: Vec<Knowledge>,
    /// Only the used bytes of the known places mean anything.
    bytes: Vec<u8>,
    /// The indices of the confirmed datagrams, in that order, and how many of them were delivered.
    queue: Vec<usize>,
    delivered: usize,
    /// The places in the order in which they became known, and how many of them the store has had.
    /// One that turns out not to be empty comes again.
    learnt: Vec<usize>,
    shared: usize,
    /// How many places are neither confirmed nor assumed.
    pub unknown: usize,
    /// The least count of datagrams that was told and believed, and the count that the confirmed ones show at least.
    told: Option<usize>,
    shown: usize,
    /// Room for one place.
    scratch: Vec<u8>,
}

impl Places {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        let (shape, k) = (codec.shape, codec.shape.sizes.data_packets);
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
            scratch: filled(shape.packet_width(), 0)?,
            codec,
        })
    }

    pub fn start(&mut self, generation: u64) {
        self.knowledge.fill(Knowledge::None);
        self.queue.clear();
        self.learnt.clear();
        (self.shared, self.told, self.shown) = (0, None, 0);
        (self.generation, self.delivered, self.unknown) = (generation, 0, self.knowledge.len());
    }

    /// k.
    pub fn count(&self) -> usize {
        self.knowledge.len()
    }

    /// The unknown places, and the places that were assumed to be empty and come before a datagram.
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

    /// Writes a place that is known, with its trailing zeros.
    pub fn write(&self, index: usize, body: &mut [u8]) {
        pad(body, self.get(index).expect("a known place"));
    }

    /// The same as a string, with its coefficients and its guard.
    pub fn write_string(&self, index: usize, string: &mut [u8]) {
        let (head, payload) = string.split_at_mut(self.codec.coefficients_size());
        self.codec.write_string(Coefficients::Source(index), &[], head);
        self.write(index, &mut payload[self.codec.shape.guard_size..]);
        self.codec.guard_sources(index, payload);
        self.codec.to_string(payload);
    }

    /// The next place to tell the store of, while that can still help.
    pub fn next_unshared(&self) -> Option<usize> {
        self.learnt.get(self.shared).copied().filter(|_| self.unknown > 0)
    }

    pub fn mark_shared(&mut self) {
        self.shared += 1;
    }

    /// The indices of the confirmed datagrams, in the order in which they were confirmed.
    pub fn confirmed(&self) -> &[usize] {
        &self.queue
    }

    /// The next datagram to deliver, and its index.
    #[inline]
    pub fn peek(&self) -> Option<(usize, &[u8])> {
        let index = *self.queue.get(self.delivered)?;
        Some((index, &self.get(index)?[HEADER_SIZE..]))
    }

    /// Whether a string is a data packet that fails its checksum, or one that only a count says is empty.
    pub fn doubts(&self, string: &mut [u8]) -> bool {
        let Some(index) = self.index_of(string) else { return false };
        let (address, start) =
            (Address { generation: self.generation, index }, string.len() - self.width);
        self.codec.to_sent(string);
        let content = place::open(address, &string[start..]);
        self.codec.to_string(string);
        content.is_none()
            || content == Some(Content::Empty) && self.knowledge[index] == Knowledge::Assumed
    }

    /// The index of the data packet that has a string's coefficients. The word one is the pair (1, 0), so a unit vector
    /// looks the same in a string.
    fn index_of(&self, string: &[u8]) -> Option<usize> {
        let coefficients = Coefficients::AsSent(&string[..self.codec.coefficients_size()]);
        coefficients.data_index(&self.codec).ok()?
    }

    pub fn mark_delivered(&mut self) {
        self.delivered += 1;
    }
}

impl Goal for Places {
    /// Takes the places that elimination has isolated or the decoder has repaired.
    fn judge(&mut self, packets: &mut Packets, decoder: &mut Decoder) -> Result<bool> {
        if decoder.has_new_rank(&packets.space) {
            let mut scratch = std::mem::take(&mut self.scratch);
            for index in 0..self.count() {
                decoder.has_failed |= self.get(index).is_none()
                    && packets.write_isolated(index, &mut scratch)
                    && !self.offer(index, &scratch);
            }
            self.scratch = scratch;
        }
        if self.unknown > 0 && decoder.decode(&packets.space)? {
            for (index, place) in decoder.data(&packets.space).chunks_exact(self.width).enumerate()
            {
                _ = self.has_datagram(index) || self.offer(index, place);
            }
        }
        Ok(self.unknown == 0)
    }

    fn missing_places(&self) -> Option<usize> {
        Some(self.unknown)
    }

    fn add_known_to(&mut self, packets: &mut Packets) -> Result {
        for index in 0..self.count() {
            if let Some(used) = self.get(index).map(<[u8]>::len) {
                let body = pad(&mut self.scratch, &self.bytes[index * self.width..][..used]);
                packets.add(Form::AsSent, &Coefficients::Source(index), body)?;
            }
        }
        Ok(())
    }

    fn knows(&self, string: &[u8]) -> bool {
        self.index_of(string).is_some_and(|index| self.get(index).is_some())
    }
}
