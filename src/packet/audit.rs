//! What the packets had suffered, measured against the codeword once that is known.

use super::format::{Codec, Shape};
use super::space::{Space, Span};
use crate::error::Result;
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
        Self { lost: space.erasures() + errors, corrupt: space.extra().count() + errors }
    }
}

pub struct Audit {
    errors: Span,
    residual: Vec<u8>,
}

impl Audit {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, width) = (shape.packets(), shape.width());
        let errors = Span::new(width, shape.everyday_corrupt().min(n), n)?;
        Ok(Self { errors, residual: filled(width, 0)? })
    }

    pub fn wrong_bytes(&mut self, codec: &Codec, packet: (&[u8], &[u8]), codeword: &[u8]) -> usize {
        codec.write_residual(packet, codeword, &mut self.residual);
        self.residual.iter().filter(|&&byte| byte != 0).count()
    }

    pub fn damage(&mut self, space: &Space, codeword: &[u8]) -> Result<Damage> {
        let bytes = space.codec().bytes();
        self.errors.clear();
        for &slot in space.arrivals() {
            space.write_residual(slot, codeword, &mut self.residual);
            space.extra().reduce(bytes, &mut self.residual);
            self.errors.add(bytes, &mut self.residual)?;
        }
        Ok(Damage::of(space, self.errors.count()))
    }
}
