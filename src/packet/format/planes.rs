//! Arithmetic on a payload as ℓ elements of the [`Kummer`](crate::field::Kummer) field at once.
//!
//! A payload is m *planes* of ℓ bytes, and plane j holds coordinate j of every element. So
//! multiplying all of them by a power of y moves whole planes, and by any element is a sum of such
//! moves: work for the byte kernel on rows as long as the payload.

use crate::field::Gf256;
use crate::kernel::{Rows, RowsMut};

#[derive(Clone, Copy)]
pub struct Planes<'a> {
    pub bytes: &'a Gf256,
    pub degree: usize,
    pub depth: usize,
}

impl Planes<'_> {
    /// `out = y^power · payload`, for a power below m.
    pub fn rotate(self, out: &mut [u8], payload: &[u8], power: usize) {
        let (kept, wrapped) = payload.split_at((self.degree - power) * self.depth);
        let (front, back) = out.split_at_mut(wrapped.len());
        self.bytes.times_primitive(front, wrapped);
        back.copy_from_slice(kept);
    }

    /// `out = y^(−power) · payload`, for a power below m.
    pub fn rotate_back(self, out: &mut [u8], payload: &[u8], power: usize) {
        let (wrapped, kept) = payload.split_at(power * self.depth);
        let (front, back) = out.split_at_mut(kept.len());
        front.copy_from_slice(kept);
        back.fill(0);
        self.bytes.add_scaled(back, self.bytes.power(254), wrapped);
    }

    /// `sums[i] += elements[i] · payload`. The scratch holds two payloads.
    pub fn add_multiples(self, sums: RowsMut, elements: Rows, payload: &[u8], scratch: &mut [u8]) {
        // The windows of (a·payload, payload), from right to left, are y^0·payload, y^1·payload, …
        let (scaled, plain) = scratch[..2 * payload.len()].split_at_mut(payload.len());
        self.bytes.times_primitive(scaled, payload);
        plain.copy_from_slice(payload);
        let windows = Rows::strided(&scratch[self.depth..], self.degree, payload.len(), self.depth);
        self.bytes.mul_add(sums, elements, windows.reversed());
    }

    /// The element of a payload that belongs to the given interleaved row.
    pub fn element<const N: usize>(self, payload: &[u8], row: usize) -> [u8; N] {
        let mut element = [0; N];
        for (coordinate, plane) in element.iter_mut().zip(payload.chunks_exact(self.depth)) {
            *coordinate = plane[row];
        }
        element
    }
}

pub fn is_zero(bytes: &[u8]) -> bool {
    // No early exit within a chunk, so that the compiler can use vectors.
    bytes.chunks(256).all(|chunk| chunk.iter().fold(0, |any, byte| any | byte) == 0)
}
