//! Error correction around a linear network code.
//!
//! The n source payloads of a generation are the n positions of an interleaved Gabidulin code, and
//! the network's coefficient vectors lift it to a subspace code. [`format`] says what is sent. A
//! [`decoder`] holds one set of packets in a [`space`], and [`repair`] turns that into a codeword. The
//! [`collector`] has the decoder of all packets, and lets [`last_hop`] and [`guarded`] propose better sets.

// Each imports only from those before it.
mod fingerprints;
mod format;

mod identify;
mod intake;
mod relations;
mod sender;
mod window;

mod space;

mod repair;

mod decoder;

mod audit;
mod lanes;
mod patience;

mod last_hop;

mod guarded;

mod collector;

mod advice;
mod datagrams;
mod receiver;

mod inbox;

pub use advice::{Generation, Path, Stretch, Threat};
pub use datagrams::{DatagramReceiver, Sender};
pub use format::{Codec, Coefficients, Degree, MAX_PACKETS, MAX_PAYLOAD_SIZE, Network, Sizes};
pub use identify::identify;
pub use inbox::{Inbox, Packet};
pub use receiver::Receiver;
