//! The latest extra rows as they came, each with the packets that it is a combination of.
//!
//! A *check* is a packet that found no slot, plus the multiples of the slots' packets that cancel its
//! coefficients. Those multiples are the slots' *shares* in it. A byte that went wrong on the last
//! hop shows in its column of every check, times its packet's share.

use crate::error::Result;
use crate::kernel::Rows;
use crate::memory::with_room;
use crate::packet::format::Shape;

/// What the checks may take beyond the size of the packets that a receiver keeps.
const SPARE_BYTES: usize = 128 << 10;

pub struct Checks {
    n: usize,
    width: usize,
    shares: Vec<u8>,
    payloads: Vec<u8>,
    /// Which is replaced next, once there is no more room.
    oldest: usize,
    room: usize,
}

impl Checks {
    /// Enough to tell the packets of any generation apart, even by their bits in an XOR network.
    pub const MOST: usize = 32;

    /// With a few long payloads and no parity it keeps fewer, or they would be most of a receiver's memory.
    pub fn room(shape: Shape) -> usize {
        let kept = shape.positions() + shape.most_corrupt();
        let affordable = (kept + SPARE_BYTES / shape.width()).saturating_sub(3 * shape.parts);
        affordable.clamp(shape.parts, Self::MOST) / shape.parts * shape.parts
    }

    pub fn new(shape: Shape) -> Result<Self> {
        let (n, width, room) = (shape.positions(), shape.width(), Self::room(shape));
        let (shares, payloads) = (with_room(room * n)?, with_room(room * width)?);
        Ok(Self { n, width, shares, payloads, oldest: 0, room })
    }

    pub fn clear(&mut self) {
        self.shares.clear();
        self.payloads.clear();
        self.oldest = 0;
    }

    pub fn count(&self) -> usize {
        self.shares.len() / self.n
    }

    pub fn shares(&self) -> Rows<'_> {
        Rows::packed(&self.shares, self.count(), self.n)
    }

    /// A packet's share in a check. The slots' packets come first, and then those that made the checks.
    pub fn share(&self, check: usize, packet: usize) -> u8 {
        self.shares().row(check).get(packet).copied().unwrap_or(u8::from(packet == self.n + check))
    }

    pub fn payloads(&self) -> Rows<'_> {
        Rows::packed(&self.payloads, self.count(), self.width)
    }

    /// Keeps the checks of a packet's parts, unless it has them already, and says whether it did.
    pub fn add(&mut self, shares: &[u8], payloads: &[u8]) -> bool {
        let mut kept =
            self.shares.chunks_exact(shares.len()).zip(self.payloads.chunks_exact(payloads.len()));
        if kept.any(|kept| kept == (shares, payloads)) {
            return false;
        }
        if self.count() < self.room {
            self.shares.extend_from_slice(shares);
            self.payloads.extend_from_slice(payloads);
        } else {
            self.shares[self.oldest * self.n..][..shares.len()].copy_from_slice(shares);
            self.payloads[self.oldest * self.width..][..payloads.len()].copy_from_slice(payloads);
            self.oldest = (self.oldest + shares.len() / self.n) % self.room;
        }
        true
    }
}
