//! The latest packets of the generations that have no seat.

use crate::error::Result;
use crate::memory::{Queue, copy_bytes};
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
    /// Whether the packet is a datagram that has come out, so that dropping the packet is no loss.
    has_served: bool,
}

pub struct Lobby {
    coefficients_size: usize,
    /// With holes where packets have left early.
    packets: Queue<Option<Label>>,
    /// The packets that later ones have pushed out before they were of any use.
    pub dropped: u64,
}

impl Lobby {
    pub fn new(shape: Shape, room: usize) -> Result<Self> {
        let packets = Queue::new(room, shape.coefficients_size + shape.sizes.payload_size)?;
        Ok(Self { coefficients_size: shape.coefficients_size, packets, dropped: 0 })
    }

    pub fn push(&mut self, packet: Packet, time: u64, has_served: bool) {
        if self.packets.free() == 0 {
            self.dropped +=
                u64::from(self.packets.pop().flatten().is_some_and(|old| !old.has_served));
        }
        let Packet { number, count, coefficients, payload } = packet;
        let (source, sent) = match coefficients {
            Coefficients::Source(index) => (Some(index), &[][..]),
            Coefficients::AsSent(sent) => (None, sent),
        };
        let label = Label { number, count, source, len: payload.len(), time, has_served };
        let row = self.packets.push(Some(label));
        row[..sent.len()].copy_from_slice(sent);
        copy_bytes(&mut row[self.coefficients_size..][..payload.len()], payload);
    }

    /// A generation's packets, oldest first, each after the time at which it came.
    pub fn packets_of(&self, number: u64) -> impl Iterator<Item = (u64, Packet<'_>)> {
        self.packets.labels.iter().enumerate().filter_map(move |(index, label)| {
            let label = label.as_ref().filter(|label| label.number == number)?;
            let (head, rest) = self.packets.row(index).split_at(self.coefficients_size);
            let coefficients =
                label.source.map_or(Coefficients::AsSent(head), Coefficients::Source);
            let payload = &rest[..label.len];
            Some((label.time, Packet { number, count: label.count, coefficients, payload }))
        })
    }

    /// Removes the packets of the generations with these numbers.
    pub fn remove(&mut self, is_one: impl Fn(u64) -> bool) {
        for label in &mut self.packets.labels {
            label.take_if(|label| is_one(label.number));
        }
    }
}
