//! A packet as it came off the network, turned into what the code works with: a byte for each
//! coefficient, and for GF(2^16) two packets in place of one.

use super::format::{Codec, Shape, symbol};
use crate::error::Result;
use crate::kernel::RowsMut;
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

pub struct Intake {
    coefficients: Vec<u8>,
    halves: Vec<u8>,
}

impl Intake {
    pub fn new(shape: Shape) -> Result<Self> {
        let halves = filled(if shape.parts == 2 { 2 * shape.width() } else { 0 }, 0)?;
        Ok(Self { coefficients: filled(shape.parts * shape.packets(), 0)?, halves })
    }

    /// The payload has the codec's size.
    #[inline]
    pub fn parts<'a>(
        &'a mut self,
        codec: &Codec,
        coefficients: Coefficients<'a>,
        payload: &'a [u8],
    ) -> Parts<'a> {
        let (n, parts, bits) =
            (codec.shape.packets(), codec.shape.parts, codec.network.symbol_bits());
        let own = &mut self.coefficients[..];
        let coefficients = match (coefficients, &codec.halves) {
            (Coefficients::AsSent(sent), _) if bits == 8 => sent,
            (Coefficients::AsSent(sent), Some(halves)) => {
                halves.split_coefficients(codec.bytes(), sent, own);
                own
            }
            // Bits past the n-th symbol mean nothing. They come off the network, so they are no misuse.
            (Coefficients::AsSent(sent), None) => {
                match bits {
                    1 => unpack::<8>(sent, own),
                    2 => unpack::<4>(sent, own),
                    _ => unpack::<2>(sent, own),
                }
                own
            }
            (Coefficients::Source(index), _) => {
                own.fill(0);
                (0..parts).for_each(|part| own[part * n + index * parts + part] = 1);
                own
            }
        };
        let payload = &payload[..parts * codec.shape.width()];
        let Some(halves) = &codec.halves else { return Parts { coefficients, payloads: payload } };
        halves.split(payload, RowsMut::packed(&mut self.halves, 2, codec.shape.width()));
        Parts { coefficients, payloads: &self.halves }
    }
}

/// Gives each symbol a byte, where a byte has `COUNT` of them.
fn unpack<const COUNT: usize>(packed: &[u8], symbols: &mut [u8]) {
    let spread = |byte: u8| -> [u8; COUNT] {
        std::array::from_fn(|index| symbol(&[byte], index, 8 / COUNT) as u8)
    };
    let (whole, rest) = symbols.as_chunks_mut::<COUNT>();
    whole.iter_mut().zip(packed).for_each(|(symbols, &byte)| *symbols = spread(byte));
    rest.copy_from_slice(&spread(packed[packed.len() - 1])[..rest.len()]);
}
