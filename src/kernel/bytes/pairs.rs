//! A 2×2 matrix times pairs of bytes, which lie side by side on one end and in two rows on the other.
//!
//! # Safety
//! The processor has `V`'s instructions. There are two rows, each at least a vector wide and half as
//! long as the pairs. The last vector moves back to end with its row.

use super::Multiplier;
use super::vector::{Factor, Vector};
use crate::kernel::{Rows, RowsMut};

#[inline(always)]
pub unsafe fn unzip<V: Vector>(by: &Multiplier, matrix: [u8; 4], pairs: &[u8], rows: RowsMut) {
    let (matrix, width) = (Matrix::<V>::new(by, matrix), rows.layout.width);
    let first = rows.entries.as_mut_ptr();
    for at in (0..width).step_by(V::WIDTH) {
        let at = at.min(width - V::WIDTH);
        let from = pairs.as_ptr().add(2 * at);
        let [upper, lower] = matrix.times(V::load(from).unzip(V::load(from.add(V::WIDTH))));
        upper.store(first.add(rows.layout.start(0) + at));
        lower.store(first.add(rows.layout.start(1) + at));
    }
}

#[inline(always)]
pub unsafe fn zip<V: Vector>(by: &Multiplier, matrix: [u8; 4], rows: Rows, pairs: &mut [u8]) {
    let (matrix, width) = (Matrix::<V>::new(by, matrix), rows.layout.width);
    let (upper, lower) = (rows.row(0).as_ptr(), rows.row(1).as_ptr());
    for at in (0..width).step_by(V::WIDTH) {
        let at = at.min(width - V::WIDTH);
        let [evens, odds] = matrix.times([V::load(upper.add(at)), V::load(lower.add(at))]);
        let ([front, back], to) = (evens.zip(odds), pairs.as_mut_ptr().add(2 * at));
        front.store(to);
        back.store(to.add(V::WIDTH));
    }
}

struct Matrix<V>([Factor<V>; 4]);

impl<V: Vector> Matrix<V> {
    #[inline(always)]
    unsafe fn new(by: &Multiplier, [a, b, c, d]: [u8; 4]) -> Self {
        Self([Factor::new(by, a), Factor::new(by, b), Factor::new(by, c), Factor::new(by, d)])
    }

    #[inline(always)]
    unsafe fn times(&self, [u, v]: [V; 2]) -> [V; 2] {
        let [a, b, c, d] = self.0;
        [a.times(u).xor(b.times(v)), c.times(u).xor(d.times(v))]
    }
}
