//! A set of packets, which go in and come out in the forms that the network and the guard use.

use super::intake::Intake;
use super::space::{Arrival, Space};
use crate::error::Result;
use crate::field::Form;
use crate::memory::{Shared, copy_bytes, filled};
use crate::packet::format::{Codec, Coefficients};

pub struct Packets {
    pub space: Space,
    intake: Intake,
    /// Room for the parts of a packet on its way out.
    parts: Vec<u8>,
}

impl Packets {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        let (intake, parts) = (Intake::new(codec.shape)?, filled(codec.shape.packet_width(), 0)?);
        Ok(Self { space: Space::new(codec)?, intake, parts })
    }

    /// In the user's packets.
    pub fn rank(&self) -> usize {
        self.space.rank() >> (self.space.codec.shape.parts - 1)
    }

    /// The body is a payload without its guard, and has at least the bytes that the code covers.
    #[inline(never)]
    pub fn add(&mut self, form: Form, coefficients: &Coefficients, body: &[u8]) -> Result<Arrival> {
        let packet = self.intake.parts(&self.space.codec, form, coefficients, body);
        self.space.add(packet)
    }

    pub fn add_string(&mut self, string: &[u8]) -> Result<Arrival> {
        let codec = &self.space.codec;
        let (head, body) = (&string[..codec.coefficients_size()], codec.body(string));
        self.add(Form::OfString, &Coefficients::AsSent(head), body)
    }

    /// Writes a source's body as elimination alone gives it, errors and all, and says whether elimination does.
    pub fn write_isolated(&mut self, index: usize, body: &mut [u8]) -> bool {
        let (space, shape) = (&self.space, &self.space.codec.shape);
        let positions = index * shape.parts..(index + 1) * shape.parts;
        let is_isolated = positions.clone().all(|position| space.is_isolated(position));
        if is_isolated {
            let parts = positions.zip(self.parts.chunks_exact_mut(shape.width()));
            parts.for_each(|(position, part)| space.write_isolated(position, part));
            self.intake.write_body(&space.codec, Form::AsSent, body, &self.parts);
        }
        is_isolated
    }

    /// Writes the packet that raised the rank to `index` + 1, as a string. The codec has no guard.
    pub fn write_string(&mut self, index: usize, string: &mut [u8]) {
        let (space, codec) = (&self.space, &*self.space.codec);
        let slots = &space.arrivals[index * codec.shape.parts..][..codec.shape.parts];
        let (head, body) = string.split_at_mut(codec.coefficients_size());
        space.write_coefficients(slots, head);
        let parts = self.parts.chunks_exact_mut(codec.shape.width()).zip(slots);
        parts.for_each(|(part, &slot)| copy_bytes(part, space.payload(slot)));
        self.intake.write_body(codec, Form::OfString, body, &self.parts);
    }
}
