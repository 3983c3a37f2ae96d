//! Error correction around a linear network code.
//!
//! The n source payloads of a generation are the n positions of an interleaved Gabidulin code, and the network's
//! coefficient vectors lift that to a subspace code. At the receiving end, what is sure is kept apart from what is a
//! guess: [`decode`] takes one set of packets to a codeword, [`mend`] guesses better packets from damaged ones, and
//! [`receive`] keeps the packets and tries the one on the other.

// Each module imports only from the modules above.
mod format;

mod send;

mod decode;
mod mend;

mod advice;
mod receive;

pub use advice::{Generation, Path, Stretch, Threat};
pub use format::{Codec, Coefficients, Degree, MAX_PACKETS, MAX_PAYLOAD_SIZE, Sizes};
pub use receive::{DatagramReceiver, Inbox, Packet, Receiver, Store};
pub use send::Sender;
