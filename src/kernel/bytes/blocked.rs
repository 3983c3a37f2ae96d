//! The matrix product, for rows of any length.
//!
//! A block of four output rows by two vectors, or by four with AVX-512, stays in registers while
//! the input rows stream past. So each input vector is loaded and prepared once for four products,
//! and each factor once for the block's width.
//!
//! # Safety
//! The processor has `V`'s instructions, the shapes are as `Multiplier::product` checks, and
//! without AVX-512 a row is at least one vector wide. `Rows` and `RowsMut` keep their rows inside
//! their buffers, and no vector here leaves its row.

use std::ops::Range;

use super::vector::Vector;
use super::{Groups, Multiplier, Product};

/// Input rows taken at a time: one for each bit of a mask.
const BATCH: usize = 64;
/// Bytes of input taken at a time, so that they stay in the first cache for all the output rows.
const TILE: usize = 16 << 10;

#[inline(always)]
pub unsafe fn product<V: Vector>(by: &Multiplier, product: &mut Product) {
    let (count, width) = (product.out.layout.count, product.out.layout.width);
    if count == 1 && product.input.count() <= BATCH {
        // Small fields make many such calls, for which the loops below are most of the work.
        let batch = 0..product.input.count();
        Block::<1>::new(by, product, 0, &batch).fill::<V>(&(0..width));
        return;
    }
    let mut batch = 0..0;
    while batch.end < product.input.count() {
        batch = batch.end..product.input.count().min(batch.end + BATCH);
        let tile = if count <= 4 { width } else { TILE >> (2 * batch.len() - 1).ilog2() };
        let mut columns = 0..0;
        while columns.end < width {
            columns = columns.end..width.min(columns.end + tile);
            let mut row = 0;
            while row < count {
                row += match count - row {
                    1 => Block::<1>::new(by, product, row, &batch).fill::<V>(&columns),
                    2 | 3 => Block::<2>::new(by, product, row, &batch).fill::<V>(&columns),
                    _ => Block::<4>::new(by, product, row, &batch).fill::<V>(&columns),
                };
            }
        }
    }
}

/// Bit i says whether any of the rows has a byte other than zero at i.
/// Each row has `len` bytes, at most 64.
#[inline(always)]
unsafe fn nonzero_columns<const R: usize>(rows: [*const u8; R], len: usize) -> u64 {
    const LOW_BITS: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    let mut mask = 0;
    if len < 8 {
        for at in 0..len {
            let any = rows.iter().fold(0, |any, row| any | *row.add(at));
            mask |= u64::from(any != 0) << at;
        }
        return mask;
    }
    for at in (0..len.div_ceil(8)).map(|word| (8 * word).min(len - 8)) {
        let word = |row: &*const u8| u64::from_le_bytes(*row.add(at).cast());
        let any = rows.iter().map(word).fold(0, |any, word| any | word);
        // Set the top bit of each byte that is not zero, then gather the top bits in the top byte.
        let tops = (((any & LOW_BITS) + LOW_BITS) | any) & !LOW_BITS;
        mask |= tops.wrapping_mul(0x0002_0408_1020_4081) >> 56 << at;
    }
    mask
}

/// `R` output rows, and a batch of input rows.
struct Block<'a, const R: usize> {
    by: &'a Multiplier,
    out: [*mut u8; R],
    accumulate: bool,
    factors: [*const u8; R],
    /// Bit i is set if input row i has a factor that is not zero.
    wanted: u64,
    input: *const u8,
    step: isize,
    groups: Groups,
    /// The input rows in each group, of all batches.
    group_size: usize,
}

impl<'a, const R: usize> Block<'a, R> {
    #[inline(always)]
    unsafe fn new(by: &'a Multiplier, of: &mut Product, row: usize, batch: &Range<usize>) -> Self {
        let Product { ref mut out, factors, input, groups, accumulate } = *of;
        let factors_of =
            |r| factors.entries.as_ptr().add(factors.layout.start(row + r) + batch.start);
        let (factors, entries) = (std::array::from_fn(factors_of), out.entries.as_mut_ptr());
        // In a block of short rows, looking for zeros takes longer than it saves.
        let wanted = match groups.count == 1 && (R == 1 || out.layout.width > 64) {
            true => nonzero_columns(factors, batch.len()),
            false => u64::MAX >> (BATCH - batch.len()),
        };
        Self {
            by,
            out: std::array::from_fn(|r| entries.add(out.layout.start(row + r))),
            accumulate: accumulate || batch.start > 0,
            factors,
            wanted,
            input: input.entries.as_ptr().add(input.layout.start(batch.start)),
            step: input.layout.step,
            groups,
            group_size: input.count(),
        }
    }

    /// Handles these columns, and returns `R`.
    #[inline(always)]
    unsafe fn fill<V: Vector>(&self, columns: &Range<usize>) -> usize {
        if self.wanted == 0 && self.accumulate {
            return R;
        }
        let Range { start: mut at, end } = *columns;
        while at < end {
            at += match end - at {
                left if V::AVX512 && left > 3 * V::WIDTH => self.fill_vectors::<V, 4>(at, left),
                left if left > V::WIDTH => self.fill_vectors::<V, 2>(at, left),
                left => self.fill_vectors::<V, 1>(at, left),
            };
        }
        R
    }

    /// Handles `C` vectors from `at` on, where `left` bytes remain, and returns their width.
    #[inline(always)]
    unsafe fn fill_vectors<V: Vector, const C: usize>(&self, at: usize, left: usize) -> usize {
        // A last vector that does not fit stops short, or else moves back to end with the row.
        let fresh = V::WIDTH.min(left - (C - 1) * V::WIDTH);
        let mut offsets: [usize; C] = std::array::from_fn(|c| at + c * V::WIDTH);
        offsets[C - 1] -= if V::AVX512 { 0 } else { V::WIDTH - fresh };

        let mut sums = [[V::zero(); C]; R];
        let span = u64::BITS - self.wanted.leading_zeros();
        // With few zeros, going through all the rows is faster than picking them out.
        if 4 * self.wanted.count_ones() > 3 * span {
            for group in 0..self.groups.count {
                let (first, input) = (group * self.group_size, group * self.groups.stride);
                for index in 0..span as usize {
                    let row = self.input.add(input).offset(self.step.wrapping_mul(index as isize));
                    self.add_input(&mut sums, first + index, row, offsets, fresh);
                }
            }
        } else {
            let mut wanted = self.wanted;
            while wanted != 0 {
                let index = wanted.trailing_zeros() as usize;
                let row = self.input.offset(self.step.wrapping_mul(index as isize));
                self.add_input(&mut sums, index, row, offsets, fresh);
                wanted &= wanted - 1;
            }
        }

        for (mut sums, row) in sums.into_iter().zip(self.out) {
            if self.accumulate && !V::AVX512 {
                sums[C - 1] = sums[C - 1].keep_last(fresh);
            }
            for (c, (mut sum, offset)) in sums.into_iter().zip(offsets).enumerate() {
                let len = if c == C - 1 { fresh } else { V::WIDTH };
                if self.accumulate {
                    sum = sum.xor(V::load_first(row.add(offset), len));
                }
                sum.store_first(row.add(offset), len);
            }
        }
        C * V::WIDTH
    }

    /// Adds the input row, times column `index` of the factors.
    #[inline(always)]
    unsafe fn add_input<V: Vector, const C: usize>(
        &self,
        sums: &mut [[V; C]; R],
        index: usize,
        row: *const u8,
        offsets: [usize; C],
        fresh: usize,
    ) {
        // A part at a time, or the registers would not hold it all.
        for part in 0..V::PARTS {
            let mut operands = [V::load_first(row.add(offsets[C - 1]), fresh).operand(part); C];
            for c in 0..C - 1 {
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
