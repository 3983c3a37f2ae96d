//! What the packets had suffered, measured against the codeword once that is known.

use super::format::{Codec, Shape};
use super::intake::Parts;
use super::space::{Space, reduce_by, write_monic};
use crate::error::Result;
use crate::field::first_nonzero;
use crate::kernel::Rows;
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
    /// Of the independent errors.
    pivots: Vec<usize>,
    /// Room for a packet, and for GF(2^16) for its words too.
    residual: Vec<u8>,
}

impl Audit {
    pub fn new(shape: Shape) -> Result<Self> {
        let residual = filled(shape.parts * shape.parts * shape.width(), 0)?;
        Ok(Self { pivots: with_room(shape.positions())?, residual })
    }

    pub fn wrong_bytes(&mut self, codec: &Codec, packet: Parts, codeword: &[u8]) -> usize {
        let (n, width) = (codec.shape.positions(), codec.shape.width());
        let (mut residuals, words) = self.residual.split_at_mut(packet.payloads.len());
        let parts = packet.coefficients.chunks_exact(n).zip(packet.payloads.chunks_exact(width));
        parts
            .zip(residuals.chunks_exact_mut(width))
            .for_each(|(part, to)| codec.write_residual(part, codeword, to));
        if let Some(halves) = &codec.halves {
            halves.merge(Rows::packed(residuals, 2, width), words);
            residuals = words;
        }
        residuals.iter().filter(|&&byte| byte != 0).count()
    }

    /// The scratch is as long as the codeword.
    pub fn damage(&mut self, space: &Space, (codeword, scratch): (&[u8], &mut [u8])) -> Damage {
        let (bytes, residual) =
            (space.codec().bytes(), &mut self.residual[..space.codec().shape.width()]);
        self.pivots.clear();
        for &slot in space.arrivals() {
            space.write_residual(slot, codeword, residual);
            space.extra().reduce(bytes, residual);
            let (errors, free) = scratch.split_at_mut(self.pivots.len() * residual.len());
            reduce_by(bytes, residual, (errors, &self.pivots));
            if let Some(pivot) = first_nonzero(residual) {
                write_monic(bytes, free, (residual, pivot));
                self.pivots.push(pivot);
            }
        }
        Damage::of(space, self.pivots.len())
    }
}
