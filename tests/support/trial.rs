//! A generation, and the ways in which a network damages it.

use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

use super::network::{Network, Packet};
use super::packets::{Codec, degree};
use super::{random_bytes, seeded};

/// One generation on its way.
pub struct Trial {
    pub codec: Codec,
    pub network: Network,
    pub data: Vec<u8>,
    pub sources: Vec<Packet>,
    /// The number of other generations. This one's is 0.
    pub other_number: u64,
    pub rng: StdRng,
}

#[derive(Clone, Copy, Debug)]
pub enum Corruption {
    Random,
    FlippedBit,
    SameBytePosition,
    SameInterleavedRow,
    CoefficientsOnly,
    ZeroedPayload,
    OtherGeneration,
    /// A generation whose data differs in one bit: most of its packets look right.
    SimilarGeneration,
}

pub const CORRUPTIONS: [Corruption; 8] = [
    Corruption::Random,
    Corruption::FlippedBit,
    Corruption::SameBytePosition,
    Corruption::SameInterleavedRow,
    Corruption::CoefficientsOnly,
    Corruption::ZeroedPayload,
    Corruption::OtherGeneration,
    Corruption::SimilarGeneration,
];

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub network: u32,
    pub k: usize,
    pub r: usize,
    pub payload_size: usize,
    pub seed: u64,
}

impl Trial {
    pub fn new(Setup { network, k, r, payload_size, seed }: Setup) -> Self {
        let codec = Codec::new(network, k, r, payload_size).unwrap();
        let network = Network::of(&codec);
        let mut trial = Self {
            codec,
            network,
            data: Vec::new(),
            sources: Vec::new(),
            other_number: 1,
            rng: seeded(seed),
        };
        trial.next_generation();
        trial
    }

    /// New data, which fills the generation half of the time.
    pub fn next_generation(&mut self) {
        let (rng, capacity) = (&mut self.rng, self.codec.capacity());
        let len = if rng.random() { capacity } else { rng.random_range(1..=capacity) };
        self.data = random_bytes(rng, len);
        self.sources = self.network.sources(&self.codec.encode(&self.data));
    }

    /// How many such packets to send to be `excess` past what the spare ones are sure to remove.
    pub fn past_the_limit(&self, how: Corruption, spare: usize, excess: usize) -> usize {
        match how {
            Corruption::Random => self.codec.depth() * spare + excess,
            // Also enough to be that generation, were it not for its number.
            Corruption::OtherGeneration | Corruption::SimilarGeneration => {
                spare + excess + excess % 2 * self.codec.n()
            }
            _ => spare + excess,
        }
    }

    /// Clean packets that span k + spare dimensions: mixed, or source packets as they are.
    pub fn clean(&mut self, spare: usize) -> Vec<Packet> {
        let count = self.codec.k + spare;
        if self.rng.random_ratio(3, 4) {
            return self.network.mix(&mut self.rng, &self.sources, count);
        }
        let mut sources = self.sources.clone();
        sources.shuffle(&mut self.rng);
        sources.truncate(count);
        sources
    }

    pub fn corrupt(&mut self, how: Corruption, count: usize) -> Vec<Packet> {
        let Self { codec, network, rng, .. } = self;
        let mut other = self.data.clone();
        match how {
            Corruption::OtherGeneration => other = random_bytes(rng, codec.capacity()),
            _ => other[0] ^= 1,
        }
        let other = network.sources(&codec.encode_numbered(self.other_number, &other));
        let (position, m) = (rng.random_range(0..codec.payload_size), degree(codec.n()));
        let one = |_| {
            let mut packet = network.recode(rng, &self.sources);
            let Packet { coefficients, payload } = &mut packet;
            match how {
                Corruption::Random => rng.fill(&mut payload[..]),
                Corruption::FlippedBit => {
                    payload[rng.random_range(0..codec.payload_size)] ^= 1 << rng.random_range(0..8);
                }
                Corruption::SameBytePosition => payload[position] ^= rng.random_range(1..=255),
                Corruption::SameInterleavedRow => {
                    let row = payload[position % codec.depth()..].iter_mut().step_by(codec.depth());
                    row.take(m).for_each(|byte| *byte = rng.random());
                }
                Corruption::CoefficientsOnly => *coefficients = network.scalars(rng, codec.n()),
                Corruption::ZeroedPayload => payload.fill(0),
                Corruption::OtherGeneration | Corruption::SimilarGeneration => {
                    return network.recode(rng, &other);
                }
            }
            packet
        };
        (0..count).map(one).collect()
    }

    /// Shuffles the packets, or mixes each into all the others, and adds some duplicates.
    pub fn deliver(&mut self, clean: Vec<Packet>, corrupt: Vec<Packet>) -> Vec<Packet> {
        let mut packets = [clean, corrupt].concat();
        if self.rng.random() {
            packets = self.network.mix(&mut self.rng, &packets, packets.len());
        }
        packets.push(packets[0].clone());
        packets.push(self.network.recode(&mut self.rng, &packets));
        packets.shuffle(&mut self.rng);
        packets
    }
}
