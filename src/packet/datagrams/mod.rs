//! Datagrams: each is sent at once, and delivered as soon as it is confirmed.
//!
//! The code and the decoder are those of whole generations. Only the frame differs.

mod numbers;
mod places;
mod receiver;
mod sender;

pub use numbers::sender_of;
pub use receiver::DatagramReceiver;
pub use sender::Sender;

use super::format::Codec;
use super::format::place::HEADER_SIZE;
use crate::error::{Result, ensure};

impl Codec {
    /// The longest datagram.
    pub fn datagram_capacity(&self) -> usize {
        self.shape.packet_width().saturating_sub(HEADER_SIZE)
    }

    fn check_room_for_datagrams(&self) -> Result {
        let width = self.shape.packet_width();
        ensure!(
            width >= HEADER_SIZE,
            Argument,
            "codec covers {width} bytes of a payload; datagrams need at least {HEADER_SIZE}, for a header"
        );
        Ok(())
    }
}
