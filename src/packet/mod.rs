//! Error correction around a linear network code: the format, the codec and the receiver.
//!
//! The n source payloads of a generation are the n positions of an interleaved Gabidulin code, and
//! the network's coefficient vectors lift it to a subspace code. `docs/format.md` defines the
//! bytes, and `docs/architecture.md` walks through the decoder.

mod codec;
mod correct;
mod extra_filter;
mod extra_rows;
mod frame;
mod locate;
mod planes;
mod received;
mod receiver;
mod repair;
mod sample;
mod shape;

pub use codec::Codec;
pub use receiver::Receiver;
pub use shape::{Network, Shape, Threat};
