//! The loops that all vector versions of the byte kernel share.
//!
//! A block of four output rows by two vectors stays in registers while the input rows stream past,
//! so each input vector is loaded and prepared once for four products, and each factor once for
//! two. Everything here is inlined into a function that enables the instructions.

use std::ops::Range;

use super::Multiplier;
use crate::kernel::{Rows, RowsMut};

/// A vector of bytes in one instruction set.
///
/// # Safety
/// Every method needs a processor with that set; `load` and `store` need `WIDTH` valid bytes.
pub trait Vector: Copy {
    const WIDTH: usize;
    /// A product is the sum of this many parts: one for each nibble, or one in all.
    const PARTS: usize;

    unsafe fn load(from: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    /// The part of each byte, ready to be multiplied.
    unsafe fn operand(self, part: usize) -> Self;
    /// A constant, ready to multiply that part.
    unsafe fn factor(multiplier: &Multiplier, constant: u8, part: usize) -> Self;
    unsafe fn product(factor: Self, operand: Self) -> Self;
}

/// Input rows taken at a time: one for each bit of a mask.
const BATCH: usize = 64;
/// Bytes of input taken at a time, so that they stay in the first cache for all the output rows.
const TILE: usize = 16 << 10;

/// Zeros, then ones: a load at the right place gives a mask that keeps the last so many bytes.
static MASKS: [[u8; 32]; 2] = [[0; 32], [0xFF; 32]];

/// `out += factors × input`.
///
/// # Safety
/// The processor has `V`'s instructions, the shapes agree, and rows are at least `V::WIDTH` wide.
#[inline(always)]
pub unsafe fn mul_add<V: Vector>(by: &Multiplier, mut out: RowsMut, factors: Rows, input: Rows) {
    let (count, width) = (out.layout.count, out.layout.width);
    if input.count() == 1 && width.is_multiple_of(V::WIDTH) {
        // SAFETY: the caller's promises, and the two conditions.
        return unsafe { add_multiples::<V>(by, out, factors, input.row(0)) };
    }
    let mut batch = 0..0;
    while batch.end < input.count() {
        batch = batch.end..input.count().min(batch.end + BATCH);
        let tile = if count <= 4 { width } else { TILE >> (2 * batch.len() - 1).ilog2() };
        let mut columns = 0..0;
        while columns.end < width {
            columns = columns.end..width.min(columns.end + tile);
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

/// Adds a multiple of one row to each output row. Elimination does this to many short rows, where
/// setting up a block would take longer than the work.
///
/// # Safety
/// As for [`mul_add`], with one input row that is a whole number of vectors.
#[inline(always)]
unsafe fn add_multiples<V: Vector>(by: &Multiplier, out: RowsMut, factors: Rows, input: &[u8]) {
    // SAFETY: `Rows` and `RowsMut` keep their rows inside their buffers, and the shapes agree.
    unsafe {
        for row in 0..out.layout.count {
            let constant = *factors.entries.get_unchecked(factors.layout.start(row));
            let sums = out.entries.as_mut_ptr().add(out.layout.start(row));
            let factor = [V::factor(by, constant, 0), V::factor(by, constant, V::PARTS - 1)];
            for at in (0..if constant == 0 { 0 } else { input.len() }).step_by(V::WIDTH) {
                let (term, mut sum) = (V::load(input.as_ptr().add(at)), V::load(sums.add(at)));
                for (part, &factor) in factor[..V::PARTS].iter().enumerate() {
                    sum = sum.xor(V::product(factor, term.operand(part)));
                }
                sum.store(sums.add(at));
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
        let Self { by, factors, input, row, batch, columns } = *self;
        // SAFETY: `Rows` and `RowsMut` keep their rows inside their buffers, and every index here
        // is within the shapes. Each vector ends by `columns.end`, and starts inside the row, which
        // is at least one vector wide.
        unsafe {
            let factors_of =
                |r| factors.entries.as_ptr().add(factors.layout.start(row + r) + batch.start);
            let (factors, entries) = (std::array::from_fn(factors_of), out.entries.as_mut_ptr());
            let wanted = nonzero_columns(factors, batch.len());
            if wanted == 0 {
                return R;
            }
            let block = Block::<R> {
                by,
                out: std::array::from_fn(|r| entries.add(out.layout.start(row + r))),
                factors,
                wanted,
                dense: 4 * wanted.count_ones() > 3 * (u64::BITS - wanted.leading_zeros()),
                input: input.entries.as_ptr().add(input.layout.start(batch.start)),
                step: input.layout.step,
            };
            let Range { start: mut at, end } = *columns;
            while end - at >= 2 * V::WIDTH {
                block.add::<V, 2>([at, at + V::WIDTH], V::WIDTH);
                at += 2 * V::WIDTH;
            }
            // The last vector is moved back to end with the row. What it covers again is masked.
            let (left, last) = (end - at, end - V::WIDTH);
            if left > V::WIDTH {
                block.add::<V, 2>([at, last], left - V::WIDTH);
            } else if left > 0 {
                block.add::<V, 1>([last], left);
            }
        }
        R
    }
}

/// Bit i says whether any of the rows has a byte other than zero at i.
///
/// # Safety
/// Each row has `len` bytes, at most 64.
#[inline(always)]
unsafe fn nonzero_columns<const R: usize>(rows: [*const u8; R], len: usize) -> u64 {
    const LOW_BITS: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    let mut mask = 0;
    if len < 8 {
        for at in 0..len {
            // SAFETY: `at < len`.
            let any = rows.iter().fold(0, |any, row| any | unsafe { *row.add(at) });
            mask |= u64::from(any != 0) << at;
        }
        return mask;
    }
    for at in (0..len.div_ceil(8)).map(|word| (8 * word).min(len - 8)) {
        // SAFETY: `at + 8 <= len`.
        let word = |row: &*const u8| u64::from_le_bytes(unsafe { *row.add(at).cast() });
        let any = rows.iter().map(word).fold(0, |any, word| any | word);
        // Set the top bit of each byte that is not zero, then gather the top bits in the top byte.
        let tops = (((any & LOW_BITS) + LOW_BITS) | any) & !LOW_BITS;
        mask |= tops.wrapping_mul(0x0002_0408_1020_4081) >> 56 << at;
    }
    mask
}

/// `R` output rows, and the input rows that have a share in them.
struct Block<'a, const R: usize> {
    by: &'a Multiplier,
    out: [*mut u8; R],
    factors: [*const u8; R],
    /// Bit i is set if input row i has a factor that is not zero.
    wanted: u64,
    /// Whether so many are that going through all is faster than picking them out.
    dense: bool,
    input: *const u8,
    step: isize,
}

impl<const R: usize> Block<'_, R> {
    /// Adds to the vectors at `offsets` in each row; in the last, to the final `fresh` bytes only.
    ///
    /// # Safety
    /// The processor has `V`'s instructions, all rows hold those vectors, and `fresh <= V::WIDTH`.
    #[inline(always)]
    unsafe fn add<V: Vector, const C: usize>(&self, offsets: [usize; C], fresh: usize) {
        // SAFETY: the caller's promises; the loads from `MASKS` end within its 64 bytes.
        unsafe {
            let masks = MASKS.as_flattened().as_ptr();
            let mut sums = [[V::load(masks); C]; R];
            if self.dense {
                for index in 0..(u64::BITS - self.wanted.leading_zeros()) as usize {
                    self.add_input(&mut sums, index, offsets);
                }
            } else {
                let mut wanted = self.wanted;
                while wanted != 0 {
                    self.add_input(&mut sums, wanted.trailing_zeros() as usize, offsets);
                    wanted &= wanted - 1;
                }
            }
            let mask = V::load(masks.add(32 - V::WIDTH + fresh));
            for (mut sums, row) in sums.into_iter().zip(self.out) {
                sums[C - 1] = sums[C - 1].and(mask);
                for (sum, offset) in sums.into_iter().zip(offsets) {
                    V::load(row.add(offset)).xor(sum).store(row.add(offset));
                }
            }
        }
    }

    /// # Safety
    /// As for `add`, and the batch has that input row.
    #[inline(always)]
    unsafe fn add_input<V: Vector, const C: usize>(
        &self,
        sums: &mut [[V; C]; R],
        index: usize,
        offsets: [usize; C],
    ) {
        // SAFETY: the caller's promises.
        unsafe {
            let row = self.input.offset(self.step.wrapping_mul(index as isize));
            // A part at a time, or the registers would not hold it all.
            for part in 0..V::PARTS {
                let mut operands = [V::load(row.add(offsets[0])).operand(part); C];
                for c in 1..C {
                    operands[c] = V::load(row.add(offsets[c])).operand(part);
                }
                for (sums, factors) in sums.iter_mut().zip(self.factors) {
                    let factor = V::factor(self.by, *factors.add(index), part);
                    for (sum, &operand) in sums.iter_mut().zip(&operands) {
                        *sum = sum.xor(V::product(factor, operand));
                    }
                }
            }
        }
    }
}
