//! A linear network with arithmetic of its own, which shares nothing with the library.

use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use skewrank::ffi::*;

use super::packets::Codec;

/// One byte per coefficient, on every network.
#[derive(Clone, Debug, PartialEq)]
pub struct Packet {
    pub coefficients: Vec<u8>,
    pub payload: Vec<u8>,
}

pub struct Network {
    /// The low byte of the modulus.
    reduction: u8,
    /// The bits that a coefficient may have.
    mask: u8,
    n: usize,
    payload_size: usize,
}

impl Network {
    pub fn of(codec: &Codec) -> Self {
        let reduction = if codec.network == SKR_NETWORK_GF256_11B { 0x1B } else { 0x1D };
        let mask = if codec.network == SKR_NETWORK_GF2 { 1 } else { 0xFF };
        Self { reduction, mask, n: codec.n(), payload_size: codec.payload_size }
    }

    /// The n payloads with unit vectors as their coefficients.
    pub fn sources(&self, payloads: &[u8]) -> Vec<Packet> {
        let packet = |(index, payload): (usize, &[u8])| Packet {
            coefficients: (0..self.n).map(|column| u8::from(column == index)).collect(),
            payload: payload.to_vec(),
        };
        payloads.chunks(self.payload_size).enumerate().map(packet).collect()
    }

    pub fn scalars(&self, rng: &mut StdRng, count: usize) -> Vec<u8> {
        (0..count).map(|_| rng.random::<u8>() & self.mask).collect()
    }

    pub fn scalar_bits(&self) -> usize {
        self.mask.count_ones() as usize
    }

    /// The packets whose coefficients are independent of the earlier ones'.
    pub fn independent(&self, packets: &[Packet]) -> Vec<Packet> {
        let new = self.are_new(packets.iter().map(|packet| packet.coefficients.clone()));
        packets.iter().zip(new).filter(|&(_, new)| new).map(|(packet, _)| packet.clone()).collect()
    }

    /// The dimension that the packets span, payloads and all.
    pub fn rank(&self, packets: &[Packet]) -> usize {
        let rows =
            packets.iter().map(|packet| [&packet.coefficients[..], &packet.payload].concat());
        self.are_new(rows).into_iter().filter(|&new| new).count()
    }

    /// Elimination without division.
    fn are_new(&self, rows: impl Iterator<Item = Vec<u8>>) -> Vec<bool> {
        let mut kept: Vec<(usize, Vec<u8>)> = Vec::new();
        let is_new = |mut row: Vec<u8>| {
            for (pivot, other) in &kept {
                let factors = [other[*pivot], row[*pivot]];
                row = self.weighted_sum(&factors, [&row[..], other].into_iter(), row.len());
            }
            row.iter().position(|&byte| byte != 0).map(|pivot| kept.push((pivot, row))).is_some()
        };
        rows.map(is_new).collect()
    }

    /// A packet that has nothing to do with any generation.
    pub fn junk(&self, rng: &mut StdRng) -> Packet {
        let payload = super::random_bytes(rng, self.payload_size);
        Packet { coefficients: self.scalars(rng, self.n), payload }
    }

    /// A random combination.
    pub fn recode(&self, rng: &mut StdRng, packets: &[Packet]) -> Packet {
        self.combine(&self.scalars(rng, packets.len()), packets)
    }

    /// `count` dense combinations of independent packets, themselves independent.
    pub fn mix(&self, rng: &mut StdRng, packets: &[Packet], count: usize) -> Vec<Packet> {
        // A random matrix of full rank: unit triangular each way, with a shuffle in between.
        let mut mixed = packets.to_vec();
        for keep in [packets.len(), count] {
            mixed.shuffle(rng);
            for index in 0..keep {
                let mut factors = self.scalars(rng, mixed.len() - index);
                factors[0] = 1;
                mixed[index] = self.combine(&factors, &mixed[index..]);
            }
            mixed.truncate(keep);
        }
        mixed
    }

    pub fn combine(&self, factors: &[u8], packets: &[Packet]) -> Packet {
        let coefficients = packets.iter().map(|packet| &packet.coefficients[..]);
        let payloads = packets.iter().map(|packet| &packet.payload[..]);
        Packet {
            coefficients: self.weighted_sum(factors, coefficients, self.n),
            payload: self.weighted_sum(factors, payloads, self.payload_size),
        }
    }

    pub fn add_multiple(&self, sum: &mut Packet, factor: u8, term: &Packet) {
        for (sum, term) in
            [(&mut sum.coefficients, &term.coefficients), (&mut sum.payload, &term.payload)]
        {
            *sum = self.weighted_sum(&[1, factor], [&sum[..], term].into_iter(), sum.len());
        }
    }

    /// Horner's rule over the bits of the factors.
    fn weighted_sum<'a>(
        &self,
        factors: &[u8],
        rows: impl Iterator<Item = &'a [u8]> + Clone,
        len: usize,
    ) -> Vec<u8> {
        let mut sum = vec![0u8; len];
        for bit in (0..8).rev() {
            sum.iter_mut().for_each(|a| *a = *a << 1 ^ if *a > 127 { self.reduction } else { 0 });
            for (_, row) in factors.iter().zip(rows.clone()).filter(|(f, _)| *f >> bit & 1 == 1) {
                sum.iter_mut().zip(row).for_each(|(a, b)| *a ^= b);
            }
        }
        sum
    }
}
