//! The loops that all vector versions of the byte kernel share.
//!
//! A block of four output rows by two vectors stays in registers while the input rows stream past,
//! so each input vector is loaded and prepared once for four products, and each factor once for
//! two. Everything here is inlined into a function that enables the instructions.

use std::mem::MaybeUninit;
use std::ops::Range;

use super::Multiplier;
use crate::kernel::{Rows, RowsMut};

/// A vector of bytes in one instruction set.
///
/// # Safety
/// Every method needs a processor with that set; `load` and `store` need `WIDTH` valid bytes.
pub trait Vector: Copy {
    const WIDTH: usize;
    /// A vector made ready to be multiplied.
    type Operand: Copy;
    /// A constant made ready to multiply by.
    type Factor: Copy;

    unsafe fn load(from: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn operand(self) -> Self::Operand;
    unsafe fn factor(multiplier: &Multiplier, constant: u8) -> Self::Factor;
    unsafe fn product(factor: Self::Factor, operand: Self::Operand) -> Self;
}

/// Input rows and columns taken at a time, so that they stay in cache for all the output rows.
const BATCH: usize = 64;
const TILE: usize = 2048;

/// Zeros, then ones: a load at the right place gives a mask that keeps the last so many bytes.
static MASKS: [[u8; 32]; 2] = [[0; 32], [0xFF; 32]];

/// An input row, and what it is multiplied by for each of `R` output rows.
#[derive(Clone, Copy)]
struct Term<const R: usize> {
    row: *const u8,
    factors: [u8; R],
}

/// `out += factors × input`.
///
/// # Safety
/// The processor has `V`'s instructions, the shapes agree, and rows are at least `V::WIDTH` wide.
#[inline(always)]
pub unsafe fn mul_add<V: Vector>(by: &Multiplier, mut out: RowsMut, factors: Rows, input: Rows) {
    let (count, width) = (out.layout.count, out.layout.width);
    let mut columns = 0..0;
    while columns.end < width {
        columns = columns.end..width.min(columns.end + TILE);
        let mut batch = 0..0;
        while batch.end < input.count() {
            batch = batch.end..input.count().min(batch.end + BATCH);
            let mut row = 0;
            while row < count {
                let part = Part { by, factors, input, row, batch: &batch, columns: &columns };
                // SAFETY: the caller's promises, and each arm has as many rows left as it takes.
                row += unsafe {
                    match count - row {
                        1 => part.add_to::<V, 1>(&mut out),
                        2 => part.add_to::<V, 2>(&mut out),
                        3 => part.add_to::<V, 3>(&mut out),
                        _ => part.add_to::<V, 4>(&mut out),
                    }
                };
            }
        }
    }
}

/// The share of a batch of input rows in some columns of a few output rows, from `row` on.
struct Part<'a> {
    by: &'a Multiplier,
    factors: Rows<'a>,
    input: Rows<'a>,
    row: usize,
    batch: &'a Range<usize>,
    columns: &'a Range<usize>,
}

impl Part<'_> {
    /// Handles `R` output rows, and returns `R`.
    ///
    /// # Safety
    /// As for [`mul_add`], and `out` has `R` rows from `self.row` on.
    #[inline(always)]
    unsafe fn add_to<V: Vector, const R: usize>(&self, out: &mut RowsMut) -> usize {
        let Self { by, factors, input, row, .. } = *self;
        let mut terms = [MaybeUninit::<Term<R>>::uninit(); BATCH];
        // SAFETY: `Rows` and `RowsMut` keep their rows inside their buffers, and every index here
        // is within the shapes. A batch has at most `BATCH` terms, and the first `used` are
        // written. Each vector ends by `columns.end`, and starts inside the row, which is at
        // least one vector wide.
        unsafe {
            let mut used = 0;
            for index in self.batch.clone() {
                let factor =
                    |r| *factors.entries.as_ptr().add(factors.layout.start(row + r) + index);
                let factors: [u8; R] = std::array::from_fn(factor);
                let row = input.entries.as_ptr().add(input.layout.start(index));
                terms.get_unchecked_mut(used).write(Term { row, factors });
                used += usize::from(factors.iter().fold(0, |any, factor| any | factor) != 0);
            }
            if used == 0 {
                return R;
            }
            let terms = std::slice::from_raw_parts(terms.as_ptr().cast::<Term<R>>(), used);
            let entries = out.entries.as_mut_ptr();
            let out: [_; R] = std::array::from_fn(|r| entries.add(out.layout.start(row + r)));

            let Range { start: mut at, end } = *self.columns;
            while end - at >= 2 * V::WIDTH {
                block::<V, R, 2>(by, out, terms, [at, at + V::WIDTH], V::WIDTH);
                at += 2 * V::WIDTH;
            }
            // The last vector is moved back to end with the row. What it covers again is masked.
            let (left, last) = (end - at, end - V::WIDTH);
            if left > V::WIDTH {
                block::<V, R, 2>(by, out, terms, [at, last], left - V::WIDTH);
            } else if left > 0 {
                block::<V, R, 1>(by, out, terms, [last], left);
            }
        }
        R
    }
}

/// Adds the terms to the vectors at `offsets` in each row of `out`; in the last of them, to the
/// final `fresh` bytes only.
///
/// # Safety
/// The processor has `V`'s instructions, all rows hold those vectors, and `fresh <= V::WIDTH`.
#[inline(always)]
unsafe fn block<V: Vector, const R: usize, const C: usize>(
    by: &Multiplier,
    out: [*mut u8; R],
    terms: &[Term<R>],
    offsets: [usize; C],
    fresh: usize,
) {
    // SAFETY: the caller's promises; the loads from `MASKS` end within its 64 bytes.
    unsafe {
        let masks = MASKS.as_flattened().as_ptr();
        let mut sums = [[V::load(masks); C]; R];
        for term in terms {
            let mut operands = [V::load(term.row.add(offsets[0])).operand(); C];
            for c in 1..C {
                operands[c] = V::load(term.row.add(offsets[c])).operand();
            }
            for (sums, &constant) in sums.iter_mut().zip(&term.factors) {
                let factor = V::factor(by, constant);
                for (sum, &operand) in sums.iter_mut().zip(&operands) {
                    *sum = sum.xor(V::product(factor, operand));
                }
            }
        }
        let mask = V::load(masks.add(32 - V::WIDTH + fresh));
        for (mut sums, row) in sums.into_iter().zip(out) {
            sums[C - 1] = sums[C - 1].and(mask);
            for (sum, offset) in sums.into_iter().zip(offsets) {
                V::load(row.add(offset)).xor(sum).store(row.add(offset));
            }
        }
    }
}
