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
}
