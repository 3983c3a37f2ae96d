//! Error correction around a linear network code.
//!
//! The n source payloads of a generation are the n positions of an interleaved Gabidulin code, and
//! the network's coefficient vectors lift it to a subspace code. The folders follow a packet's way:
//! [`format`] says what is sent, [`space`] holds what has arrived, and [`repair`] turns that into a
//! codeword.

mod advice;
mod audit;
mod datagrams;
mod format;
mod identify;
mod intake;
mod receiver;
mod repair;
mod sender;
mod space;

pub use advice::{Path, Stretch, Threat};
pub use datagrams::{DatagramReceiver, Sender};
pub use format::{Codec, Degree, FrameKind, MAX_PACKETS, MAX_PAYLOAD_SIZE, Network, Sizes};
pub use identify::identify;
pub use intake::Coefficients;
pub use receiver::Receiver;
