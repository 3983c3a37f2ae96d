//! Room for the packets and datagrams of one generation at a time.

use super::lobby::Packet;
use crate::error::Result;
use crate::memory::{Shared, boxed, filled};
use crate::packet::format::Codec;
use crate::packet::receive::datagrams::Datagrams;
use crate::packet::receive::store::Incoming;
use crate::packet::receive::workspace::Workspace;

/// How a datagram's own packet has come.
#[derive(Clone, Copy)]
pub enum Came {
    Never,
    Damaged,
    Clean,
}

pub struct Seat {
    pub datagrams: Box<Datagrams>,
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
            datagrams: boxed(Datagrams::new(codec.clone())?)?,
            number: None,
            heard: 0,
            came: filled(codec.shape.sizes.data_packets, Came::Never)?,
        })
    }

    /// Starts a generation from its earlier packets. They earn no allowance again, since all guests share one.
    pub fn start<'a>(
        &mut self,
        number: u64,
        mut earlier: impl Iterator<Item = Packet<'a>>,
        work: &mut Workspace,
    ) -> Result {
        self.number = None;
        self.datagrams.start(number, work);
        self.came.fill(Came::Never);
        let allowance = self.datagrams.store.allowance.clone();
        earlier.try_for_each(|packet| self.add(packet, work))?;
        self.datagrams.store.allowance = allowance;
        self.number = Some(number);
        Ok(())
    }

    pub fn add(&mut self, packet: Packet, work: &mut Workspace) -> Result {
        let datagrams = &mut self.datagrams;
        let index = packet.coefficients.data_index(datagrams.codec())?;
        if index.is_none_or(|index| !datagrams.places.has_datagram(index)) {
            datagrams.add(Incoming::new(packet.coefficients, packet.payload), work)?;
            if let Some(index) = index {
                self.came[index] =
                    if datagrams.places.has_datagram(index) { Came::Clean } else { Came::Damaged };
            }
        }
        // The count comes second, so that the packet's own datagram can show the count to be wrong.
        if packet.count <= self.came.len() {
            datagrams.set_count(packet.count, work)
        } else {
            Ok(())
        }
    }
}
