//! What is sure: from one set of [`Packets`] to the codeword that the parity and the checksum confirm.
//!
//! The packets span a [`space`], and a [`Decoder`] has the ways of [`repair`] that find a codeword near that space.

// Each module imports only from the modules above.
mod intake;

mod space;

mod packets;
mod repair;

mod decoder;

mod audit;

pub use audit::{Audit, Damage};
pub use decoder::Decoder;
pub use packets::Packets;
pub use repair::{Effort, MOST_SHIFTS};
pub use space::{Arrival, Space};
