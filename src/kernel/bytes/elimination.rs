//! The two halves of a step of Gauss–Jordan elimination, on rows of whole vectors.
//!
//! The rows are short, often one vector, so these read their factors where they stand and set up
//! nothing.
//!
//! # Safety
//! The processor has `V`'s instructions, and the shapes are as the `Multiplier` methods check.

use super::Multiplier;
use super::vector::{Factor, Vector};

#[inline(always)]
pub unsafe fn reduce<V: Vector>(
    by: &Multiplier,
    out: &mut [u8],
    row: &[u8],
    kept: &[u8],
    pivots: &[usize],
) {
    let mut at = 0;
    while row.len() - at >= 4 * V::WIDTH {
        at += reduce_columns::<V, 4>(by, out, row, (kept, pivots), at);
    }
    while at < row.len() {
        at += reduce_columns::<V, 1>(by, out, row, (kept, pivots), at);
    }
}

/// Handles `C` vectors from `at` on, and returns their width.
#[inline(always)]
unsafe fn reduce_columns<V: Vector, const C: usize>(
    by: &Multiplier,
    out: &mut [u8],
    row: &[u8],
    (kept, pivots): (&[u8], &[usize]),
    at: usize,
) -> usize {
    let mut sums = [V::zero(); C];
    for (index, &pivot) in pivots.iter().enumerate() {
        let factor = Factor::<V>::new(by, row[pivot]);
        let term = kept.as_ptr().add(index * row.len() + at);
        for (c, sum) in sums.iter_mut().enumerate() {
            *sum = sum.xor(factor.times(V::load(term.add(c * V::WIDTH))));
        }
    }
    for (c, sum) in sums.into_iter().enumerate() {
        let at = at + c * V::WIDTH;
        sum.xor(V::load(row.as_ptr().add(at))).store(out.as_mut_ptr().add(at));
    }
    C * V::WIDTH
}

#[inline(always)]
pub unsafe fn sweep<V: Vector>(
    by: &Multiplier,
    rows: &mut [u8],
    pivot: usize,
    scale: u8,
    row: &[u8],
) {
    let (width, scale) = (row.len(), Factor::<V>::new(by, scale));
    let (start, new) = (rows.as_mut_ptr(), rows.as_mut_ptr().add(rows.len() - width));
    for at in (0..width).step_by(V::WIDTH) {
        scale.times(V::load(row.as_ptr().add(at))).store(new.add(at));
    }
    // Backwards, since `reduce` has left the last rows in the cache, and will want the first next.
    let (first, mut kept) = (V::load(new), new);
    while kept > start {
        kept = kept.sub(width);
        let factor = Factor::<V>::new(by, *kept.add(pivot));
        V::load(kept).xor(factor.times(first)).store(kept);
        let mut at = V::WIDTH;
        while at < width {
            V::load(kept.add(at)).xor(factor.times(V::load(new.add(at)))).store(kept.add(at));
            at += V::WIDTH;
        }
    }
}
