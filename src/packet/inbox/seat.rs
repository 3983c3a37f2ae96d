//! A receiver that is lent to one generation at a time.

use super::lobby::Packet;
use super::outbox::Came;
use crate::error::Result;
use crate::memory::{Shared, boxed, filled};
use crate::packet::datagrams::DatagramReceiver;
use crate::packet::format::Codec;

pub struct Seat {
    pub receiver: Box<DatagramReceiver>,
    /// `None` while the seat is free.
    pub number: Option<u64>,
    /// The time of the generation's latest packet.
    pub heard: u64,
    /// For each of the k places.
    pub came: Vec<Came>,
}

impl Seat {
    pub fn new(codec: &Shared<Codec>) -> Result<Self> {
        Ok(Self {
            receiver: boxed(DatagramReceiver::new(codec.clone())?)?,
            number: None,
            heard: 0,
            came: filled(codec.shape.sizes.data_packets, Came::Never)?,
        })
    }

    /// Starts a generation from its earlier packets.
    pub fn start<'a>(
        &mut self,
        number: u64,
        mut earlier: impl Iterator<Item = Packet<'a>>,
    ) -> Result {
        self.number = None;
        self.receiver.start(number);
        self.came.fill(Came::Never);
        earlier.try_for_each(|packet| self.add(packet))?;
        self.number = Some(number);
        Ok(())
    }

    pub fn add(&mut self, Packet { count, coefficients, payload, .. }: Packet) -> Result {
        let receiver = &mut self.receiver;
        match coefficients.data_index(receiver.codec())? {
            Some(index) if receiver.has_datagram(index) => {}
            Some(index) => {
                receiver.add(coefficients, payload)?;
                self.came[index] =
                    if receiver.has_datagram(index) { Came::Clean } else { Came::Damaged };
            }
            None => receiver.add(coefficients, payload)?,
        }
        // The count comes second, so that the packet's own datagram can show it to be wrong.
        if count <= self.came.len() { receiver.set_count(count) } else { Ok(()) }
    }
}
