//! Networks, shapes, frames and the code: everything that `docs/format.md` says.

mod code;
pub mod frame;
mod halves;
mod locators;
mod network;
mod parity;
pub mod place;
mod shape;

pub use code::Codec;
pub use frame::FrameKind;
pub use halves::Pair;
pub use network::{Network, symbol};
pub use parity::{Parity, ParityScratch};
pub use shape::{Degree, MAX_CORRUPT, MAX_PACKETS, MAX_PAYLOAD_SIZE, Shape, Sizes};
