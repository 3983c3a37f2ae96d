//! Evaluates polynomials whose coefficients are dealt out in turn along one string of bytes.
//!
//! There are often only a few, so one coefficient of each would leave a vector nearly empty. Horner's
//! rule therefore runs over vectors that hold several coefficients of each. Then the upper half of those is
//! folded onto the lower, until one is left.
//!
//! # Safety
//! The processor has `V`'s instructions, and the shapes are as `Multiplier::evaluate` checks.

use std::ptr::copy_nonoverlapping;

use super::Multiplier;
use super::vector::{Factor, Vector, WIDEST};
use crate::kernel::{Rows, RowsMut};

/// Points taken at a time, so that their chains of products overlap.
const GROUP: usize = 6;

#[inline(always)]
pub unsafe fn evaluate<V: Vector>(
    by: &Multiplier,
    out: &mut RowsMut,
    powers: &Rows,
    string: &[u8],
) {
    let (points, lanes) = (out.layout.count, out.layout.width);
    let depth = (V::WIDTH / lanes).clamp(1, (powers.layout.width - 1) / 2);
    let step = depth * lanes;
    let (chunks, mut rows) = (string.len().div_ceil(step), [std::ptr::null(); GROUP]);
    for first in (0..points).step_by(GROUP) {
        // The last point stands in for any past it.
        for (index, row) in rows.iter_mut().enumerate() {
            *row =
                powers.entries.as_ptr().add(powers.layout.start((first + index).min(points - 1)));
        }
        for lane in (0..lanes).step_by(V::WIDTH) {
            let (mut sums, mut chunk) = ([V::zero(); GROUP], chunks);
            let start = |chunk: usize| chunk * step + lane;
            // One at a time, until an even number is left and their vectors end inside the string.
            while chunk % 2 == 1 || chunk > 0 && start(chunk - 1) + V::WIDTH > string.len() {
                chunk -= 1;
                let terms = load_padded::<V>(string, start(chunk));
                for (sum, row) in sums.iter_mut().zip(rows) {
                    *sum = Factor::new(by, *row.add(depth)).times(*sum).xor(terms);
                }
            }
            while chunk > 0 {
                chunk -= 2;
                let lower = string.as_ptr().add(start(chunk));
                let (lower, upper) = (V::load(lower), V::load(lower.add(step)));
                for (sum, row) in sums.iter_mut().zip(rows) {
                    let raised = Factor::new(by, *row.add(2 * depth)).times(*sum);
                    *sum = raised.xor(Factor::new(by, *row.add(depth)).times(upper)).xor(lower);
                }
            }

            let mut left = depth;
            while left > 1 {
                let lower = left.div_ceil(2);
                for (sum, row) in sums.iter_mut().zip(rows) {
                    let upper = Factor::new(by, *row.add(lower)).times(sum.skip(lower * lanes));
                    *sum = upper.keep_first((left - lower) * lanes).xor(*sum);
                }
                left = lower;
            }

            for (index, sum) in sums.iter().enumerate() {
                if first + index < points {
                    let to = out.entries.as_mut_ptr().add(out.layout.start(first + index) + lane);
                    store_cut(*sum, to, V::WIDTH.min(lanes - lane));
                }
            }
        }
    }
}

/// The bytes from `at` on, as if zeros followed the string.
#[inline(always)]
unsafe fn load_padded<V: Vector>(string: &[u8], at: usize) -> V {
    if at + V::WIDTH <= string.len() {
        return V::load(string.as_ptr().add(at));
    }
    let rest = &string[at.min(string.len())..];
    if V::AVX512 {
        V::load_first(rest.as_ptr(), rest.len())
    } else {
        let mut padded = [0; WIDEST];
        copy_nonoverlapping(rest.as_ptr(), padded.as_mut_ptr(), rest.len());
        V::load(padded.as_ptr())
    }
}

/// Writes the first `len` bytes.
#[inline(always)]
unsafe fn store_cut<V: Vector>(bytes: V, to: *mut u8, len: usize) {
    if V::AVX512 {
        return bytes.store_first(to, len);
    }
    let mut whole = [0; WIDEST];
    bytes.store(whole.as_mut_ptr());
    copy_nonoverlapping(whole.as_ptr(), to, len);
}
