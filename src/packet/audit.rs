//! What the packets had suffered, measured against the codeword once that is known.

use super::format::{Codec, Shape};
use super::intake::Parts;
use super::space::{Space, Span};
use crate::error::Result;
use crate::kernel::Rows;
use crate::memory::filled;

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
    errors: Span,
    /// Room for a packet, and for GF(2^16) for its words too.
    residual: Vec<u8>,
}

impl Audit {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, width) = (shape.packets(), shape.width());
        let errors = Span::new(width, shape.everyday_corrupt().min(n), n)?;
        Ok(Self { errors, residual: filled(shape.parts * shape.parts * width, 0)? })
    }

    pub fn wrong_bytes(&mut self, codec: &Codec, packet: Parts, codeword: &[u8]) -> usize {
        let (n, width) = (codec.shape.packets(), codec.shape.width());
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

    pub fn damage(&mut self, space: &Space, codeword: &[u8]) -> Result<Damage> {
        let (bytes, residual) =
            (space.codec().bytes(), &mut self.residual[..space.codec().shape.width()]);
        self.errors.clear();
        for &slot in space.arrivals() {
            space.write_residual(slot, codeword, residual);
            space.extra().reduce(bytes, residual);
            self.errors.add(bytes, residual)?;
        }
        Ok(Damage::of(space, self.errors.count()))
    }
}
