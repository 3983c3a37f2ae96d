//! Finds the combinations of packets, over the network's field, in which some of their bytes cancel.
//!
//! Those bytes are a packet's *head*. The elimination is that of bytes: a small symbol gets a byte to
//! itself, and in GF(2^16) x times each head is kept beside it.

use crate::error::Result;
use crate::linalg::Echelon;
use crate::packet::format::{Codec, unpack};

pub struct Relations(Box<Echelon>);

impl Relations {
    /// For heads of so many bytes, of so many packets.
    pub fn new(codec: &Codec, head_size: usize, packets: usize) -> Result<Self> {
        let width = Self::width(codec, head_size);
        Echelon::boxed(width.min(packets * codec.unit()), width).map(Self)
    }

    /// The bytes that such a head takes here.
    pub fn width(codec: &Codec, head_size: usize) -> usize {
        head_size * 8 / codec.network.symbol_bits().min(8)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The rows of the heads that were kept.
    pub fn rank(&self) -> usize {
        self.0.pivots().len()
    }

    /// For each byte of the heads that were kept, which can be made anything, where it is in a head.
    pub fn pivots(&self, codec: &Codec) -> impl Iterator<Item = usize> {
        let bits = codec.network.symbol_bits().min(8);
        self.0.pivots().iter().map(move |pivot| pivot * bits / 8)
    }

    /// Whether the heads that were kept can cancel this one.
    #[inline]
    pub fn cancel(&mut self, codec: &Codec, head: &[u8]) -> bool {
        unpack(codec.network.symbol_bits(), head, self.0.candidate());
        self.0.spans(codec.bytes())
    }

    /// If so: writes the factor of each packet that was kept, at its place.
    #[inline]
    pub fn write_factors(&self, factors: &mut [u8]) {
        self.0.write_shares(factors);
    }

    /// If not: keeps that head.
    pub fn keep(&mut self, codec: &Codec, packet: usize) {
        self.0.keep(codec.bytes(), packet * codec.unit());
        if let Some(halves) = &codec.halves {
            halves.multiply_by_x(codec.bytes(), self.0.candidate());
            self.0.keep_if_new(codec.bytes(), 2 * packet + 1);
        }
    }
}
