//! Packets: error correction around a network-coding stack.

// In the order of the header.
mod codec;

mod receiver;

pub use codec::*;
pub use receiver::*;
