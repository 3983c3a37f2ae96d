//! The code of a generation: its parity checks, and the parity that meets them.
//!
//! Source payloads c_0..c_(n−1) form a codeword when Σ_j ω^(−ej)·(y^j·c_j) = 0 for all e < r.
//! Those are the checks of a Gabidulin code, and also those of a Reed–Solomon code on the rotated
//! payloads y^j·c_j, which is why they cost no more than one.

use std::ops::Range;
use std::sync::Arc;

use super::{Network, Shape};
use crate::error::Result;
use crate::field::{Gf256, KummerTables, Planes};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::filled;

pub struct Codec {
    pub network: Network,
    pub shape: Shape,
    pub field: Arc<KummerTables>,
    generator: Vec<u8>,
}

impl Codec {
    pub fn new(network: Network, shape: Shape) -> Result<Self> {
        let (k, r) = (shape.data_packets, shape.parity_packets);
        let field = Arc::new(KummerTables::new(network.bytes(), shape.degree)?);
        let mut solved = Echelon::new(r, r, k)?;
        for check in field.powers((0, 0), r, k + r).iter() {
            let (on_parity, on_data) = solved.candidate();
            on_parity.copy_from_slice(&check[k..]);
            on_data.copy_from_slice(&check[..k]);
            solved.reduce(&field.bytes);
            solved.keep(&field.bytes);
        }
        let mut generator = filled(r * k, 0)?;
        for (&parity, row) in solved.pivots().iter().zip(solved.tails().iter()) {
            generator[parity * k..][..k].copy_from_slice(row);
        }
        Ok(Self { network, shape, field, generator })
    }

    pub fn bytes(&self) -> &Gf256 {
        &self.field.bytes
    }

    pub fn planes(&self) -> Planes<'_> {
        self.field.planes(self.shape.depth)
    }

    /// The length of a packet's coefficient vector, in bytes.
    pub fn coefficients_size(&self) -> usize {
        match self.network {
            Network::Gf2 => self.shape.packets().div_ceil(8),
            _ => self.shape.packets(),
        }
    }

    /// r×k: the rotated parity payloads as combinations of the rotated data payloads.
    pub fn generator(&self) -> Rows<'_> {
        Rows::packed(&self.generator, self.shape.parity_packets, self.shape.data_packets)
    }

    /// Evaluates some checks on a word of n packed payloads that is zero before position `first`.
    /// Each gives a payload of *syndromes*, in its place among all r.
    pub fn syndromes(
        &self,
        (word, first): (&[u8], usize),
        checks: Range<usize>,
        syndromes: &mut [u8],
        scratch: &mut [u8],
    ) {
        if !checks.is_empty() {
            let (n, width) = (self.shape.packets(), self.shape.width());
            let factors = self.field.powers((checks.start, 0), checks.len(), n);
            let out = &mut syndromes[checks.start * width..];
            self.combine_rotated(out, factors, (word, first..n), scratch);
        }
    }

    /// Makes a word of packed payloads a codeword, by computing its parity from its data.
    /// `rotated` has room for r payloads.
    pub fn complete(&self, word: &mut [u8], rotated: &mut [u8], scratch: &mut [u8]) {
        let (k, width) = (self.shape.data_packets, self.shape.width());
        if self.shape.parity_packets > 0 {
            self.combine_rotated(rotated, self.generator(), (word, 0..k), scratch);
        }
        let parity = word.chunks_exact_mut(width).enumerate().skip(k);
        for ((j, payload), rotated) in parity.zip(rotated.chunks_exact(width)) {
            self.planes().rotate_back(payload, rotated, j);
        }
    }

    /// How far a packet is from the one with its coefficients that this word gives.
    pub fn write_residual(&self, packet: (&[u8], &[u8]), word: &[u8], residual: &mut [u8]) {
        let ((coefficients, payload), width) = (packet, self.shape.width());
        residual.copy_from_slice(&payload[..width]);
        let word = Rows::packed(word, coefficients.len(), width);
        self.bytes().mul_add(RowsMut::single(residual), Rows::single(coefficients), word);
    }

    /// `out[i] = Σ factors[i][j] · y^j · word[j]`, over some positions j. The scratch holds at least
    /// one payload; with more, the kernel does better.
    fn combine_rotated(
        &self,
        out: &mut [u8],
        factors: Rows,
        (word, positions): (&[u8], Range<usize>),
        scratch: &mut [u8],
    ) {
        let width = self.shape.width();
        let group = scratch.len() / width;
        for first in positions.clone().step_by(group) {
            let taken = first..positions.end.min(first + group);
            for (j, rotated) in taken.clone().zip(scratch.chunks_exact_mut(width)) {
                self.planes().rotate(rotated, &word[j * width..][..width], j);
            }
            let out = RowsMut::packed(out, factors.count(), width);
            let input = Rows::packed(scratch, taken.len(), width);
            match first == positions.start {
                true => self.bytes().mul_into(out, factors.columns(taken), input),
                false => self.bytes().mul_add(out, factors.columns(taken), input),
            }
        }
    }
}
