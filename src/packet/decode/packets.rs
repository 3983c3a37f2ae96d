//! A set of packets, which go in and come out in the forms that the network and the guard use.

use super::intake::{Form, Intake};
use super::space::{Arrival, Space};
use crate::error::Result;
use crate::memory::{Shared, copy_bytes};
use crate::packet::format::{Codec, Coefficients};

pub struct Packets {
    pub space: Space,
    intake: Intake,
}

impl Packets {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        Ok(Self { intake: Intake::new(codec.shape)?, space: Space::new(codec)? })
    }

    /// In the user's packets.
    pub fn rank(&self) -> usize {
        self.space.rank() >> (self.space.codec().shape.parts - 1)
    }

    /// The body is a payload without its guard, and has at least the bytes that the code covers.
    #[inline(never)]
    pub fn add(&mut self, coefficients: &Coefficients, body: &[u8]) -> Result<Arrival> {
        let packet = self.intake.parts(self.space.codec(), coefficients, body);
        self.space.add(packet)
    }

    pub fn add_string(&mut self, string: &[u8]) -> Result<Arrival> {
        let packet = self.intake.parts_of_string(self.space.codec(), string);
        self.space.add(packet)
    }

    /// Writes a source's body as elimination alone gives it, errors and all, and says whether elimination does.
    pub fn write_isolated(&mut self, index: usize, body: &mut [u8]) -> bool {
        let (space, first) = (&self.space, index * self.space.codec().shape.parts);
        let write = |part, out: &mut [u8]| space.write_isolated(first + part, out);
        self.intake.gather_body(space.codec(), Form::AsSent, body, &write)
    }

    /// Writes the packet that raised the rank to `index` + 1, as a string. The codec has no guard.
    pub fn write_string(&mut self, index: usize, string: &mut [u8]) {
        let (space, codec) = (&self.space, self.space.codec());
        let slots = &space.arrivals()[index * codec.shape.parts..][..codec.shape.parts];
        let (head, body) = string.split_at_mut(codec.coefficients_size());
        space.write_coefficients(slots, head);
        self.intake.gather_body(codec, Form::OfString, body, &|part, out| {
            copy_bytes(out, space.payload(slots[part]));
            true
        });
    }
}
