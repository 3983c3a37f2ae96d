//! Finds the combinations of packets, over the network's field, in which some of their bytes cancel.
//!
//! Those bytes are a packet's *head*. The elimination is that of bytes: a small symbol gets a byte to
//! itself, and in GF(2^16) x times each head is kept beside it.

use super::format::{Codec, unpack};
use crate::error::Result;
use crate::linalg::Echelon;
use crate::memory::filled;

pub struct Relations {
    heads: Box<Echelon>,
    /// Zero but for the packets that were kept, and the one at `own`.
    factors: Vec<u8>,
    own: usize,
}

impl Relations {
    /// For heads of so many bytes, of so many packets.
    pub fn new(codec: &Codec, head_size: usize, packets: usize) -> Result<Self> {
        let (width, factors) = (Self::width(codec, head_size), packets * codec.unit());
        Ok(Self {
            heads: Echelon::boxed(width.min(factors), width)?,
            factors: filled(factors, 0)?,
            own: 0,
        })
    }

    /// The bytes that such a head takes here.
    pub fn width(codec: &Codec, head_size: usize) -> usize {
        head_size * 8 / codec.network.symbol_bits().min(8)
    }

    pub fn clear(&mut self) {
        self.heads.clear();
        self.factors.fill(0);
    }

    /// For each byte of the heads that were kept, which can be made anything, where it is in a head.
    pub fn pivots(&self, codec: &Codec) -> impl Iterator<Item = usize> {
        let bits = codec.network.symbol_bits().min(8);
        self.heads.pivots().iter().map(move |pivot| pivot * bits / 8)
    }

    /// A factor for each packet, with which the heads that were kept cancel this one. Its own is one.
    #[inline]
    pub fn cancel(&mut self, codec: &Codec, packet: usize, head: &[u8]) -> Option<&[u8]> {
        unpack(codec.network.symbol_bits(), head, self.heads.candidate());
        if !self.heads.spans(codec.bytes()) {
            return None;
        }
        self.factors[std::mem::replace(&mut self.own, packet * codec.unit())] = 0;
        self.heads.write_shares(&mut self.factors);
        self.factors[self.own] = 1;
        Some(&self.factors)
    }

    /// Keeps the head that `cancel` has just found independent.
    pub fn keep(&mut self, codec: &Codec, packet: usize) {
        self.heads.keep(codec.bytes(), packet * codec.unit());
        if let Some(halves) = &codec.halves {
            halves.multiply_by_x(codec.bytes(), self.heads.candidate());
            self.heads.keep_if_new(codec.bytes(), 2 * packet + 1);
        }
    }
}
