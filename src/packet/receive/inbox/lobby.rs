//! The latest packets of the generations that have no seat.

use crate::error::Result;
use crate::memory::{copy_bytes, with_room};
use crate::packet::format::{Coefficients, Shape};

/// A packet with what its header says. The payload has at most the codec's size.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Packet<'a> {
    pub number: u64,
    /// The generation's datagrams. A count above k is not known.
    pub count: usize,
    pub coefficients: Coefficients<'a>,
    pub payload: &'a [u8],
}

/// All of a packet but its bytes.
struct Label {
    number: u64,
    count: usize,
    /// The index of a packet that came without coefficients.
    source: Option<usize>,
    len: usize,
    time: u64,
    /// Whether it is a datagram that has come out, so that dropping it is no loss.
    has_served: bool,
}

pub struct Lobby {
    shape: Shape,
    /// A ring of up to `room` slots, with holes where packets have left early. The oldest is in slot `next`.
    labels: Vec<Option<Label>>,
    slots: Vec<u8>,
    room: usize,
    next: usize,
    dropped: u64,
}

impl Lobby {
    pub fn new(shape: Shape, room: usize) -> Result<Self> {
        let (labels, slots) = (with_room(room)?, with_room(room * slot_size(shape))?);
        Ok(Self { shape, labels, slots, room, next: 0, dropped: 0 })
    }

    /// The packets that later ones have pushed out before they were of any use.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    pub fn push(&mut self, packet: Packet, time: u64, has_served: bool) {
        let (Packet { number, count, coefficients, payload }, size) =
            (packet, slot_size(self.shape));
        if self.next == self.labels.len() {
            self.labels.push(None);
            self.slots.resize(self.labels.len() * size, 0);
        }
        let (head, rest) =
            self.slots[self.next * size..].split_at_mut(self.shape.coefficients_size);
        copy_bytes(&mut rest[..payload.len()], payload);
        let source = match coefficients {
            Coefficients::Source(index) => Some(index),
            Coefficients::AsSent(sent) => {
                head.copy_from_slice(sent);
                None
            }
        };
        let label = Label { number, count, source, len: payload.len(), time, has_served };
        let oldest = self.labels[self.next].replace(label);
        self.dropped += u64::from(oldest.is_some_and(|oldest| !oldest.has_served));
        self.next = (self.next + 1) % self.room;
    }

    /// A generation's packets, oldest first, each after the time at which it came.
    pub fn packets_of(&self, number: u64) -> impl Iterator<Item = (u64, Packet<'_>)> {
        (self.next..self.labels.len()).chain(0..self.next).filter_map(move |slot| {
            let label = self.labels[slot].as_ref().filter(|label| label.number == number)?;
            let bytes = &self.slots[slot * slot_size(self.shape)..];
            let (head, rest) = bytes.split_at(self.shape.coefficients_size);
            let coefficients =
                label.source.map_or(Coefficients::AsSent(head), Coefficients::Source);
            let payload = &rest[..label.len];
            Some((label.time, Packet { number, count: label.count, coefficients, payload }))
        })
    }

    /// Removes the packets of the generations with these numbers.
    pub fn remove(&mut self, is_one: impl Fn(u64) -> bool) {
        self.labels.iter_mut().for_each(|label| _ = label.take_if(|label| is_one(label.number)));
    }
}

fn slot_size(shape: Shape) -> usize {
    shape.coefficients_size + shape.sizes.payload_size
}
