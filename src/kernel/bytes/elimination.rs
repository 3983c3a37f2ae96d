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
    let (mut sums, mut term) = ([V::zero(); C], kept.as_ptr().add(at));
    // Adding a pair first halves the chain of additions, which the whole step waits for.
    let (pairs, odd) = pivots.as_chunks();
    for &[first, second] in pairs {
        let factors = [Factor::<V>::new(by, row[first]), Factor::new(by, row[second])];
        for (c, sum) in sums.iter_mut().enumerate() {
            let first = factors[0].times(V::load(term.add(c * V::WIDTH)));
            let second = factors[1].times(V::load(term.add(row.len() + c * V::WIDTH)));
            *sum = sum.xor(first.xor(second));
        }
        term = term.wrapping_add(2 * row.len());
    }
    for &pivot in odd {
        let factor = Factor::<V>::new(by, row[pivot]);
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
    let scale = Factor::<V>::new(by, scale);
    match row.len() / V::WIDTH {
        1 => sweep_holding::<V, 1>(by, rows, pivot, scale, &row[..V::WIDTH]),
        2 => sweep_holding::<V, 2>(by, rows, pivot, scale, &row[..2 * V::WIDTH]),
        3 => sweep_holding::<V, 3>(by, rows, pivot, scale, &row[..3 * V::WIDTH]),
        _ => sweep_holding::<V, 4>(by, rows, pivot, scale, row),
    }
}

/// Holds the first `C` vectors of the new row in registers.
#[inline(always)]
unsafe fn sweep_holding<V: Vector, const C: usize>(
    by: &Multiplier,
    rows: &mut [u8],
    pivot: usize,
    scale: Factor<V>,
    row: &[u8],
) {
    let (width, start, mut held) = (row.len(), rows.as_mut_ptr(), [V::zero(); C]);
    let (new, others) = (start.add(rows.len() - width), (C * V::WIDTH..width).step_by(V::WIDTH));
    for (c, held) in held.iter_mut().enumerate() {
        *held = scale.times(V::load(row.as_ptr().add(c * V::WIDTH)));
        held.store(new.add(c * V::WIDTH));
    }
    for at in others.clone() {
        scale.times(V::load(row.as_ptr().add(at))).store(new.add(at));
    }
    // Backwards, since `reduce` has left the last rows in the cache, and will want the first next.
    let mut kept = new;
    while kept > start {
        kept = kept.sub(width);
        let factor = Factor::<V>::new(by, *kept.add(pivot));
        for (c, &held) in held.iter().enumerate() {
            V::load(kept.add(c * V::WIDTH)).xor(factor.times(held)).store(kept.add(c * V::WIDTH));
        }
        for at in others.clone() {
            V::load(kept.add(at)).xor(factor.times(V::load(new.add(at)))).store(kept.add(at));
        }
    }
}
