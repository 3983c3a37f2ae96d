//! Shapes, frames and the code: everything that `docs/format.md` says.

mod code;
pub mod frame;
mod guard;
mod locators;
mod parity;
pub mod place;
mod shape;
mod string;

pub use code::Codec;
pub use frame::FrameKind;
pub use guard::{Guard, Strip};
pub use locators::Run;
pub use parity::{Parity, ParityScratch};
pub use shape::{
    Degree, EVERYDAY_CORRUPT, MAX_CORRUPT, MAX_PACKETS, MAX_PAYLOAD_SIZE, Shape, Sizes, lanes,
};
pub use string::Coefficients;
