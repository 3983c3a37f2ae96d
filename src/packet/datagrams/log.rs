//! The latest n packets that have no checksum of their own: the parity, and coded ones.

use crate::error::Result;
use crate::memory::filled;
use crate::packet::format::Codec;
use crate::packet::intake::Coefficients;

pub struct Log {
    /// For each packet, its index if it is a source packet.
    sources: Vec<Option<usize>>,
    /// Its coefficients if it is not, and then its payload.
    packets: Vec<u8>,
    coefficients_size: usize,
    /// How many were ever added.
    count: usize,
}

impl Log {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (sizes, coefficients_size) = (codec.shape.sizes, codec.coefficients_size());
        let packets = filled(sizes.packets() * (coefficients_size + sizes.payload_size), 0)?;
        Ok(Self { sources: filled(sizes.packets(), None)?, packets, coefficients_size, count: 0 })
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The payload has the codec's size.
    pub fn add(&mut self, coefficients: Coefficients, payload: &[u8]) {
        let (at, size) = (self.count % self.sources.len(), self.coefficients_size + payload.len());
        let (head, tail) = self.packets[at * size..][..size].split_at_mut(self.coefficients_size);
        self.sources[at] = match coefficients {
            Coefficients::Source(index) => Some(index),
            Coefficients::AsSent(sent) => {
                head.copy_from_slice(sent);
                None
            }
        };
        tail.copy_from_slice(payload);
        self.count = self.count.wrapping_add(1);
    }

    pub fn latest_first(&self) -> impl Iterator<Item = (Coefficients<'_>, &[u8])> {
        let (n, size) = (self.sources.len(), self.packets.len() / self.sources.len());
        (0..self.count).rev().take(n).map(move |turn| {
            let (head, payload) =
                self.packets[turn % n * size..][..size].split_at(self.coefficients_size);
            (
                self.sources[turn % n].map_or(Coefficients::AsSent(head), Coefficients::Source),
                payload,
            )
        })
    }
}
