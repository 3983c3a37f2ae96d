//! What arrives at a receiver in the benchmarks, and how it is decoded.

use std::fmt;

use rand::rngs::StdRng;
use rand::seq::SliceRandom;

use crate::support::network::{Network, Packet};
use crate::support::packets::{Codec, Receiver};
use crate::support::{random_bytes, seeded};

#[derive(Clone, Copy)]
pub enum Traffic {
    /// The data packets as they are, less some, and then coded ones. Decoded after each.
    Uncoded { lost: usize },
    /// Coded packets, with random ones among the first k or just after. Decoded after each.
    Coded { corrupt: usize },
    /// Clean and random packets, each mixed into every other. Decoded once, at the end.
    Burst { clean: usize, corrupt: usize },
}

impl fmt::Display for Traffic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Uncoded { lost: 0 } => write!(out, "uncoded, no loss, each"),
            Self::Uncoded { lost } => write!(out, "uncoded, {lost} lost and made up, each"),
            Self::Coded { corrupt: 0 } => write!(out, "coded, each"),
            Self::Coded { corrupt } => write!(out, "coded, {corrupt} corrupt at the start, each"),
            Self::Burst { clean, corrupt: 0 } => write!(out, "{clean} coded, once"),
            Self::Burst { clean, corrupt } => {
                write!(out, "{} coded of which {corrupt} are corrupt, once", clean + corrupt)
            }
        }
    }
}

impl Traffic {
    fn packets(self, rng: &mut StdRng, codec: &Codec, data: &[u8]) -> Vec<Packet> {
        let network = Network::of(codec);
        let sources = network.sources(&codec.encode(data));
        let junk = |rng: &mut _, count| (0..count).map(|_| network.junk(rng)).collect::<Vec<_>>();
        match self {
            Self::Uncoded { lost } => {
                let mut order: Vec<_> = (0..codec.k).collect();
                order.shuffle(rng);
                let arrived = (0..codec.k).filter(|index| !order[..lost].contains(index));
                let coded = (0..lost + 16).map(|_| network.recode(rng, &sources));
                arrived.map(|index| sources[index].clone()).chain(coded).collect()
            }
            Self::Coded { corrupt } => {
                let mut packets =
                    [junk(rng, corrupt), network.mix(rng, &sources, codec.n())].concat();
                packets[..codec.k.max(corrupt)].shuffle(rng);
                packets
            }
            Self::Burst { clean, corrupt } => {
                let packets = [network.mix(rng, &sources, clean), junk(rng, corrupt)].concat();
                network.mix(rng, &packets, packets.len())
            }
        }
    }
}

/// How many different generations a benchmark takes in turn.
pub fn generations(packets: usize, payload_size: usize) -> usize {
    if packets * payload_size > 1 << 20 { 1 } else { 4 }
}

pub struct Deliveries {
    receiver: Receiver,
    after_each: bool,
    generations: Vec<Vec<Packet>>,
}

impl Deliveries {
    pub fn new(codec: &Codec, traffic: Traffic) -> Self {
        let after_each = !matches!(traffic, Traffic::Burst { .. });
        let mut this = Self { receiver: codec.receiver(), after_each, generations: Vec::new() };
        let rng = &mut seeded(2);
        for index in 0..generations(codec.n(), codec.payload_size) {
            let data = random_bytes(rng, codec.capacity());
            this.generations.push(traffic.packets(rng, codec, &data));
            assert!(this.decode(index) == data);
        }
        this.receiver.pack_ahead(this.generations.iter_mut().flatten());
        this
    }

    fn decode(&mut self, generation: usize) -> &[u8] {
        let packets = &self.generations[generation % self.generations.len()];
        match self.after_each {
            true => self.receiver.decode_after_each(packets).unwrap(),
            false => self.receiver.decode_all(packets).unwrap(),
        }
    }

    /// From the start to the data, of each generation in turn.
    pub fn decoding(mut self) -> impl FnMut(usize) + Send {
        move |call| _ = self.decode(call)
    }
}

pub fn encoding(codec: &Codec) -> impl FnMut(usize) {
    let (rng, count) = (&mut seeded(1), generations(codec.n(), codec.payload_size));
    let data: Vec<_> = (0..count).map(|_| random_bytes(rng, codec.capacity())).collect();
    let mut payloads = codec.encode(&[]);
    move |call| codec.encode_into(&data[call % count], &mut payloads)
}
