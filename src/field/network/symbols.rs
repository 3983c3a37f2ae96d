//! A network's own arithmetic, on *strings* of its symbols.
//!
//! A string has the bytes that were sent, but in GF(2^16) each word is replaced by its two [halves](super::halves).
//! So on any network a string times a byte of the network's field is each of the string's bytes times that byte, and in
//! GF(2^16) there is also the product with x.

use super::halves::{Form, Halves, Pair};
use super::name::Network;
use crate::error::Result;
use crate::field::gf256::{Gf256, count_nonzero, is_zero};
use crate::field::random::Random;
use crate::kernel::{Rows, RowsMut};
use crate::memory::Shared;

/// Factors taken at a time, in GF(2^16).
const BATCH: usize = 128;
/// The most rows of a combination as it is sent.
const MOST_ROWS: usize = 1024;

pub struct Symbols {
    pub network: Network,
    pub bytes: Shared<Gf256>,
    /// For GF(2^16).
    pub halves: Option<Halves>,
}

impl Symbols {
    pub fn new(network: Network) -> Result<Self> {
        let bytes = Shared::new(network.bytes()?)?;
        let halves = (network.parts() == 2).then(|| Halves::new(network, bytes.clone()));
        Ok(Self { network, halves: halves.transpose()?, bytes })
    }

    #[inline]
    pub fn bytes(&self) -> &Gf256 {
        &self.bytes
    }

    /// The bytes that a symbol takes when it stands alone, as a factor does.
    #[inline]
    pub fn unit(&self) -> usize {
        self.network.parts()
    }

    /// The symbol that starts at this bit of a string.
    #[inline]
    pub fn symbol_at(&self, string: &[u8], bit: usize) -> Pair {
        match self.network.symbol_bits() {
            16 => [string[bit / 8], string[bit / 8 + 1]],
            bits => [string[bit / 8] >> (bit % 8) & u8::MAX >> (8 - bits), 0],
        }
    }

    /// Sets all bits of each symbol that is not zero.
    pub fn fill_symbols(&self, string: &mut [u8]) {
        let fill = |any: bool| if any { u8::MAX } else { 0 };
        let of_two = |byte: u8| (byte | byte >> 1) & 0x55;
        match self.network.symbol_bits() {
            1 => {}
            2 => string.iter_mut().for_each(|byte| *byte = of_two(*byte) * 3),
            4 => {
                string.iter_mut().for_each(|byte| *byte = (of_two(*byte | *byte >> 2) & 0x11) * 15)
            }
            8 => string.iter_mut().for_each(|byte| *byte = fill(*byte != 0)),
            _ => string
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|pair| *pair = [fill(*pair != [0; 2]); 2]),
        }
    }

    /// The inverse of a symbol that is not zero.
    pub fn invert_symbol(&self, symbol: Pair) -> Pair {
        match &self.halves {
            None => [self.bytes().invert(symbol[0]), 0],
            Some(halves) => halves.invert(symbol),
        }
    }

    /// `out += factors × strings`, where each factor is a symbol that stands alone.
    #[inline(always)]
    pub fn combine(&self, out: RowsMut, factors: Rows, strings: Rows) {
        match self.halves {
            None => self.bytes().mul_add(out, factors, strings),
            Some(_) => self.combine_words((out, factors, strings)),
        }
    }

    /// With factors u + v·x, that is x·(out/x + Σ v·string) + Σ u·string. One argument, so that only this
    /// branch puts the matrices in memory.
    fn combine_words(&self, (mut out, factors, strings): (RowsMut, Rows, Rows)) {
        let (bytes, halves) = (self.bytes(), self.halves.as_ref().expect("GF(2^16)"));
        for (index, factors) in factors.iter().enumerate() {
            let (sum, factors) = (out.row(index), factors.as_chunks::<2>().0);
            let add = |sum: &mut [u8], half: usize| {
                for (pairs, first) in factors.chunks(BATCH).zip((0..).step_by(BATCH)) {
                    let mut own = [0; BATCH];
                    own.iter_mut().zip(pairs).for_each(|(to, pair)| *to = pair[half]);
                    let terms = strings.rows(first..first + pairs.len());
                    bytes.mul_add(RowsMut::single(sum), Rows::single(&own[..pairs.len()]), terms);
                }
            };
            halves.divide_by_x(sum);
            add(sum, 1);
            halves.multiply_by_x(sum);
            add(sum, 0);
        }
    }

    /// Writes the combination of some rows that has these packed factors. All are as they are sent, and a row whose
    /// factor is zero is not read.
    pub fn combine_as_sent(&self, out: &mut [u8], packed: &[u8], rows: Rows) {
        if let Some(halves) = &self.halves {
            return halves.combine_as_sent(out, packed, rows);
        }
        let (mut room, mut factors) = (None, packed);
        if self.network.symbol_bits() < 8 {
            let room = room.insert([0; MOST_ROWS]);
            self.unpack(packed, room);
            factors = &room[..rows.count()];
        }
        self.bytes.mul_into(RowsMut::single(out), Rows::single(factors), rows);
    }

    /// Writes packed symbols, of which the first so many are drawn, and not all zero. The other symbols are zero.
    pub fn draw(&self, seed: u64, count: usize, packed: &mut [u8]) {
        let (mut random, bits) = (Random::new(seed), count * self.network.symbol_bits());
        packed.fill(0);
        let drawn = &mut packed[..bits.div_ceil(8)];
        while is_zero(drawn) {
            random.fill(drawn);
            drawn[drawn.len() - 1] &= u8::MAX >> (8 * drawn.len() - bits);
        }
    }

    /// Writes `scale` times the row after so many packed `rows`, and adds that to each of the rows, times its symbol
    /// at this bit. The last byte of each row is scratch, and `scratch` has room for a symbol of each row.
    #[inline]
    pub fn sweep(
        &self,
        (rows, count): (&mut [u8], usize),
        (bit, scale): (usize, Pair),
        row: &[u8],
        scratch: &mut [u8],
    ) {
        let (bytes, bits, len) = (self.bytes(), self.network.symbol_bits(), row.len());
        let Some(halves) = &self.halves else {
            if bits == 8 {
                return bytes.sweep(rows, bit / 8, scale[0], row);
            }
            // The kernel takes a whole byte as a row's factor.
            for row in rows.chunks_exact_mut(len) {
                row[len - 1] = row[bit / 8] >> (bit % 8) & u8::MAX >> (8 - bits);
            }
            return bytes.sweep(rows, len - 1, scale[0], row);
        };
        let (rows, scaled) = rows.split_at_mut(count * len);
        for (factor, row) in scratch.as_chunks_mut().0.iter_mut().zip(rows.chunks_exact(len)) {
            *factor = self.symbol_at(row, bit);
        }
        scaled.fill(0);
        self.combine(RowsMut::single(scaled), Rows::single(&scale), Rows::single(row));
        let mut add = |half: usize, term: &[u8]| {
            let factors = Rows::strided(&scratch[half..], count, 1, 2);
            bytes.mul_add(RowsMut::packed(rows, count, len), factors, Rows::single(term));
        };
        // A factor u + v·x takes v times the row raised by x, which is the same for all.
        add(0, scaled);
        halves.multiply_by_x(scaled);
        add(1, scaled);
        halves.divide_by_x(scaled);
    }

    /// Turns bytes as they were sent into a string.
    #[inline]
    pub fn to_string(&self, bytes: &mut [u8]) {
        if let Some(halves) = &self.halves {
            halves.convert(Form::OfString, bytes);
        }
    }

    /// The reverse.
    #[inline]
    pub fn to_sent(&self, bytes: &mut [u8]) {
        if let Some(halves) = &self.halves {
            halves.convert(Form::AsSent, bytes);
        }
    }

    /// In how many bytes two strings differ, as they would be sent.
    pub fn count_differences(&self, first: &[u8], second: &[u8]) -> usize {
        let mut room = [0; 256];
        let count = |(first, second): (&[u8], &[u8])| {
            let difference = &mut room[..first.len()];
            difference
                .iter_mut()
                .zip(first.iter().zip(second))
                .for_each(|(to, (a, b))| *to = a ^ b);
            self.to_sent(difference);
            count_nonzero(difference)
        };
        first.chunks(256).zip(second.chunks(256)).map(count).sum()
    }

    /// Gives each symbol a byte, or in GF(2^16) its two. There is room for a multiple of eight.
    #[inline]
    pub fn unpack(&self, packed: &[u8], symbols: &mut [u8]) {
        match self.network.symbol_bits() {
            1 => unpack_by::<1>(packed, symbols),
            2 => unpack_by::<2>(packed, symbols),
            4 => unpack_by::<4>(packed, symbols),
            _ => symbols[..packed.len()].copy_from_slice(packed),
        }
    }
}

/// Eight at a time.
fn unpack_by<const BITS: usize>(packed: &[u8], symbols: &mut [u8]) {
    let spread = |bytes: &[u8]| {
        let eight = bytes.iter().rfold(0, |high, &low| high << 8 | u64::from(low));
        // Each step moves the upper half of every group of symbols to a place of its own.
        let steps =
            [(4, 0x0000_0001_0000_0001), (2, 0x0001_0001_0001_0001), (1, 0x0101_0101_0101_0101)];
        let step = |x: u64, (count, places): (usize, u64)| {
            (x | x << (count * (8 - BITS))) & (places * ((1 << (count * BITS)) - 1))
        };
        steps.into_iter().fold(eight, step).to_le_bytes()
    };
    let ((whole, rest), symbols) = (packed.as_chunks::<BITS>(), symbols.as_chunks_mut().0);
    symbols.iter_mut().zip(whole).for_each(|(symbols, bytes)| *symbols = spread(bytes));
    if !rest.is_empty() {
        symbols[whole.len()] = spread(rest);
    }
}
