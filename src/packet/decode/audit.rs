//! What the packets had suffered, measured against the codeword once that is known.

use super::intake::{Form, Intake};
use super::space::{Slot, Space, reduce_by, write_monic};
use crate::error::Result;
use crate::field::first_nonzero;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{copy_bytes, filled, with_room};
use crate::packet::format::{Codec, Coefficients, Shape, Strip};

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
    /// Each slot's error. The independent ones move to the front, and these are their pivots.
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
            errors: filled(shape.positions() * shape.width(), 0)?,
            pivots: with_room(shape.positions())?,
            intake: Intake::new(shape)?,
            parts: filled(shape.packet_width(), 0)?,
            string: filled(shape.coefficients_size + shape.sizes.payload_size, 0)?,
        })
    }

    /// How many bytes of a payload are not those that the codeword gives for these coefficients.
    pub fn wrong_bytes(
        &mut self,
        codec: &Codec,
        codeword: &[u8],
        coefficients: &[u8],
        payload: &[u8],
    ) -> usize {
        let (shape, coefficients) = (codec.shape, Coefficients::AsSent(coefficients));
        let (n, width, parts) = (shape.positions(), shape.width(), shape.parts);
        let factors =
            Rows::packed(self.intake.parts(codec, &coefficients, payload).coefficients, parts, n);
        codec.bytes().mul_into(
            RowsMut::packed(&mut self.parts, parts, width),
            factors,
            Rows::packed(codeword, n, width),
        );

        codec.write_string(coefficients, &[], &mut self.string);
        let (head, right) = self.string.split_at_mut(shape.coefficients_size);
        self.intake.write_body(codec, Form::AsSent, &mut right[shape.guard_size..], &self.parts);
        codec.write_guard(head, right, &mut Strip::new());
        right.iter().zip(payload).filter(|(right, came)| right != came).count()
    }

    pub fn damage(&mut self, space: &Space, codeword: &[u8]) -> Damage {
        let (bytes, width) = (space.codec().bytes(), space.codec().shape.width());
        space.write_residuals(codeword, &mut self.errors);
        self.pivots.clear();
        for slot in (0..space.slots().len()).filter(|&slot| space.slots()[slot] != Slot::Empty) {
            let (residual, kept) = (&mut self.parts[..width], self.pivots.len() * width);
            copy_bytes(residual, &self.errors[slot * width..][..width]);
            space.extra().reduce(bytes, residual);
            reduce_by(bytes, residual, (&self.errors[..kept], &self.pivots));
            if let Some(pivot) = first_nonzero(residual) {
                write_monic(bytes, &mut self.errors[kept..], (residual, pivot));
                self.pivots.push(pivot);
            }
        }
        Damage::of(space, self.pivots.len())
    }
}
