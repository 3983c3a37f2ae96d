//! The code of a generation: its parity checks, and systematic encoding.
//!
//! Source payloads c_0..c_(n−1) form a codeword when Σ_j ω^(−ej)·(y^j·c_j) = 0 for all e < r.
//! Those are the checks of a Gabidulin code, and also those of a Reed–Solomon code on the rotated
//! payloads y^j·c_j, which is why they cost no more than one.

use std::ops::Range;
use std::sync::Arc;

use super::frame::Frame;
use super::planes::Planes;
use super::{Network, Shape};
use crate::error::{Result, ensure};
use crate::field::Gf256;
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, filled};

pub struct Codec {
    pub network: Network,
    pub shape: Shape,
    pub(super) bytes: Arc<Gf256>,
    /// r×n: ω^(−ej).
    checks: Vec<u8>,
    /// r×k: the rotated parity payloads as combinations of the rotated data payloads.
    generator: Vec<u8>,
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

    pub fn check_data_len(&self, data_len: usize) -> Result {
        let capacity = self.shape.capacity();
        ensure!(data_len <= capacity, Buffer, "data_len is {data_len}; at most {capacity} fit");
        Ok(())
    }

    /// Fills `payloads` with the n source payloads. The data has passed `check_data_len`.
    pub fn encode(&self, data: &[u8], payloads: &mut [u8]) {
        let Shape { data_packets: k, payload_size: size, .. } = self.shape;
        let width = self.shape.width();
        let frame = Frame::new(data, self.shape.frame_size());
        if self.shape.parity_packets > 0 {
            self.write_parity(&frame, payloads);
        }
        (0..k).for_each(|j| frame.write(j * width, &mut payloads[j * size..][..width]));
        payloads.chunks_exact_mut(size).for_each(|payload| payload[width..].fill(0));
    }

    /// Uses the place of the data payloads as scratch, so that encoding allocates nothing.
    fn write_parity(&self, frame: &Frame, payloads: &mut [u8]) {
        let Shape { data_packets: k, parity_packets: r, payload_size: size, .. } = self.shape;
        let (planes, width) = (self.planes(), self.shape.width());

        for j in 0..k {
            let (own, next) = payloads[j * size..].split_at_mut(size);
            let plain = frame.data(j * width..(j + 1) * width).unwrap_or_else(|| {
                frame.write(j * width, &mut next[..width]);
                &next[..width]
            });
            planes.rotate(&mut own[..width], plain, j);
        }
        let (data, parity) = payloads.split_at_mut(k * size);
        parity.fill(0);
        self.bytes.mul_add(
            RowsMut::strided(parity, r, width, size),
            Rows::packed(&self.generator, r, k),
            Rows::strided(data, k, width, size),
        );
        for (payload, j) in parity.chunks_exact_mut(size).zip(k..) {
            data[..width].copy_from_slice(&payload[..width]);
            planes.rotate_back(&mut payload[..width], &data[..width], j);
        }
    }

    /// Evaluates some checks on a word of n packed payloads, giving one payload of syndromes each.
    /// The scratch holds at least one payload; with more, the kernel does better.
    pub(super) fn syndromes(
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

    pub(super) fn planes(&self) -> Planes<'_> {
        Planes { bytes: &self.bytes, degree: self.shape.degree, depth: self.shape.depth }
    }
}
