//! A packet as a *string*: its coefficients and then the rest, as one row of the network's [symbols](crate::field::Symbols).

use super::code::Codec;
use super::guard::Strip;
use crate::error::{Result, ensure};
use crate::field::{first_nonzero, is_zero};
use crate::memory::pad;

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
    /// Writes a payload's guard, if the codec has one. The coefficients are those of a string.
    pub fn write_guard(&self, coefficients: &[u8], payload: &mut [u8], strip: &mut Strip) {
        let Some(guard) = &self.guard else { return };
        payload[..self.shape.guard_size].fill(0);
        self.to_string(payload);
        guard.write(coefficients, payload, strip);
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
        // Writing one byte again makes a vector wait that reads the byte, so only small symbols do that.
        if self.network.symbol_bits() < 8 {
            head[head.len() - 1] &= self.last_coefficient_bits();
        }
        pad(rest, &payload[..rest.len().min(payload.len())]);
        self.to_string(string);
    }

    /// Whether a string is one byte over and over, or in GF(2^16) one word, other than zero. A jammed or idle link
    /// gives such frames, and a lane of all 255 bytes does not notice: every constant is a word of its code.
    #[inline]
    pub fn is_stuck(&self, string: &[u8]) -> bool {
        let (first, rest) = string.split_at(self.unit());
        rest.starts_with(first) && !is_zero(first) && string.starts_with(rest)
    }
}
