//! A chain of links that damage packets, with a recoding relay between each two.

use rand::Rng;
use rand::rngs::StdRng;

use super::network::{Network, Packet};

#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    pub bit_error_rate: f64,
    /// Whether bit errors reach the coefficients.
    pub noisy_coefficients: bool,
    /// So many bytes in a row are wrong in every packet.
    pub burst: usize,
    /// So many of the first packets get a random payload.
    pub corrupt: usize,
    /// The mean signal-to-noise ratio, in dB, if each eighth of a packet fades on its own.
    pub fading: Option<f64>,
    /// Whether the sender's own packets go first, as they are.
    pub uncoded_first: bool,
}

impl std::fmt::Display for Link {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match (self.burst, self.noisy_coefficients) {
            (0, false) => write!(out, "{:e}", self.bit_error_rate),
            (0, true) => write!(out, "{:e}, coefficients too", self.bit_error_rate),
            (burst, _) => write!(out, "a burst of {burst} bytes in every packet"),
        }
    }
}

impl Link {
    pub fn noisy(bit_error_rate: f64) -> Self {
        Self { bit_error_rate, ..Self::default() }
    }

    /// With errors in the coefficients too.
    pub fn exposed(bit_error_rate: f64) -> Self {
        Self { noisy_coefficients: true, ..Self::noisy(bit_error_rate) }
    }

    pub fn fading(mean_db: f64) -> Self {
        Self { fading: Some(mean_db), ..Self::default() }
    }

    /// Dense combinations of what the sender holds, as they arrive.
    pub fn carry(
        self,
        network: &Network,
        rng: &mut StdRng,
        held: &[Packet],
        count: usize,
    ) -> Vec<Packet> {
        let arrival = |index: usize| {
            let uncoded = held.get(index).filter(|_| self.uncoded_first).cloned();
            let mut packet = uncoded.unwrap_or_else(|| network.recode(rng, held));
            let Packet { coefficients, payload } = &mut packet;
            if index < self.corrupt {
                rng.fill(&mut payload[..]);
            }
            let start = rng.random_range(0..=payload.len() - self.burst);
            payload[start..][..self.burst]
                .iter_mut()
                .for_each(|byte| *byte ^= rng.random_range(1..=255));
            flip_bits(rng, payload, 8, self.bit_error_rate);
            if self.noisy_coefficients {
                flip_bits(rng, coefficients, network.coefficient_bits(), self.bit_error_rate);
            }
            if let Some(mean_db) = self.fading {
                fade(rng, &mut packet, network.coefficient_bits(), mean_db);
            }
            packet
        };
        (0..count).map(arrival).collect()
    }
}

/// The simulator's fading link: Rayleigh's law, and bytes that are ruined below about −1 dB.
fn fade(rng: &mut StdRng, packet: &mut Packet, coefficient_bits: usize, mean_db: f64) {
    let head = packet.coefficients.len() * coefficient_bits / 8;
    let ratios = [(); 8].map(|()| -(1.0 - rng.random::<f64>()).ln() * 10f64.powf(mean_db / 10.0));
    let chances = ratios.map(|ratio| 1.0 / (1.0 + (ratio / 0.85).powi(8)));
    for symbol in &mut packet.coefficients {
        if rng.random_bool(chances[0]) {
            *symbol ^= rng.random_range(1..=u8::MAX >> (8 - coefficient_bits));
        }
    }
    let total = head + packet.payload.len();
    for (byte, at) in packet.payload.iter_mut().zip(head..) {
        if rng.random_bool(chances[8 * at / total]) {
            *byte ^= rng.random_range(1..=255);
        }
    }
}

/// Flips each of the lowest `bits` bits of each byte with this probability.
pub fn flip_bits(rng: &mut StdRng, bytes: &mut [u8], bits: usize, rate: f64) {
    let mut gap = || ((1.0 - rng.random::<f64>()).ln() / (1.0 - rate).ln()) as usize;
    let mut at = if rate > 0.0 { gap() } else { usize::MAX };
    while at < bytes.len() * bits {
        bytes[at / bits] ^= 1 << (at % bits);
        at += 1 + gap();
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relay {
    /// As the recoders of real stacks do, it keeps the first n independent packets.
    KeepsN,
    KeepsAll,
}

/// The first `count` packets that come out of the last link.
pub fn send(
    network: &Network,
    rng: &mut StdRng,
    sources: &[Packet],
    (links, relay): (&[Link], Relay),
    count: usize,
) -> Vec<Packet> {
    let (last, into_relays) = links.split_last().unwrap();
    let mut held = sources.to_vec();
    for link in into_relays {
        held = link.carry(network, rng, &held, held.len() + link.corrupt + 12);
        if relay == Relay::KeepsN {
            held = network.independent(&held);
        }
    }
    last.carry(network, rng, &held, count)
}

/// The noisy paths of docs/noisy-links.md, for payloads of 1020 bytes: k, r, the links, the packets
/// received, and the least share of generations that must decode.
pub fn noisy_paths() -> [(usize, usize, Vec<Link>, usize, f64); 7] {
    [
        (24, 8, vec![Link::noisy(1e-4)], 32, 0.99),
        (24, 8, vec![Link::noisy(2e-4)], 32, 0.87),
        (24, 8, vec![Link::noisy(1e-4); 3], 35, 0.88),
        (24, 8, vec![Link::noisy(1e-3)], 36, 0.99),
        (24, 8, vec![Link { burst: 8, ..Link::default() }], 36, 0.99),
        (24, 8, vec![Link { noisy_coefficients: true, ..Link::noisy(3e-4) }], 42, 0.97),
        (30, 2, vec![Link::noisy(2e-4)], 35, 0.99),
    ]
}
