//! A packet as it came off the network, turned into what the code works with: a byte for each
//! coefficient, and for GF(2^16) two packets in place of one.

use super::format::{Codec, Coefficients, IDENTITY, Shape, unpack};
use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::memory::filled;

/// The parts of one packet: all their coefficients, and all their payloads, each packed.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub coefficients: &'a [u8],
    pub payloads: &'a [u8],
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

    /// The payload is without its guard, and has at least the bytes that the code covers.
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
                unpack(bits, sent, own);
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

    /// The same for a string, with or without a guard.
    pub fn parts_of_string<'a>(&'a mut self, codec: &Codec, string: &'a [u8]) -> Parts<'a> {
        let (head, body) = (&string[..codec.coefficients_size()], codec.body(string));
        let Some(halves) = &codec.halves else {
            return self.parts(codec, Coefficients::AsSent(head), body);
        };
        let (bytes, coefficients) = (codec.bytes(), &mut self.coefficients[..2 * head.len()]);
        halves.spread_coefficients(bytes, head.as_chunks().0.iter().copied(), coefficients);
        bytes.unzip(IDENTITY, body, RowsMut::packed(&mut self.halves, 2, codec.shape.width()));
        Parts { coefficients, payloads: &self.halves }
    }

    /// The reverse of `parts`, for a payload whose parts `write` gives, unless it says that it cannot.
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
