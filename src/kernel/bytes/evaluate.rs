//! Evaluates polynomials whose coefficients are dealt out in turn along one string of bytes.
//!
//! There are often only a few, so one coefficient of each would leave a vector nearly empty. Horner's
//! rule therefore runs twice: over vectors that hold several coefficients of each, and then over those.
//!
//! # Safety
//! The processor has `V`'s instructions, and the shapes are as `Multiplier::evaluate` checks.

use std::ptr::copy_nonoverlapping;

use super::Multiplier;
use super::vector::{Factor, Vector, WIDEST};
use crate::kernel::{Rows, RowsMut};

/// Points taken at a time, so that their chains of products overlap.
const GROUP: usize = 6;
/// The most coefficients of a polynomial in one vector. More would only lengthen the second run.
const DEEPEST: usize = 16;

#[inline(always)]
pub unsafe fn evaluate<V: Vector>(
    by: &Multiplier,
    out: &mut RowsMut,
    powers: &Rows,
    string: &[u8],
) {
    let (points, lanes) = (out.layout.count, out.layout.width);
    let depth = (V::WIDTH / lanes).clamp(1, DEEPEST).min(powers.layout.width - 1);
    let step = depth * lanes;
    let mut folded = [[0; 2 * WIDEST]; GROUP];
    for first in (0..points).step_by(GROUP) {
        for lane in (0..lanes).step_by(V::WIDTH) {
            let (mut sums, mut factors) = ([V::zero(); GROUP], [Factor::<V>::new(by, 0); GROUP]);
            load_factors(by, &mut factors, powers, first, depth);
            for chunk in (0..string.len().div_ceil(step)).rev() {
                let terms = load_padded::<V>(string, chunk * step + lane);
                for (sum, factor) in sums.iter_mut().zip(factors) {
                    *sum = factor.times(*sum).xor(terms);
                }
            }

            for (sum, row) in sums.iter_mut().zip(&mut folded) {
                sum.store(row.as_mut_ptr());
                *sum = V::zero();
            }
            load_factors(by, &mut factors, powers, first, 1);
            for power in (0..depth).rev() {
                for ((sum, factor), row) in sums.iter_mut().zip(factors).zip(&folded) {
                    *sum = factor.times(*sum).xor(V::load(row.as_ptr().add(power * lanes)));
                }
            }

            let len = V::WIDTH.min(lanes - lane);
            for (index, sum) in sums.into_iter().enumerate() {
                if first + index < points {
                    store_cut(sum, &mut out.row(first + index)[lane..][..len]);
                }
            }
        }
    }
}

/// This power of each point from `first` on. The last point stands in for any past it.
#[inline(always)]
unsafe fn load_factors<V: Vector>(
    by: &Multiplier,
    factors: &mut [Factor<V>; GROUP],
    powers: &Rows,
    first: usize,
    power: usize,
) {
    for (index, factor) in factors.iter_mut().enumerate() {
        *factor = Factor::new(by, powers.row((first + index).min(powers.count() - 1))[power]);
    }
}

/// The bytes from `at` on, as if zeros followed the string.
#[inline(always)]
unsafe fn load_padded<V: Vector>(string: &[u8], at: usize) -> V {
    let rest = &string[at.min(string.len())..];
    if rest.len() >= V::WIDTH {
        V::load(rest.as_ptr())
    } else if V::AVX512 {
        V::load_first(rest.as_ptr(), rest.len())
    } else {
        let mut padded = [0; WIDEST];
        copy_nonoverlapping(rest.as_ptr(), padded.as_mut_ptr(), rest.len());
        V::load(padded.as_ptr())
    }
}

/// Fills `out`, which is at most a vector long, with the first bytes.
#[inline(always)]
unsafe fn store_cut<V: Vector>(bytes: V, out: &mut [u8]) {
    if V::AVX512 {
        return bytes.store_first(out.as_mut_ptr(), out.len());
    }
    let mut whole = [0; WIDEST];
    bytes.store(whole.as_mut_ptr());
    out.copy_from_slice(&whole[..out.len()]);
}
