//! The sizes of a generation, and what follows from them.

use super::frame::TRAILER_SIZE;
use crate::error::{Error, Kind, Result, ensure};

const MAX_PACKETS: usize = 255;
const MAX_PAYLOAD_SIZE: usize = 1 << 16;
/// The most independent corrupt packets that a receiver keeps.
const MAX_CORRUPT: usize = 256;
/// A new receiver has room for this many.
const EVERYDAY_CORRUPT: usize = 32;
/// The divisors of 255 that serve as the degree of the field.
const DEGREES: [usize; 7] = [3, 5, 15, 17, 51, 85, 255];

/// What a generation has to survive, all at once.
#[derive(Clone, Copy, Debug)]
pub struct Threat {
    /// Corrupt packets of any content.
    pub arbitrary: usize,
    /// Further corrupt packets, of random content.
    pub random: usize,
    /// Dimensions that no clean packet brings.
    pub lost: usize,
}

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

    /// The shape with the fewest parity packets that survives the threat.
    pub fn surviving(data_packets: usize, payload_size: usize, threat: Threat) -> Result<Self> {
        let Threat { arbitrary, random, lost } = threat;
        let corrupt = arbitrary.saturating_add(random);
        ensure!(
            corrupt <= MAX_CORRUPT,
            Limit,
            "corrupt_any is {arbitrary} and corrupt_random is {random}; \
             together they may be at most {MAX_CORRUPT}"
        );
        // More parity can mean a larger field and so less depth, so there is no closed form.
        let enough = |shape: &Self| corrupt <= shape.depth * (shape.parity_packets - lost);
        let found = (arbitrary.saturating_add(lost)..MAX_PACKETS)
            .filter_map(|parity_packets| Self::new(data_packets, parity_packets, payload_size).ok())
            .find(enough);
        if let Some(shape) = found {
            return Ok(shape);
        }
        // If the sizes are wrong whatever the threat, that is the more useful thing to say.
        Self::new(data_packets, 0, payload_size)?;
        let message = format!(
            "no generation of at most {MAX_PACKETS} packets with data_packets = {data_packets} and \
             payload_size = {payload_size} survives corrupt_any = {arbitrary}, \
             corrupt_random = {random} and lost = {lost}"
        );
        Err(Error::new(Kind::Limit, message))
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
