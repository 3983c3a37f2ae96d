//! The sizes of a generation, and what follows from them.

use super::frame::{LONGEST_DATA, TRAILER_SIZE};
use crate::error::{Result, ensure, error};

pub const MAX_PACKETS: usize = 1024;
pub const MAX_PAYLOAD_SIZE: usize = 1 << 16;
/// The most independent corrupt packets that a receiver keeps.
pub const MAX_CORRUPT: usize = 256;
/// A new receiver has room for this many.
const EVERYDAY_CORRUPT: usize = 32;
/// The degrees of the field: the divisors of 255, and the products of 3, 5 and 17 that have at least 15
/// in common with it.
const DEGREES: [usize; 27] = [
    3, 5, 15, 17, 45, 51, 75, 85, 135, 153, 225, 255, 289, 375, 405, 425, 459, 675, 765, 867, 1125,
    1215, 1275, 1377, 1445, 1875, 2025,
];

/// How the degree of the field is chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Degree {
    /// The least divisor of 255 that is large enough, or else the best fit.
    Default,
    /// The least that covers 90% of the payload, or else the one that covers most.
    BestFit,
    Exactly(usize),
}

/// A generation as the user sees it.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub data_packets: usize,
    pub parity_packets: usize,
    pub payload_size: usize,
}

impl Sizes {
    pub fn packets(&self) -> usize {
        self.data_packets + self.parity_packets
    }
}

/// A generation as the code sees it, in which each of the user's packets is one *position*, or two.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub sizes: Sizes,
    /// How many that is.
    pub parts: usize,
    /// k.
    pub data_positions: usize,
    /// r.
    pub parity_positions: usize,
    /// A position's share of a payload, in bytes.
    pub stride: usize,
    /// m, the degree of the field over GF(256).
    pub degree: usize,
    /// ℓ, the number of field elements in a payload: one for each interleaved row.
    pub depth: usize,
}

impl Shape {
    pub fn new(sizes: Sizes, parts: usize, degree: Degree) -> Result<Self> {
        let Sizes { data_packets, parity_packets, payload_size } = sizes;
        ensure!(data_packets >= 1, Argument, "data_packets is 0; it must be at least 1");
        let (packets, most) = (data_packets.saturating_add(parity_packets), MAX_PACKETS / parts);
        ensure!(
            packets <= most,
            Limit,
            "data_packets is {data_packets} and parity_packets is {parity_packets}; \
             together they may be at most {most}"
        );
        ensure!(
            payload_size <= MAX_PAYLOAD_SIZE,
            Limit,
            "payload_size is {payload_size}; it may be at most {MAX_PAYLOAD_SIZE}"
        );
        ensure!(
            payload_size.is_multiple_of(parts),
            Argument,
            "payload_size is {payload_size}; in GF(2^16) it must be a whole number of 16-bit words"
        );
        let (k, r, size) = (parts * data_packets, parts * parity_packets, payload_size / parts);
        let degree = degree.choose(k, r, size)?;
        let least = parts * least_payload(k, degree);
        ensure!(
            payload_size >= least,
            Argument,
            "payload_size is {payload_size}; {data_packets} data and {parity_packets} parity \
             packets need at least {least}, at degree {degree}, to hold a field element each and a \
             checksum in all"
        );
        let depth = size / degree;
        let shape = Self {
            sizes,
            parts,
            data_positions: k,
            parity_positions: r,
            stride: size,
            degree,
            depth,
        };
        ensure!(
            shape.capacity() <= LONGEST_DATA,
            Limit,
            "data_packets is {data_packets} and payload_size is {payload_size}, which makes {} bytes of \
             data; a generation has at most {LONGEST_DATA}",
            shape.capacity()
        );
        Ok(shape)
    }

    /// n.
    pub fn positions(&self) -> usize {
        self.data_positions + self.parity_positions
    }

    /// The bytes of a payload that the code covers. The few after them are sent as zeros.
    pub fn width(&self) -> usize {
        self.degree * self.depth
    }

    /// The same for one of the user's packets.
    pub fn packet_width(&self) -> usize {
        self.parts * self.width()
    }

    pub fn frame_size(&self) -> usize {
        self.data_positions * self.width()
    }

    pub fn capacity(&self) -> usize {
        self.frame_size() - TRAILER_SIZE
    }

    /// The most corrupt dimensions that the code can remove from a receiver.
    pub fn most_corrupt(&self) -> usize {
        (self.parts * MAX_CORRUPT).min(self.depth * self.parity_positions)
    }

    /// The corrupt dimensions that a new receiver handles without allocating.
    pub fn everyday_corrupt(&self) -> usize {
        self.most_corrupt().min(self.parts * EVERYDAY_CORRUPT)
    }
}

impl Degree {
    /// If none fits the payload, this gives the least that is large enough for the packets.
    fn choose(self, k: usize, r: usize, size: usize) -> Result<usize> {
        let large_enough = || DEGREES.into_iter().filter(|&degree| degree >= k + r);
        let fitting = || large_enough().filter(|&degree| least_payload(k, degree) <= size);
        let chosen = match self {
            Self::Exactly(wanted) => large_enough().find(|&degree| degree == wanted),
            Self::Default if k + r <= 255 => large_enough().find(|degree| 255 % degree == 0),
            _ => (fitting().find(|degree| 10 * (size % degree) <= size))
                .or_else(|| fitting().min_by_key(|degree| size % degree))
                .or_else(|| large_enough().next()),
        };
        chosen.ok_or_else(|| {
            let (wanted, n) = (if let Self::Exactly(wanted) = self { wanted } else { 0 }, k + r);
            error!(
                Argument,
                "degree is {wanted}; it must be 0, or at least {n} and one of {DEGREES:?}"
            )
        })
    }
}

fn least_payload(data_packets: usize, degree: usize) -> usize {
    TRAILER_SIZE.div_ceil(data_packets).next_multiple_of(degree)
}
