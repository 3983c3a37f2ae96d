//! Finds the combinations of packets, over the network's field, in which some of their bytes cancel.
//!
//! The bytes that cancel are a packet's *head*. The elimination is that of bytes: a small symbol gets a byte to
//! itself, and in GF(2^16) x times each head is kept beside the head.

use super::echelon::Echelon;
use crate::error::Result;
use crate::field::Symbols;

pub struct Relations(Box<Echelon>);

impl Relations {
    /// For heads of so many bytes, of so many packets.
    pub fn new(field: &Symbols, head_size: usize, packets: usize) -> Result<Self> {
        let width = Self::width(field, head_size);
        Echelon::boxed(width.min(packets * field.unit()), width).map(Self)
    }

    /// The bytes that such a head takes here.
    pub fn width(field: &Symbols, head_size: usize) -> usize {
        head_size * 8 / field.network.symbol_bits().min(8)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The rows of the heads that were kept.
    pub fn rank(&self) -> usize {
        self.0.pivots().len()
    }

    /// For each byte of the heads that were kept, which can be made anything, where it is in a head.
    pub fn pivots(&self, field: &Symbols) -> impl Iterator<Item = usize> {
        let bits = field.network.symbol_bits().min(8);
        self.0.pivots().iter().map(move |pivot| pivot * bits / 8)
    }

    /// Whether the heads that were kept can cancel this one.
    #[inline]
    pub fn cancel(&mut self, field: &Symbols, head: &[u8]) -> bool {
        field.unpack(head, self.0.candidate());
        self.0.spans_candidate(field.bytes())
    }

    /// If so: writes the factor of each packet that was kept, at its place.
    #[inline]
    pub fn write_factors(&self, factors: &mut [u8]) {
        self.0.write_shares(factors);
    }

    /// If not: keeps that head.
    pub fn keep(&mut self, field: &Symbols, packet: usize) {
        self.0.keep(field.bytes(), packet * field.unit());
        if let Some(halves) = &field.halves {
            halves.multiply_by_x(self.0.candidate());
            self.0.keep_if_new(field.bytes(), 2 * packet + 1);
        }
    }
}
