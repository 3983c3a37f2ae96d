//! What a user asks about: a generation, and the path that it takes.

use super::chance;
use crate::error::Result;
use crate::field::Network;
use crate::packet::format::{Degree, Shape, Sizes};

/// What a user has settled before asking.
#[derive(Clone, Copy)]
pub struct Generation {
    pub network: Network,
    pub data_packets: usize,
    pub payload_size: usize,
}

impl Generation {
    pub(super) fn shape(self, parity_packets: usize, degree: Degree) -> Result<Shape> {
        let Self { network, data_packets, payload_size } = self;
        Shape::new(network, Sizes { data_packets, parity_packets, payload_size }, degree)
    }
}

/// The damage on one part of a path.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// Corrupt packets of any content, in each generation.
    pub corrupt: usize,
    pub bit_error_rate: f64,
}

impl Stretch {
    /// The chance that so many bytes have a bit error.
    pub(super) fn hits(self, bytes: usize) -> f64 {
        chance::at_least_one(8 * bytes, self.bit_error_rate)
    }
}

/// A path whose relays keep n packets, and whose last sender goes on until the receiver has decoded.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    /// All links into a relay, together.
    pub before_relay: Stretch,
    pub last_hop: Stretch,
    /// Whether bit errors reach the coefficients too.
    pub noisy_coefficients: bool,
}

impl Path {
    pub(super) fn check_rates(self, failure_rate: f64) -> Result {
        chance::check_rates([
            ("bit_error_rate_before_relay", self.before_relay.bit_error_rate),
            ("bit_error_rate_last_hop", self.last_hop.bit_error_rate),
            ("failure_rate", failure_rate),
        ])
    }
}
