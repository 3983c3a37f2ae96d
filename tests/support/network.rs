//! A linear network with arithmetic of its own, which shares nothing with the library.

use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

use super::packets::{Codec, polynomial, symbol_bits};

/// A byte for each coefficient, or in GF(2^16) two.
#[derive(Clone, Debug, PartialEq)]
pub struct Packet {
    pub coefficients: Vec<u8>,
    pub payload: Vec<u8>,
}

pub struct Network {
    /// The modulus without its top bit.
    reduction: u16,
    bits: usize,
    n: usize,
    payload_size: usize,
}

impl Network {
    pub fn of(codec: &Codec) -> Self {
        let (bits, modulus) = (symbol_bits(codec.network), polynomial(codec.network));
        let reduction = (modulus ^ 1 << bits) as u16;
        Self { reduction, bits, n: codec.n(), payload_size: codec.payload_size }
    }

    /// The n payloads with unit vectors as their coefficients.
    pub fn sources(&self, payloads: &[u8]) -> Vec<Packet> {
        let packet = |(index, payload): (usize, &[u8])| {
            let mut coefficients = vec![0; self.n * self.bits.div_ceil(8)];
            coefficients[index * self.bits.div_ceil(8)] = 1;
            Packet { coefficients, payload: payload.to_vec() }
        };
        payloads.chunks(self.payload_size).enumerate().map(packet).collect()
    }

    pub fn scalars(&self, rng: &mut StdRng, count: usize) -> Vec<u16> {
        (0..count).map(|_| rng.random::<u16>() & u16::MAX >> (16 - self.bits)).collect()
    }

    /// The bits that a byte of the coefficients may have.
    pub fn coefficient_bits(&self) -> usize {
        self.bits.min(8)
    }

    pub fn random_coefficients(&self, rng: &mut StdRng) -> Vec<u8> {
        let bytes = |scalar: u16| scalar.to_le_bytes().into_iter().take(self.bits.div_ceil(8));
        self.scalars(rng, self.n).into_iter().flat_map(bytes).collect()
    }

    /// The packets whose coefficients are independent of the earlier ones', by elimination without
    /// division.
    pub fn independent(&self, packets: &[Packet]) -> Vec<Packet> {
        let (mut kept, size) = (Vec::<(usize, Vec<u8>)>::new(), self.bits.div_ceil(8));
        let at = |row: &[u8], index: usize| {
            row[index * size..][..size].iter().rfold(0, |high, &low| high << 8 | u16::from(low))
        };
        let is_new = |packet: &&Packet| {
            let mut row = packet.coefficients.clone();
            for (pivot, other) in &kept {
                let factors = [at(other, *pivot), at(&row, *pivot)];
                row = self.weighted_sum(&factors, [&row[..], other].into_iter(), row.len());
            }
            row.iter()
                .position(|&byte| byte != 0)
                .map(|first| kept.push((first / size, row)))
                .is_some()
        };
        packets.iter().filter(is_new).cloned().collect()
    }

    /// A packet that has nothing to do with any generation.
    pub fn junk(&self, rng: &mut StdRng) -> Packet {
        let payload = super::random_bytes(rng, self.payload_size);
        Packet { coefficients: self.random_coefficients(rng), payload }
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

    pub fn combine(&self, factors: &[u16], packets: &[Packet]) -> Packet {
        let coefficients = packets.iter().map(|packet| &packet.coefficients[..]);
        let payloads = packets.iter().map(|packet| &packet.payload[..]);
        Packet {
            coefficients: self.weighted_sum(factors, coefficients, self.n * self.bits.div_ceil(8)),
            payload: self.weighted_sum(factors, payloads, self.payload_size),
        }
    }

    pub fn add_multiple(&self, sum: &mut Packet, factor: u16, term: &Packet) {
        for (sum, term) in
            [(&mut sum.coefficients, &term.coefficients), (&mut sum.payload, &term.payload)]
        {
            *sum = self.weighted_sum(&[1, factor], [&sum[..], term].into_iter(), sum.len());
        }
    }

    /// Horner's rule over the bits of the factors.
    fn weighted_sum<'a>(
        &self,
        factors: &[u16],
        rows: impl Iterator<Item = &'a [u8]> + Clone,
        len: usize,
    ) -> Vec<u8> {
        let mut sum = vec![0u8; len];
        for bit in (0..self.bits).rev() {
            self.times_x(&mut sum);
            for (_, row) in factors.iter().zip(rows.clone()).filter(|(f, _)| *f >> bit & 1 == 1) {
                sum.iter_mut().zip(row).for_each(|(a, b)| *a ^= b);
            }
        }
        sum
    }

    /// Shifts each symbol up, and reduces those that overflow.
    fn times_x(&self, row: &mut [u8]) {
        if self.bits == 16 {
            for word in row.as_chunks_mut().0 {
                let value = u16::from_le_bytes(*word);
                *word = ((value << 1) ^ ((value >> 15) * self.reduction)).to_le_bytes();
            }
            return;
        }
        let tops = ((255 / ((1u16 << self.bits) - 1)) << (self.bits - 1)) as u8;
        for byte in row {
            *byte = ((*byte & !tops) << 1)
                ^ ((*byte & tops) >> (self.bits - 1)).wrapping_mul(self.reduction as u8);
        }
    }
}
