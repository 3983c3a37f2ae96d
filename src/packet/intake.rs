//! A packet as it came off the network, turned into what the code works with: a byte for each
//! coefficient, and for GF(2^16) two packets in place of one.

use super::format::{Codec, Shape};
use crate::error::{Result, ensure};
use crate::field::first_nonzero;
use crate::kernel::{Rows, RowsMut};
use crate::memory::filled;

/// The parts of one packet: all their coefficients, and all their payloads, each packed.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub coefficients: &'a [u8],
    pub payloads: &'a [u8],
}

#[derive(Clone, Copy)]
pub enum Coefficients<'a> {
    /// With the codec's size.
    AsSent(&'a [u8]),
    /// Those of the source packet with this index, which is below n.
    Source(usize),
}

impl Coefficients<'_> {
    /// Which source packet it is, if it is one. Refuses an index that is too large.
    #[inline]
    pub fn source_index(self, codec: &Codec) -> Result<Option<usize>> {
        let (n, bits) = (codec.shape.sizes.packets(), codec.network.symbol_bits());
        match self {
            Self::Source(index) => {
                ensure!(index < n, Argument, "index is {index}; it must be below {n}");
                Ok(Some(index))
            }
            Self::AsSent(sent) => Ok(first_nonzero(sent).and_then(|at| {
                let bit = 8 * at + sent[at].trailing_zeros() as usize;
                let is_one = sent[at].is_power_of_two() && bit & (bits - 1) == 0;
                (is_one && first_nonzero(&sent[at + 1..]).is_none()).then_some(bit >> bits.ilog2())
            })),
        }
    }
}

pub struct Intake {
    coefficients: Vec<u8>,
    halves: Vec<u8>,
}

impl Intake {
    pub fn new(shape: Shape) -> Result<Self> {
        let halves = filled(if shape.parts == 2 { 2 * shape.width() } else { 0 }, 0)?;
        Ok(Self {
            coefficients: filled((shape.parts * shape.positions()).next_multiple_of(8), 0)?,
            halves,
        })
    }

    /// The payload has the codec's size.
    #[inline(always)]
    pub fn parts<'a>(
        &'a mut self,
        codec: &Codec,
        coefficients: Coefficients<'a>,
        payload: &'a [u8],
    ) -> Parts<'a> {
        let (n, parts, bits) =
            (codec.shape.positions(), codec.shape.parts, codec.network.symbol_bits());
        let own = &mut self.coefficients[..];
        let coefficients = match (parts == 2).then(|| coefficients.source_index(codec)) {
            Some(Ok(Some(index))) => Coefficients::Source(index),
            _ => coefficients,
        };
        let coefficients = match (coefficients, &codec.halves) {
            (Coefficients::AsSent(sent), _) if bits == 8 => sent,
            (Coefficients::AsSent(sent), Some(halves)) => {
                halves.split_coefficients(codec.bytes(), sent, &mut own[..2 * n]);
                own
            }
            // Bits past the n-th symbol mean nothing. They come off the network, so they are no misuse.
            (Coefficients::AsSent(sent), None) => {
                match bits {
                    1 => unpack::<1>(sent, own),
                    2 => unpack::<2>(sent, own),
                    _ => unpack::<4>(sent, own),
                }
                own
            }
            (Coefficients::Source(index), _) => {
                own.fill(0);
                (0..parts).for_each(|part| own[part * n + index * parts + part] = 1);
                own
            }
        };
        let coefficients = &coefficients[..parts * n];
        let payload = &payload[..parts * codec.shape.width()];
        let Some(halves) = &codec.halves else { return Parts { coefficients, payloads: payload } };
        halves.split(payload, RowsMut::packed(&mut self.halves, 2, codec.shape.width()));
        Parts { coefficients, payloads: &self.halves }
    }

    /// The reverse, for a payload whose parts `write` gives, unless it says that it cannot.
    pub fn write_payload(
        &mut self,
        codec: &Codec,
        payload: &mut [u8],
        write: impl Fn(usize, &mut [u8]) -> bool,
    ) -> bool {
        let width = codec.shape.width();
        let Some(halves) = &codec.halves else { return write(0, &mut payload[..width]) };
        let written =
            self.halves.chunks_exact_mut(width).enumerate().all(|(part, half)| write(part, half));
        if written {
            halves.merge(Rows::packed(&self.halves, 2, width), &mut payload[..2 * width]);
        }
        written
    }
}

/// Gives each symbol of `BITS` bits a byte, eight at a time. There is room for a multiple of eight.
fn unpack<const BITS: usize>(packed: &[u8], symbols: &mut [u8]) {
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
