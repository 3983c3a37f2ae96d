//! Arithmetic on a payload as ℓ elements at once.
//!
//! A payload is m *planes* of ℓ bytes, and plane j holds coordinate j of every element. So
//! multiplying all of them by a power of y moves whole planes, and by any element is a sum of such
//! moves: work for the byte kernel on rows as long as the payload.

use super::KummerTables;
use crate::kernel::bytes::Piece;
use crate::kernel::{Rows, RowsMut};

#[derive(Clone, Copy)]
pub struct Planes<'a> {
    pub field: &'a KummerTables,
    pub depth: usize,
}

impl Planes<'_> {
    /// The bytes in a payload.
    pub fn width(self) -> usize {
        self.field.degree * self.depth
    }

    /// `out = y^power · payload`, for a power below m.
    #[inline]
    pub fn rotate(self, out: &mut [u8], payload: &[u8], power: usize) {
        let kept = self.width() - power * self.depth;
        self.swap_halves(out, payload, kept, [self.field.bytes.power(1), 1]);
    }

    /// `out = y^(−power) · payload`, for a power below m.
    pub fn rotate_back(self, out: &mut [u8], payload: &[u8], power: usize) {
        self.swap_halves(out, payload, power * self.depth, [1, self.field.bytes.power(254)]);
    }

    /// `out = y^exponent · payload`, for any exponent.
    pub fn times_power(self, out: &mut [u8], payload: &[u8], exponent: usize) {
        let ((scale, power), bytes) = (self.field.monomial(exponent), &self.field.bytes);
        let factors = [bytes.mul(scale, bytes.power(1)), scale];
        self.swap_halves(out, payload, self.width() - power * self.depth, factors);
    }

    #[inline]
    fn swap_halves(self, out: &mut [u8], payload: &[u8], cut: usize, [front, back]: [u8; 2]) {
        let width = self.width();
        let pieces = [
            Piece { factor: front, start: cut, len: width - cut },
            Piece { factor: back, start: 0, len: cut },
        ];
        self.field.bytes.splice(RowsMut::single(&mut out[..width]), pieces, Rows::single(payload));
    }

    /// The element of a payload that belongs to the given interleaved row.
    pub fn element<const N: usize>(self, payload: &[u8], row: usize) -> [u8; N] {
        let mut element = [0; N];
        let (payload, mut at) = (&payload[..self.width()], row);
        for coordinate in &mut element[..self.field.degree] {
            *coordinate = payload[at];
            at += self.depth;
        }
        element
    }

    /// Adds to that element.
    pub fn add_element(self, payload: &mut [u8], row: usize, element: &[u8]) {
        let mut at = row;
        for coordinate in &element[..self.field.degree] {
            payload[at] ^= coordinate;
            at += self.depth;
        }
    }
}
