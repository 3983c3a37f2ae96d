//! Networks, shapes, frames and the code: everything that `docs/format.md` says.

mod code;
pub mod frame;
mod guard;
mod halves;
mod locators;
mod network;
mod parity;
pub mod place;
mod shape;
mod symbols;

pub use code::Codec;
pub use frame::FrameKind;
pub use guard::{Guard, Strip};
pub use halves::IDENTITY;
pub use locators::Run;
pub use network::{Network, symbol};
pub use parity::{Parity, ParityScratch};
pub use shape::{
    Degree, EVERYDAY_CORRUPT, MAX_CORRUPT, MAX_PACKETS, MAX_PAYLOAD_SIZE, Shape, Sizes, lanes,
};
pub use symbols::{Coefficients, unpack};
