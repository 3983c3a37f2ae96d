//! The sizes of a generation, and what follows from them.

use super::frame::{LONGEST_DATA, TRAILER_SIZE};
use super::place::HEADER_SIZE;
use crate::codes::reed_solomon::LONGEST_WORD;
use crate::error::{Result, ensure, error};
use crate::field::Network;

pub const MAX_PACKETS: usize = 1024;
pub const MAX_PAYLOAD_SIZE: usize = 1 << 16;
/// The most independent corrupt packets that a receiver keeps.
pub const MAX_CORRUPT: usize = 256;
/// A new receiver has room for this many.
pub const EVERYDAY_CORRUPT: usize = 32;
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
    /// The best fit for what a guard of so many bytes leaves of the payload, or 1 without parity.
    BesideGuard(usize),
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
    /// The length of a packet's coefficient vector, in bytes.
    pub coefficients_size: usize,
    /// The bytes at the start of a payload that are its guard, if it has one.
    pub guard_size: usize,
    /// Whether a payload is sent element by element, and not plane by plane. Then zeros at the end of all
    /// data payloads are at the end of the parity too.
    pub is_compact: bool,
}

impl Shape {
    pub fn new(network: Network, sizes: Sizes, choice: Degree) -> Result<Self> {
        let (Sizes { data_packets, parity_packets, payload_size }, parts) =
            (sizes, network.parts());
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
        let (k, r) = (parts * data_packets, parts * parity_packets);
        let coefficients_size = (packets * network.symbol_bits()).div_ceil(8);
        let mut room = payload_size;
        if let Degree::BesideGuard(guard_size) = choice {
            let least_body = choice.candidates(k, r).map(|degree| least_payload(k, degree)).min();
            let most = payload_size.saturating_sub(parts * least_body.expect("a degree"));
            check_guard(guard_size, lanes(parts, coefficients_size + payload_size), most)?;
            room -= guard_size;
        }
        let degree = choice.choose(k, r, room / parts)?;
        let least = parts * least_payload(k, degree);
        ensure!(
            payload_size >= least,
            Argument,
            "payload_size is {payload_size}; {data_packets} data and {parity_packets} parity \
             packets need at least {least}, at degree {degree}, to hold a field element each and a \
             checksum in all"
        );
        let depth = room / parts / degree;
        let shape = Self {
            sizes,
            parts,
            data_positions: k,
            parity_positions: r,
            stride: payload_size / parts,
            degree,
            depth,
            coefficients_size,
            guard_size: if room < payload_size { payload_size - parts * degree * depth } else { 0 },
            is_compact: false,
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

    /// The bytes of a payload that the code covers. The others are its guard, or else zeros at its end.
    pub fn width(&self) -> usize {
        self.degree * self.depth
    }

    /// The same for one of the user's packets.
    pub fn packet_width(&self) -> usize {
        self.parts * self.width()
    }

    /// The bytes of a packet that mean something: its coefficients, its guard and its *body*.
    pub fn string_size(&self) -> usize {
        self.coefficients_size + self.guard_size + self.packet_width()
    }

    /// How many more packets than n a receiver keeps to guess from. The longer a generation, the more of its packets
    /// a fade hits at once.
    pub fn surplus(&self) -> usize {
        (32 + self.sizes.packets() / 2).min(128)
    }

    /// All the packets that a receiver keeps to guess from.
    pub fn window(&self) -> usize {
        self.sizes.packets() + self.surplus()
    }

    /// The words of a guard.
    pub fn lanes(&self) -> usize {
        lanes(self.parts, self.coefficients_size + self.sizes.payload_size)
    }

    /// Whether the code sees a body in another order than that in which it is sent.
    pub fn is_rearranged(&self) -> bool {
        self.parts > 1 || self.is_compact
    }

    pub fn frame_size(&self) -> usize {
        self.data_positions * self.width()
    }

    pub fn capacity(&self) -> usize {
        self.frame_size() - TRAILER_SIZE
    }

    /// The longest datagram.
    pub fn datagram_capacity(&self) -> usize {
        self.packet_width().saturating_sub(HEADER_SIZE)
    }

    pub fn check_room_for_datagrams(&self) -> Result {
        let width = self.packet_width();
        ensure!(
            width >= HEADER_SIZE,
            Argument,
            "codec covers {width} bytes of a payload; datagrams need at least {HEADER_SIZE}, for a header"
        );
        Ok(())
    }

    /// The most corrupt dimensions that the code can remove from a receiver.
    pub fn most_corrupt(&self) -> usize {
        (self.parts * MAX_CORRUPT).min(self.depth * self.parity_positions)
    }

    /// The most bytes of payload that a decoder keeps.
    pub fn kept_size(&self) -> usize {
        (self.positions() + self.most_corrupt()) * self.width()
    }

    /// The corrupt dimensions that a new receiver handles without allocating.
    pub fn everyday_corrupt(&self) -> usize {
        self.most_corrupt().min(self.parts * EVERYDAY_CORRUPT)
    }
}

pub fn lanes(parts: usize, packet_size: usize) -> usize {
    parts * packet_size.div_ceil(parts * LONGEST_WORD)
}

fn check_guard(guard_size: usize, least: usize, most: usize) -> Result {
    ensure!(
        least <= most,
        Argument,
        "guard_size is {guard_size}, but none fits: it must be at least {least}, and payload_size \
         leaves {most} bytes beside a field element in each packet and a checksum in all"
    );
    ensure!(
        (least..=most).contains(&guard_size),
        Argument,
        "guard_size is {guard_size}; with these sizes it must be from {least} to {most}"
    );
    Ok(())
}

impl Degree {
    /// The degrees that are large enough for the packets.
    fn candidates(self, k: usize, r: usize) -> impl Iterator<Item = usize> {
        let needs_none = r == 0 && matches!(self, Self::BesideGuard(_) | Self::Exactly(1));
        let degrees: &[usize] = if needs_none { &[1] } else { &DEGREES };
        degrees.iter().copied().filter(move |&degree| needs_none || degree >= k + r)
    }

    /// If none fits the payload, this gives the least that is large enough for the packets.
    fn choose(self, k: usize, r: usize, size: usize) -> Result<usize> {
        let large_enough = || self.candidates(k, r);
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
                "degree is {wanted}; it must be 0, or 1 with no parity, or at least {n} and one of {DEGREES:?}"
            )
        })
    }
}

fn least_payload(data_packets: usize, degree: usize) -> usize {
    TRAILER_SIZE.div_ceil(data_packets).next_multiple_of(degree)
}
