//! A packet as it came off the network, turned into what the code works with: a byte for each
//! coefficient, a body in planes, and for GF(2^16) two packets in place of one.

use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{copy_bytes, filled};
use crate::packet::format::{Codec, Coefficients, IDENTITY, Shape, unpack};

/// The parts of one packet: all their coefficients, and all their payloads, each packed.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub coefficients: &'a [u8],
    pub payloads: &'a [u8],
}

/// What the words of a GF(2^16) body are.
#[derive(Clone, Copy)]
pub enum Form {
    AsSent,
    /// Pairs of halves.
    OfString,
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
            planes: body(shape.is_rearranged())?,
        })
    }

    /// The payload is without its guard, and has at least the bytes that the code covers. The coefficients are borrowed:
    /// a copy would read as one vector what was just written as two words, which stalls the processor.
    #[inline(always)]
    pub fn parts<'a>(
        &'a mut self,
        codec: &Codec,
        coefficients: &Coefficients<'a>,
        payload: &'a [u8],
    ) -> Parts<'a> {
        match *coefficients {
            Coefficients::AsSent(coefficients)
                if codec.network.symbol_bits() == 8 && !codec.shape.is_compact =>
            {
                Parts { coefficients, payloads: &payload[..codec.shape.width()] }
            }
            _ => self.converted(codec, coefficients, payload),
        }
    }

    #[inline(never)]
    fn converted<'a>(
        &'a mut self,
        codec: &Codec,
        coefficients: &Coefficients<'a>,
        payload: &'a [u8],
    ) -> Parts<'a> {
        let (n, parts, bits) =
            (codec.shape.positions(), codec.shape.parts, codec.network.symbol_bits());
        let own = &mut self.coefficients[..];
        let coefficients = match (parts == 2).then(|| coefficients.source_index(codec)) {
            Some(Ok(Some(index))) => Coefficients::Source(index),
            _ => *coefficients,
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
        let mut payloads = &payload[..codec.shape.packet_width()];
        if let Some(halves) = &codec.halves {
            halves.split(payloads, RowsMut::packed(&mut self.halves, 2, codec.shape.width()));
            payloads = &self.halves;
        }
        Parts { coefficients, payloads: in_planes(codec, payloads, &mut self.planes) }
    }

    /// The same for a string, with or without a guard.
    pub fn parts_of_string<'a>(&'a mut self, codec: &Codec, string: &'a [u8]) -> Parts<'a> {
        let (head, body) = (&string[..codec.coefficients_size()], codec.body(string));
        let Some(halves) = &codec.halves else {
            return self.parts(codec, &Coefficients::AsSent(head), body);
        };
        let (bytes, coefficients) = (codec.bytes(), &mut self.coefficients[..2 * head.len()]);
        halves.spread_coefficients(bytes, head.as_chunks().0.iter().copied(), coefficients);
        bytes.unzip(IDENTITY, body, RowsMut::packed(&mut self.halves, 2, codec.shape.width()));
        Parts { coefficients, payloads: in_planes(codec, &self.halves, &mut self.planes) }
    }

    /// The reverse, for parts that follow each other.
    pub fn write_body(&mut self, codec: &Codec, form: Form, body: &mut [u8], parts: &[u8]) {
        write_body(codec, form, body, parts, &mut self.halves);
    }

    /// The same for parts that `write` gives, unless it says that it cannot.
    pub fn gather_body(
        &mut self,
        codec: &Codec,
        form: Form,
        body: &mut [u8],
        write: &dyn Fn(usize, &mut [u8]) -> bool,
    ) -> bool {
        if !codec.shape.is_rearranged() {
            return write(0, &mut body[..codec.shape.width()]);
        }
        let mut parts = self.planes.chunks_exact_mut(codec.shape.width()).enumerate();
        let is_whole = parts.all(|(part, out)| write(part, out));
        if is_whole {
            write_body(codec, form, body, &self.planes, &mut self.halves);
        }
        is_whole
    }
}

fn write_body(codec: &Codec, form: Form, body: &mut [u8], parts: &[u8], room: &mut [u8]) {
    let (width, body) = (codec.shape.width(), &mut body[..codec.shape.packet_width()]);
    let Some(halves) = &codec.halves else {
        return match codec.shape.is_compact {
            true => codec.planes().write_elements(body, parts),
            false => copy_bytes(body, parts),
        };
    };
    if codec.shape.is_compact {
        for (elements, planes) in room.chunks_exact_mut(width).zip(parts.chunks_exact(width)) {
            codec.planes().write_elements(elements, planes);
        }
    }
    let parts = Rows::packed(if codec.shape.is_compact { room } else { parts }, 2, width);
    match form {
        Form::AsSent => halves.merge(parts, body),
        Form::OfString => codec.bytes().zip(IDENTITY, parts, body),
    }
}

#[inline]
fn in_planes<'a>(codec: &Codec, parts: &'a [u8], room: &'a mut [u8]) -> &'a [u8] {
    if !codec.shape.is_compact {
        return parts;
    }
    let width = codec.shape.width();
    for (planes, elements) in room.chunks_exact_mut(width).zip(parts.chunks_exact(width)) {
        codec.planes().write_planes(planes, elements);
    }
    room
}
