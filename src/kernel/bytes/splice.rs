//! Rows made of two scaled pieces of other rows: rotations, and the doubled rows whose windows are
//! all rotations at once.

use super::vector::{Factor, Vector};
use super::{Multiplier, Piece};
use crate::kernel::{Rows, RowsMut};

/// # Safety
/// The processor has `V`'s instructions, and the shapes are as `Multiplier::splice` checks.
#[inline(always)]
pub unsafe fn splice<V: Vector>(by: &Multiplier, out: RowsMut, pieces: [Piece; 2], input: Rows) {
    let mut written = 0;
    for Piece { factor, start, len } in pieces {
        let multiplier = Factor::<V>::new(by, factor);
        for row in 0..out.layout.count {
            let from = input.entries.as_ptr().add(input.layout.start(row) + start);
            let to = out.entries.as_mut_ptr().add(out.layout.start(row) + written);
            if len < V::WIDTH && !V::AVX512 {
                (0..len).for_each(|at| *to.add(at) = by.mul(factor, *from.add(at)));
            } else if factor == 1 {
                copy::<V>(to, None, from, len);
            } else {
                copy(to, Some(multiplier), from, len);
            }
        }
        written += len;
    }
}

/// Without `AVX512`, `len` is at least a vector, and the last vector overlaps the one before.
#[inline(always)]
unsafe fn copy<V: Vector>(to: *mut u8, factor: Option<Factor<V>>, from: *const u8, len: usize) {
    let mut at = 0;
    while len - at > V::WIDTH {
        scaled(factor, V::load(from.add(at))).store(to.add(at));
        at += V::WIDTH;
    }
    let last = if V::AVX512 { at } else { len - V::WIDTH };
    scaled(factor, V::load_first(from.add(last), len - at)).store_first(to.add(last), len - at);
}

#[inline(always)]
unsafe fn scaled<V: Vector>(factor: Option<Factor<V>>, bytes: V) -> V {
    match factor {
        Some(factor) => factor.times(bytes),
        None => bytes,
    }
}
