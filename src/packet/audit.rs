//! What the packets had suffered, measured against the codeword once that is known.

use super::decoder::Decoder;
use super::format::{Coefficients, Shape, Strip};
use super::intake::Intake;
use super::space::{Space, reduce_by, write_monic};
use crate::error::Result;
use crate::field::first_nonzero;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{filled, with_room};

/// How a received space differs from the one that was sent, in dimensions.
#[derive(Clone, Copy, Debug)]
pub struct Damage {
    /// Sent, and not in the received space.
    pub lost: usize,
    /// In the received space, and not sent.
    pub corrupt: usize,
}

impl Damage {
    /// With so many independent errors beside the erasures and the extra rows.
    pub fn of(space: &Space, errors: usize) -> Self {
        let [lost, corrupt] = [space.erasures(), space.extra().count()]
            .map(|known| (known + errors).div_ceil(space.codec().shape.parts));
        Self { lost, corrupt }
    }
}

pub struct Audit {
    /// The independent errors, and their pivots.
    errors: Vec<u8>,
    pivots: Vec<usize>,
    intake: Intake,
    /// Room for a packet's parts, and for the string that it should be.
    parts: Vec<u8>,
    string: Vec<u8>,
}

impl Audit {
    pub fn new(shape: Shape) -> Result<Self> {
        Ok(Self {
            errors: with_room(shape.positions() * shape.width())?,
            pivots: with_room(shape.positions())?,
            intake: Intake::new(shape)?,
            parts: filled(shape.packet_width(), 0)?,
            string: filled(shape.coefficients_size + shape.sizes.payload_size, 0)?,
        })
    }

    /// How many bytes of a payload are not those that the decoder's answer gives for these coefficients.
    pub fn wrong_bytes(
        &mut self,
        decoder: &mut Decoder,
        coefficients: &[u8],
        payload: &[u8],
    ) -> usize {
        let ((space, codeword), coefficients) =
            (decoder.codeword(), Coefficients::AsSent(coefficients));
        let (codec, shape) = (space.codec(), space.codec().shape);
        let (n, width, parts) = (shape.positions(), shape.width(), shape.parts);
        let factors =
            Rows::packed(self.intake.parts(codec, coefficients, payload).coefficients, parts, n);
        codec.bytes().mul_into(
            RowsMut::packed(&mut self.parts, parts, width),
            factors,
            Rows::packed(codeword, n, width),
        );

        codec.write_string(coefficients, &[], &mut self.string);
        let (head, right) = self.string.split_at_mut(shape.coefficients_size);
        self.intake.write_payload(codec, &mut right[shape.guard_size..], |part, out| {
            out.copy_from_slice(&self.parts[part * width..][..width]);
            true
        });
        codec.write_guard(head, right, &mut Strip::new());
        right.iter().zip(payload).filter(|(right, came)| right != came).count()
    }

    pub fn damage(&mut self, space: &Space, codeword: &[u8]) -> Damage {
        let (bytes, residual) =
            (space.codec().bytes(), &mut self.parts[..space.codec().shape.width()]);
        self.errors.clear();
        self.pivots.clear();
        for &slot in space.arrivals() {
            space.write_residual(slot, codeword, residual);
            space.extra().reduce(bytes, residual);
            reduce_by(bytes, residual, (&self.errors, &self.pivots));
            if let Some(pivot) = first_nonzero(residual) {
                let start = self.errors.len();
                self.errors.resize(start + residual.len(), 0);
                write_monic(bytes, &mut self.errors[start..], (residual, pivot));
                self.pivots.push(pivot);
            }
        }
        Damage::of(space, self.pivots.len())
    }
}
