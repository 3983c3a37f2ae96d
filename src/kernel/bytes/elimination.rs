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
    while at < row.len() {
        at += match (row.len() - at) / V::WIDTH {
            1 => reduce_columns::<V, 1>(by, out, row, (kept, pivots), at),
            2 | 3 => reduce_columns::<V, 2>(by, out, row, (kept, pivots), at),
            _ => reduce_columns::<V, 4>(by, out, row, (kept, pivots), at),
        };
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
    let new = rows.as_mut_ptr().add(rows.len() - width);
    for at in (0..width).step_by(V::WIDTH) {
        scale.times(V::load(row.as_ptr().add(at))).store(new.add(at));
    }
    match width / V::WIDTH {
        1 => add_last::<V>(by, rows, pivot, V::WIDTH),
        2 => add_last::<V>(by, rows, pivot, 2 * V::WIDTH),
        4 => add_last::<V>(by, rows, pivot, 4 * V::WIDTH),
        _ => add_last::<V>(by, rows, pivot, width),
    }
}

/// Given a constant width, the compiler keeps the last row in registers.
#[inline(always)]
unsafe fn add_last<V: Vector>(by: &Multiplier, rows: &mut [u8], pivot: usize, width: usize) {
    let (others, last) = rows.split_at_mut_unchecked(rows.len() - width);
    add_multiples::<V>(by, others, pivot, last);
}

#[inline(always)]
unsafe fn add_multiples<V: Vector>(by: &Multiplier, rows: &mut [u8], pivot: usize, new: &[u8]) {
    // Backwards, since `reduce` has left the last rows in the cache, and will want the first next.
    let (start, mut kept) = (rows.as_mut_ptr(), rows.as_mut_ptr().add(rows.len()));
    while kept > start {
        kept = kept.sub(new.len());
        let (factor, mut at) = (Factor::<V>::new(by, *kept.add(pivot)), 0);
        while at < new.len() {
            V::load(kept.add(at))
                .xor(factor.times(V::load(new.as_ptr().add(at))))
                .store(kept.add(at));
            at += V::WIDTH;
        }
    }
}
