//! The sizes of a generation, and what follows from them.

use super::frame::TRAILER_SIZE;
use crate::error::{Result, ensure};

pub const MAX_PACKETS: usize = 255;
const MAX_PAYLOAD_SIZE: usize = 1 << 16;
/// The most independent corrupt packets that a receiver keeps.
pub const MAX_CORRUPT: usize = 256;
/// A new receiver has room for this many.
const EVERYDAY_CORRUPT: usize = 32;
/// The divisors of 255 that serve as the degree of the field.
const DEGREES: [usize; 7] = [3, 5, 15, 17, 51, 85, 255];

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// k.
    pub data_packets: usize,
    /// r.
    pub parity_packets: usize,
    pub payload_size: usize,
    /// m, the degree of the field over GF(256).
    pub degree: usize,
    /// ℓ, the number of field elements in a payload: one for each interleaved row.
    pub depth: usize,
}

impl Shape {
    pub fn new(data_packets: usize, parity_packets: usize, payload_size: usize) -> Result<Self> {
        ensure!(data_packets >= 1, Argument, "data_packets is 0; it must be at least 1");
        let packets = data_packets.saturating_add(parity_packets);
        ensure!(
            packets <= MAX_PACKETS,
            Limit,
            "data_packets is {data_packets} and parity_packets is {parity_packets}; \
             together they may be at most {MAX_PACKETS}"
        );
        ensure!(
            payload_size <= MAX_PAYLOAD_SIZE,
            Limit,
            "payload_size is {payload_size}; it may be at most {MAX_PAYLOAD_SIZE}"
        );
        let degree = DEGREES.into_iter().find(|&degree| degree >= packets).expect("255 is there");
        let least = TRAILER_SIZE.div_ceil(data_packets).next_multiple_of(degree);
        ensure!(
            payload_size >= least,
            Argument,
            "payload_size is {payload_size}; {data_packets} data and {parity_packets} parity \
             packets need at least {least}, to hold a field element each and a checksum in all"
        );
        let depth = payload_size / degree;
        Ok(Self { data_packets, parity_packets, payload_size, degree, depth })
    }

    /// n.
    pub fn packets(&self) -> usize {
        self.data_packets + self.parity_packets
    }

    /// The bytes of a payload that the code covers. The few after them are sent as zeros.
    pub fn width(&self) -> usize {
        self.degree * self.depth
    }

    pub fn frame_size(&self) -> usize {
        self.data_packets * self.width()
    }

    pub fn capacity(&self) -> usize {
        self.frame_size() - TRAILER_SIZE
    }

    /// The most corrupt dimensions that a receiver can remove.
    pub fn most_corrupt(&self) -> usize {
        MAX_CORRUPT.min(self.depth * self.parity_packets)
    }

    /// The corrupt dimensions that a new receiver handles without allocating.
    pub fn everyday_corrupt(&self) -> usize {
        self.most_corrupt().min(EVERYDAY_CORRUPT)
    }
}
