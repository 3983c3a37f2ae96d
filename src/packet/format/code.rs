//! The code of a generation: its parity checks, and the parity that meets them.
//!
//! Source payloads c_0..c_(n−1) form a codeword when Σ_j ω^(−ej)·(y^j·c_j) = 0 for all e < r.
//! Those are the checks of a Gabidulin code, and also those of a Reed–Solomon code on the rotated
//! payloads y^j·c_j, which is why they cost no more than one.

use std::ops::Range;
use std::sync::Arc;

use super::planes::Planes;
use super::{Network, Shape};
use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, filled};

pub struct Codec {
    pub network: Network,
    pub shape: Shape,
    pub bytes: Arc<Gf256>,
    /// r×n: ω^(−ej).
    checks: Vec<u8>,
    /// r×k: the rotated parity payloads as combinations of the rotated data payloads.
    pub generator: Vec<u8>,
}

impl Codec {
    pub fn new(network: Network, shape: Shape) -> Result<Self> {
        let (k, r, n) = (shape.data_packets, shape.parity_packets, shape.packets());
        let bytes = Arc::new(network.bytes());
        let inverse_omega = 255 - 255 / shape.degree;
        let mut checks = Vec::new();
        checks.try_extend((0..r * n).map(|at| bytes.power(inverse_omega * (at / n) * (at % n))))?;

        let mut solved = Echelon::new(r, r, k)?;
        for check in checks.chunks_exact(n) {
            let (on_parity, on_data) = solved.candidate();
            on_parity.copy_from_slice(&check[k..]);
            on_data.copy_from_slice(&check[..k]);
            solved.reduce(&bytes);
            solved.keep(&bytes);
        }
        let mut generator = filled(r * k, 0)?;
        for (&parity, row) in solved.pivots().iter().zip(solved.tails().iter()) {
            generator[parity * k..][..k].copy_from_slice(row);
        }
        Ok(Self { network, shape, bytes, checks, generator })
    }

    /// The length of a packet's coefficient vector, in bytes.
    pub fn coefficients_size(&self) -> usize {
        match self.network {
            Network::Gf2 => self.shape.packets().div_ceil(8),
            _ => self.shape.packets(),
        }
    }

    /// Evaluates some checks on a word of n packed payloads, giving one payload of syndromes each.
    /// The scratch holds at least one payload; with more, the kernel does better.
    pub fn syndromes(
        &self,
        word: &[u8],
        checks: Range<usize>,
        syndromes: &mut [u8],
        scratch: &mut [u8],
    ) {
        let (n, width, count) = (self.shape.packets(), self.shape.width(), checks.len());
        if count == 0 {
            return;
        }
        syndromes[..count * width].fill(0);
        let group = scratch.len() / width;
        for (payloads, first) in word.chunks(group * width).zip((0..).step_by(group)) {
            let pairs = scratch.chunks_exact_mut(width).zip(payloads.chunks_exact(width));
            for ((rotated, payload), j) in pairs.zip(first..) {
                self.planes().rotate(rotated, payload, j);
            }
            let taken = payloads.len() / width;
            self.bytes.mul_add(
                RowsMut::packed(syndromes, count, width),
                Rows::strided(&self.checks[checks.start * n + first..], count, taken, n),
                Rows::packed(scratch, taken, width),
            );
        }
    }

    pub fn planes(&self) -> Planes<'_> {
        Planes { bytes: &self.bytes, degree: self.shape.degree, depth: self.shape.depth }
    }
}
