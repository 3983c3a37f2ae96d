//! Packets: error correction around a network-coding stack.

// In the order of the header.
mod network;

mod codec;

mod receiver;

mod guard;

mod combinations;

mod header;

mod advice;

mod sender;

mod datagrams;

mod inbox;

pub use advice::*;
pub use codec::*;
pub use combinations::*;
pub use datagrams::*;
pub use guard::*;
pub use header::*;
pub use inbox::*;
pub use network::*;
pub use receiver::*;
pub use sender::*;
