//! A packet as it came off the network, turned into what the code works with: a byte for each
//! coefficient, a body in planes, and for GF(2^16) two *parts* in place of one packet.

use crate::error::Result;
use crate::field::Form;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{copy_bytes, filled};
use crate::packet::format::{Codec, Coefficients, Shape};

/// The parts of one packet: all their coefficients, and all their payloads, each packed.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub coefficients: &'a [u8],
    pub payloads: &'a [u8],
}

pub struct Intake {
    coefficients: Vec<u8>,
    /// A body after each of the two steps that it may take.
    halves: Vec<u8>,
    planes: Vec<u8>,
}

impl Intake {
    pub fn new(shape: Shape) -> Result<Self> {
        let body = |is_needed| filled(if is_needed { shape.packet_width() } else { 0 }, 0);
        Ok(Self {
            coefficients: filled((shape.parts * shape.positions()).next_multiple_of(8), 0)?,
            halves: body(shape.parts == 2)?,
            planes: body(shape.is_compact)?,
        })
    }

    /// The body has at least the bytes that the code covers. The coefficients are borrowed:
    /// a copy would read as one vector what was just written as two words, which stalls the processor.
    #[inline(always)]
    pub fn parts<'a>(
        &'a mut self,
        codec: &Codec,
        form: Form,
        coefficients: &Coefficients<'a>,
        body: &'a [u8],
    ) -> Parts<'a> {
        let coefficients = match *coefficients {
            Coefficients::AsSent(sent) if codec.network.symbol_bits() == 8 => sent,
            _ => spread(codec, form, coefficients, &mut self.coefficients),
        };
        let (mut payloads, width) = (&body[..codec.shape.packet_width()], codec.shape.width());
        if let Some(halves) = &codec.halves {
            halves.split(form, payloads, RowsMut::packed(&mut self.halves, 2, width));
            payloads = &self.halves;
        }
        if codec.shape.is_compact {
            codec.planes().write_planes(&mut self.planes, payloads);
            payloads = &self.planes;
        }
        Parts { coefficients, payloads }
    }

    /// The coefficients of the parts alone.
    pub fn coefficients(&mut self, codec: &Codec, coefficients: &Coefficients) -> &[u8] {
        spread(codec, Form::AsSent, coefficients, &mut self.coefficients)
    }

    /// The reverse of `parts`, for the body.
    pub fn write_body(&mut self, codec: &Codec, form: Form, body: &mut [u8], parts: &[u8]) {
        let (body, mut parts) = (&mut body[..parts.len()], parts);
        if codec.shape.is_compact {
            codec.planes().write_elements(&mut self.planes, parts);
            parts = &self.planes;
        }
        match &codec.halves {
            Some(halves) => halves.merge(form, Rows::packed(parts, 2, codec.shape.width()), body),
            None => copy_bytes(body, parts),
        }
    }
}

/// Gives the coefficients of each part a byte each.
#[inline(never)]
fn spread<'a>(
    codec: &Codec,
    form: Form,
    coefficients: &Coefficients,
    own: &'a mut [u8],
) -> &'a [u8] {
    let (n, parts) = (codec.shape.positions(), codec.shape.parts);
    match (*coefficients, &codec.halves) {
        (Coefficients::AsSent(sent), Some(halves)) => {
            halves.split_coefficients(form, sent, &mut own[..2 * n]);
        }
        // Bits past the n-th symbol mean nothing. They come off the network, so they are no misuse.
        (Coefficients::AsSent(sent), None) => codec.unpack(sent, own),
        (Coefficients::Source(index), _) => {
            own.fill(0);
            (0..parts).for_each(|part| own[part * n + index * parts + part] = 1);
        }
    }
    &own[..parts * n]
}
