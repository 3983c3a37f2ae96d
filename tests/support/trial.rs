//! A generation, and the ways in which a network damages it.

use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use skewrank::ffi::{skr_network_identify, skr_status};

use super::network::{Network, Packet};
use super::packets::{Codec, as_sent, unit};
use super::path::{Link, Relay, send};
use super::{outcome, random_bytes, seeded};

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
    /// `None` for that of `skr_codec_new`.
    pub degree: Option<usize>,
    pub seed: u64,
}

impl Trial {
    pub fn new(Setup { network, k, r, payload_size, degree, seed }: Setup) -> Self {
        Self::of(Codec::with_degree(network, k, r, payload_size, degree).unwrap(), seed)
    }

    /// The guard picks the degree.
    pub fn guarded(Setup { network, k, r, payload_size, seed, .. }: Setup, guard: usize) -> Self {
        Self::of(Codec::guarded(network, k, r, payload_size, guard).unwrap(), seed)
    }

    pub fn of(codec: Codec, seed: u64) -> Self {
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

    /// New data, which fills the generation.
    pub fn next_full_generation(&mut self) {
        self.data = random_bytes(&mut self.rng, self.codec.capacity());
        self.sources = self.network.sources(&self.codec.encode(&self.data));
    }

    /// The first so many packets of this generation that come out of the last link.
    pub fn across(&mut self, links: &[Link], relay: Relay, count: usize) -> Vec<Packet> {
        send(&self.network, &mut self.rng, &self.sources, (links, relay), count)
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
        let other = match how {
            Corruption::OtherGeneration => Some(random_bytes(rng, codec.capacity())),
            Corruption::SimilarGeneration => Some([&[self.data[0] ^ 1], &self.data[1..]].concat()),
            _ => None,
        };
        let other =
            other.map(|data| network.sources(&codec.encode_numbered(self.other_number, &data)));
        let position = rng.random_range(0..codec.payload_size);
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
                    codec
                        .bytes_of_row(position % codec.depth())
                        .for_each(|at| payload[at] = rng.random());
                }
                Corruption::CoefficientsOnly => *coefficients = network.random_coefficients(rng),
                Corruption::ZeroedPayload => payload.fill(0),
                Corruption::OtherGeneration | Corruption::SimilarGeneration => {
                    return network.recode(rng, other.as_ref().unwrap());
                }
            }
            packet
        };
        (0..count).map(one).collect()
    }

    /// Adds to the packets an error of rank one, with this value in one interleaved row. Gives that
    /// error as a packet.
    pub fn hit(&mut self, packets: &mut [Packet], row: usize, value: &[u8]) -> Packet {
        let (coefficients, mut payload) =
            (vec![0; packets[0].coefficients.len()], vec![0; self.codec.payload_size]);
        self.codec.bytes_of_row(row).zip(value).for_each(|(at, byte)| payload[at] = *byte);
        let error = Packet { coefficients, payload };
        for (factor, packet) in
            self.network.scalars(&mut self.rng, packets.len()).into_iter().zip(packets)
        {
            self.network.add_multiple(packet, factor, &error);
        }
        error
    }

    /// Packets of rank k + spare, in which each interleaved row has errors of its own: ε hidden ones, and
    /// δ that a further packet shows, with 2ε + δ at most `spare + excess`. Half have one wrong byte.
    pub fn damaged_by_rows(&mut self, spare: usize, excess: usize) -> Vec<Packet> {
        let (mut packets, m, budget) =
            (self.clean(spare), self.codec.degree() * unit(self.codec.network), spare + excess);
        let (any_shown, mut shown) = (self.rng.random::<bool>(), Vec::new());
        for row in 0..self.codec.depth() {
            let hidden = self.rng.random_range(0..=budget).min(budget / 2);
            for index in 0..if any_shown { budget - hidden } else { hidden } {
                let mut value = random_bytes(&mut self.rng, m);
                if self.rng.random() {
                    value.fill(0);
                    value[self.rng.random_range(0..m)] = self.rng.random_range(1..=255);
                }
                let error = self.hit(&mut packets, row, &value);
                shown.extend((index >= hidden).then_some(error));
            }
        }
        for error in shown {
            let mut packet = self.network.recode(&mut self.rng, &packets);
            self.network.add_multiple(&mut packet, 1, &error);
            packets.push(packet);
        }
        packets.shuffle(&mut self.rng);
        packets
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

    /// The network that the library names for a packet of this generation.
    pub fn identify(&self, packet: &Packet) -> Result<u32, skr_status> {
        let (sources, mut room, mut network) = (self.codec.encode(&self.data), [0; 512], 0);
        let (head, payload) = (as_sent(self.codec.network, packet, &mut room), &packet.payload);
        let status = unsafe {
            skr_network_identify(
                sources.as_ptr(),
                sources.len(),
                head.as_ptr(),
                head.len(),
                payload.as_ptr(),
                payload.len(),
                &mut network,
            )
        };
        outcome(status, network)
    }
}
