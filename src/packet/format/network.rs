//! The fields that networks work in.

use crate::field::Gf256;

/// The field over which a network combines packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Network {
    Gf2,
    Gf256With11D,
    Gf256With11B,
}

impl Network {
    /// The field of the payload bytes. GF(2) lies inside either; it takes the first.
    pub(super) fn bytes(self) -> Gf256 {
        match self {
            Self::Gf2 | Self::Gf256With11D => Gf256::new(0x11D, 2),
            Self::Gf256With11B => Gf256::new(0x11B, 3),
        }
    }

    /// A packet's coefficients with a byte for each. `room` has n bytes.
    pub fn unpack<'a>(self, coefficients: &'a [u8], room: &'a mut [u8]) -> &'a [u8] {
        if self != Self::Gf2 {
            return coefficients;
        }
        // Bits past the n-th mean nothing. They come off the network, so they are no misuse either.
        for (index, bit) in room.iter_mut().enumerate() {
            *bit = coefficients[index / 8] >> (index % 8) & 1;
        }
        room
    }
}
