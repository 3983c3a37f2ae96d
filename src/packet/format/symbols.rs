//! A network's own arithmetic, on packets as *strings*.
//!
//! A string is a packet in one row: its coefficients as they were sent, then the rest. In GF(2^16) each
//! word is replaced by its two [halves](super::halves). So on any network a string times a byte of the
//! network's field is each of its bytes times that, and in GF(2^16) there is also the product with x.

use super::halves::Pair;
use super::{Codec, Strip};
use crate::error::{Result, ensure};
use crate::field::{count_nonzero, first_nonzero, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::copy_bytes;

/// Factors taken at a time, in GF(2^16).
const BATCH: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coefficients<'a> {
    /// With the codec's size.
    AsSent(&'a [u8]),
    /// The coefficients of the source packet with this index, which is below n.
    Source(usize),
}

impl Coefficients<'_> {
    /// The index of the source packet that has these coefficients, if one has. Refuses an index that is too large.
    #[inline]
    pub fn source_index(self, codec: &Codec) -> Result<Option<usize>> {
        let (n, bits) = (codec.shape.sizes.packets(), codec.network.symbol_bits());
        match self {
            Self::Source(index) => {
                ensure!(index < n, Argument, "index is {index}; it must be below {n}");
                Ok(Some(index))
            }
            Self::AsSent(sent) => {
                // Bits past the n-th symbol mean nothing.
                let (last, front) = sent.split_last().expect("a coefficient");
                let last = last & codec.last_coefficient_bits();
                let (at, byte, is_alone) = match first_nonzero(front) {
                    Some(at) => (at, front[at], last == 0 && is_zero(&front[at + 1..])),
                    None => (front.len(), last, true),
                };
                let bit = 8 * at + byte.trailing_zeros() as usize;
                let is_one = byte.is_power_of_two() && bit & (bits - 1) == 0;
                Ok((is_one && is_alone).then_some(bit >> bits.ilog2()))
            }
        }
    }

    /// The same for the k data packets alone.
    #[inline]
    pub fn data_index(self, codec: &Codec) -> Result<Option<usize>> {
        Ok(self.source_index(codec)?.filter(|&index| index < codec.shape.sizes.data_packets))
    }
}

impl Codec {
    /// The bytes that a symbol takes when it stands alone, as a factor does.
    pub fn unit(&self) -> usize {
        self.shape.parts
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
            Some(halves) => halves.invert(self.bytes(), symbol),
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
    /// branch puts them in memory.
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
            halves.divide_by_x(bytes, sum);
            add(sum, 1);
            halves.multiply_by_x(bytes, sum);
            add(sum, 0);
        }
    }

    /// Writes `scale` times the row after so many packed `rows`, and adds that to each of them, times its symbol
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
        halves.multiply_by_x(bytes, scaled);
        add(1, scaled);
        halves.divide_by_x(bytes, scaled);
    }

    /// Turns bytes as they were sent into those of a string.
    #[inline]
    pub fn to_string(&self, bytes: &mut [u8]) {
        if let Some(halves) = &self.halves {
            halves.split_in_place(self.bytes(), bytes);
        }
    }

    /// The reverse.
    #[inline]
    pub fn to_sent(&self, bytes: &mut [u8]) {
        if let Some(halves) = &self.halves {
            halves.merge_in_place(self.bytes(), bytes);
        }
    }

    /// Writes a payload's guard, if the codec has one. The coefficients are those of a string.
    pub fn write_guard(&self, coefficients: &[u8], payload: &mut [u8], strip: &mut Strip) {
        let Some(guard) = &self.guard else { return };
        payload[..self.shape.guard_size].fill(0);
        self.to_string(payload);
        guard.write(self.bytes(), coefficients, payload, strip);
        self.to_sent(payload);
    }

    /// The bits of the coefficients' last byte that are part of a symbol.
    pub fn last_coefficient_bits(&self) -> u8 {
        let used = self.shape.sizes.packets() * self.network.symbol_bits();
        u8::MAX >> (8 * self.coefficients_size() - used)
    }

    /// Writes a packet as a string, as far as there is room. A short payload ends in zeros.
    pub fn write_string(&self, coefficients: Coefficients, payload: &[u8], string: &mut [u8]) {
        let (head, rest) = string.split_at_mut(self.coefficients_size());
        match coefficients {
            Coefficients::AsSent(sent) => head.copy_from_slice(sent),
            Coefficients::Source(index) => {
                let bit = index * self.network.symbol_bits();
                head.fill(0);
                head[bit / 8] = 1 << (bit % 8);
            }
        }
        // Writing one byte again makes a vector wait that reads it, so that is only done where it can matter.
        if self.network.symbol_bits() < 8 {
            head[head.len() - 1] &= self.last_coefficient_bits();
        }
        match payload.get(..rest.len()) {
            Some(enough) => copy_bytes(rest, enough),
            None => {
                copy_bytes(&mut rest[..payload.len()], payload);
                rest[payload.len()..].fill(0);
            }
        }
        self.to_string(string);
    }

    /// Whether a string is one byte over and over, or in GF(2^16) one word, other than zero. A jammed or idle link
    /// gives such frames, and a lane of all 255 bytes does not notice: every constant is a word of its code.
    #[inline]
    pub fn is_stuck(&self, string: &[u8]) -> bool {
        let (first, rest) = string.split_at(self.unit());
        rest.starts_with(first) && !is_zero(first) && string.starts_with(rest)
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
}

/// Gives each symbol of so many bits a byte. There is room for a multiple of eight.
#[inline]
pub fn unpack(bits: usize, packed: &[u8], symbols: &mut [u8]) {
    match bits {
        1 => unpack_by::<1>(packed, symbols),
        2 => unpack_by::<2>(packed, symbols),
        4 => unpack_by::<4>(packed, symbols),
        _ => symbols[..packed.len()].copy_from_slice(packed),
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
