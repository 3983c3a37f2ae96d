//! What the packets had suffered, measured against the codeword once that is known.

use super::intake::Intake;
use super::space::Space;
use crate::error::Result;
use crate::field::Form;
use crate::kernel::Rows;
use crate::linalg::Basis;
use crate::memory::filled;
use crate::packet::format::{Codec, Coefficients, Shape, Strip};

/// How a received space differs from the one that was sent, in dimensions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Damage {
    /// Sent, and not in the received space.
    pub lost: usize,
    /// In the received space, and not sent.
    pub corrupt: usize,
}

impl Damage {
    /// With so many independent errors beside the erasures and the extra rows.
    pub fn of(space: &Space, errors: usize) -> Self {
        let [lost, corrupt] = [space.erasures(), space.extra.count()]
            .map(|known| (known + errors).div_ceil(space.codec.shape.parts));
        Self { lost, corrupt }
    }
}

pub struct Audit {
    /// The errors of the slots, without what the extra rows span.
    errors: Basis,
    intake: Intake,
    /// Room for a packet's parts, and for the string that the packet should be.
    parts: Vec<u8>,
    string: Vec<u8>,
}

impl Audit {
    pub fn new(shape: Shape) -> Result<Self> {
        Ok(Self {
            errors: Basis::new(shape.width(), shape.positions(), shape.positions())?,
            intake: Intake::new(shape)?,
            parts: filled(shape.packet_width(), 0)?,
            string: filled(shape.coefficients_size + shape.sizes.payload_size, 0)?,
        })
    }

    /// How many bytes of a packet's payload are not the bytes that the codeword gives for its coefficients.
    pub fn wrong_bytes(&mut self, codec: &Codec, codeword: &[u8], packet: [&[u8]; 2]) -> usize {
        let right = self.right_payload(codec, codeword, Coefficients::AsSent(packet[0]));
        right.iter().zip(packet[1]).filter(|(right, came)| right != came).count()
    }

    /// The payload that the codeword gives for these coefficients, as it is sent.
    pub fn right_payload(
        &mut self,
        codec: &Codec,
        codeword: &[u8],
        coefficients: Coefficients,
    ) -> &[u8] {
        let (shape, factors) = (codec.shape, self.intake.coefficients(codec, &coefficients));
        self.parts.fill(0);
        codec.subtract_word(
            &mut self.parts,
            Rows::packed(factors, shape.parts, shape.positions()),
            codeword,
        );

        codec.write_string(coefficients, &[], &mut self.string);
        let (head, right) = self.string.split_at_mut(shape.coefficients_size);
        self.intake.write_body(codec, Form::AsSent, &mut right[shape.guard_size..], &self.parts);
        codec.write_guard(head, right, &mut Strip::new());
        right
    }

    pub fn damage(&mut self, space: &Space, codeword: &[u8]) -> Result<Damage> {
        let (bytes, residual) = (space.codec.bytes(), &mut self.parts[..space.codec.shape.width()]);
        self.errors.clear();
        for &slot in &space.arrivals {
            space.write_residual(slot, codeword, residual);
            space.extra.reduce(bytes, residual);
            self.errors.add(bytes, residual)?;
        }
        Ok(Damage::of(space, self.errors.count()))
    }
}
