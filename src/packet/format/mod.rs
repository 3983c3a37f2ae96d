//! Networks, shapes, frames and the code: everything that `docs/format.md` says.

mod code;
pub mod frame;
mod network;
mod shape;

pub use code::Codec;
pub use network::Network;
pub use shape::{MAX_CORRUPT, MAX_PACKETS, Shape};
