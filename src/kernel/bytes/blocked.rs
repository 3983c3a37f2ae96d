//! The matrix product, for rows of any length.
//!
//! A block of four output rows by two vectors, or by four with AVX-512, stays in registers while
//! the input rows stream past. So each input vector is loaded and prepared once for four products,
//! and each factor once for the block's width. AVX-512 adds three vectors at once, so it takes the input
//! rows in pairs.
//!
//! # Safety
//! The processor has `V`'s instructions, the shapes are as `Multiplier::product` checks, and
//! without AVX-512 a row is at least one vector wide. `Rows` and `RowsMut` keep their rows inside
//! their buffers, and no vector here leaves its row.

// Loops over indices are what the compiler keeps in registers.
#![allow(clippy::needless_range_loop)]

use std::mem::MaybeUninit;
use std::ops::Range;

use super::vector::Vector;
use super::{Multiplier, Product};

const BATCH: usize = Product::BATCH;
/// Bytes of input taken at a time, so that they stay in the first cache for all the output rows.
const TILE: usize = 16 << 10;

#[inline(always)]
pub unsafe fn product<V: Vector>(by: &Multiplier, product: &mut Product) {
    let (count, width) = (product.out.layout.count, product.out.layout.width);
    let (terms, input) = (product.factors.layout.width, &product.input);
    let mut room = MaybeUninit::<[*const u8; BATCH]>::uninit();
    let (list, mut batch) = (room.as_mut_ptr().cast::<*const u8>(), 0..0);
    let (mut next, step) = (input.entries.as_ptr().add(input.layout.start(0)), input.layout.step);
    let (size, mut left) = (input.count(), input.count());
    while batch.end < terms {
        batch = batch.end..terms.min(batch.end + BATCH);
        for at in 0..batch.len() {
            *list.add(at) = next;
            (next, left) = (next.wrapping_offset(step), left - 1);
            if left == 0 {
                next = next.wrapping_offset(step.wrapping_mul(-(size as isize)));
                (next, left) = (next.wrapping_add(product.groups.stride), size);
            }
        }
        let inputs = |at: usize| *list.add(at);
        let tile = if count <= 4 { width } else { TILE >> (2 * batch.len() - 1).ilog2() };
        let mut columns = 0..0;
        while columns.end < width {
            // The last tile takes what would be less than a vector.
            let is_last = width - columns.end < tile + V::WIDTH;
            columns = columns.end..if is_last { width } else { columns.end + tile };
            let mut row = 0;
            while row < count {
                row += match count - row {
                    1 => Block::<1, _>::new(by, product, row, &batch, inputs).fill::<V>(&columns),
                    2 | 3 => {
                        Block::<2, _>::new(by, product, row, &batch, inputs).fill::<V>(&columns)
                    }
                    8.. if V::AVX512 && width <= V::WIDTH => {
                        Block::<8, _>::new(by, product, row, &batch, inputs)
                            .fill_vectors::<V, 1>(0, width);
                        8
                    }
                    _ => Block::<4, _>::new(by, product, row, &batch, inputs).fill::<V>(&columns),
                };
            }
        }
    }
}

/// One output row, and one batch in one group. There are many such calls, and the set-up above would be most
/// of their work.
#[inline(always)]
pub unsafe fn row_product<V: Vector>(by: &Multiplier, product: &mut Product) {
    let (input, width) = (&product.input, product.out.layout.width);
    let (first, step) = (input.entries.as_ptr().add(input.layout.start(0)), input.layout.step);
    let (batch, inputs) =
        (0..input.count(), |at: usize| first.offset(step.wrapping_mul(at as isize)));
    Block::<1, _>::new(by, product, 0, &batch, inputs).fill::<V>(&(0..width));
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
struct Block<'a, const R: usize, Inputs> {
    by: &'a Multiplier,
    out: [*mut u8; R],
    accumulate: bool,
    factors: [*const u8; R],
    inputs: Inputs,
    /// Bit i is set if input row i has a factor that is not zero.
    wanted: u64,
}

impl<'a, const R: usize, Inputs: Fn(usize) -> *const u8> Block<'a, R, Inputs> {
    #[inline(always)]
    unsafe fn new(
        by: &'a Multiplier,
        of: &mut Product,
        row: usize,
        batch: &Range<usize>,
        inputs: Inputs,
    ) -> Self {
        let (mut out, mut factors) = ([std::ptr::null_mut(); R], [std::ptr::null(); R]);
        let (entries, of_factors) = (of.out.entries.as_mut_ptr(), of.factors.entries.as_ptr());
        for r in 0..R {
            out[r] = entries.add(of.out.layout.start(row + r));
            factors[r] = of_factors.add(of.factors.layout.start(row + r) + batch.start);
        }
        // In a block of short rows, looking for zeros takes longer than it saves.
        let wanted = match R == 1 || of.out.layout.width > 64 {
            true => nonzero_columns(factors, batch.len()),
            false => u64::MAX >> (BATCH - batch.len()),
        };
        Self { by, out, accumulate: of.accumulate || batch.start > 0, factors, inputs, wanted }
    }

    /// Handles these columns, and returns `R`. The narrow steps go first, so that a last vector that does not
    /// fit can move back over one of its own step.
    #[inline(always)]
    unsafe fn fill<V: Vector>(&self, columns: &Range<usize>) -> usize {
        if self.wanted == 0 && self.accumulate {
            return R;
        }
        let Range { start: mut at, end } = *columns;
        while at < end {
            at += match (end - at).div_ceil(V::WIDTH) % 4 {
                1 | 3 => self.fill_vectors::<V, 1>(at, end),
                0 if V::AVX512 || R == 1 => self.fill_vectors::<V, 4>(at, end),
                _ => self.fill_vectors::<V, 2>(at, end),
            };
        }
        R
    }

    /// Handles `C` vectors from `at` on, and returns their width.
    #[inline(always)]
    unsafe fn fill_vectors<V: Vector, const C: usize>(&self, at: usize, end: usize) -> usize {
        let (mut offsets, mut len) = ([at; C], V::WIDTH);
        for c in 1..C {
            offsets[c] = at + c * V::WIDTH;
        }
        match C {
            1 => len = V::WIDTH.min(end - at),
            _ => offsets[C - 1] = offsets[C - 1].min(end - V::WIDTH),
        }

        let mut sums = [[V::zero(); C]; R];
        if self.accumulate {
            for r in 0..R {
                sums[r] = load(self.out[r], offsets, len);
            }
        }
        let mut wanted = self.wanted;
        // Counting through a run of rows is quicker than picking each out.
        while !V::AVX512 && wanted != 0 {
            for index in take_run(&mut wanted) {
                self.add_inputs(&mut sums, [index], offsets, len);
            }
        }
        if wanted.count_ones() % 2 == 1 {
            self.add_inputs(&mut sums, [take_lowest(&mut wanted)], offsets, len);
        }
        while wanted != 0 {
            let pair = [take_lowest(&mut wanted), take_lowest(&mut wanted)];
            self.add_inputs(&mut sums, pair, offsets, len);
        }
        for r in 0..R {
            for c in 0..C {
                let to = self.out[r].add(offsets[c]);
                if C == 1 { sums[r][c].store_first(to, len) } else { sums[r][c].store(to) }
            }
        }
        C * V::WIDTH
    }

    /// Adds these input rows, each times its column of the factors.
    #[inline(always)]
    unsafe fn add_inputs<V: Vector, const C: usize, const I: usize>(
        &self,
        sums: &mut [[V; C]; R],
        indices: [usize; I],
        offsets: [usize; C],
        len: usize,
    ) {
        let mut operands = [[[V::zero(); C]; I]; 2];
        for i in 0..I {
            let bytes: [V; C] = load((self.inputs)(indices[i]), offsets, len);
            for part in 0..V::PARTS {
                for c in 0..C {
                    operands[part][i][c] = bytes[c].operand(part);
                }
            }
        }
        for r in 0..R {
            for part in 0..V::PARTS {
                let mut factors = [V::zero(); I];
                for i in 0..I {
                    factors[i] = V::factor(self.by, *self.factors[r].add(indices[i]), part);
                }
                for c in 0..C {
                    for i in 0..I {
                        sums[r][c] = sums[r][c].xor(V::product(factors[i], operands[part][i][c]));
                    }
                }
            }
        }
    }
}

/// Only a lone vector can be short.
#[inline(always)]
unsafe fn load<V: Vector, const C: usize>(row: *const u8, at: [usize; C], len: usize) -> [V; C] {
    let mut vectors = [V::zero(); C];
    for c in 0..C {
        vectors[c] =
            if C == 1 { V::load_first(row.add(at[c]), len) } else { V::load(row.add(at[c])) };
    }
    vectors
}

#[inline(always)]
fn take_lowest(bits: &mut u64) -> usize {
    let lowest = bits.trailing_zeros();
    *bits &= *bits - 1;
    lowest as usize
}

/// The lowest bit that is set, and those that follow it without a gap.
#[inline(always)]
fn take_run(bits: &mut u64) -> Range<usize> {
    let (first, carried) = (bits.trailing_zeros(), (*bits | (*bits - 1)).wrapping_add(1));
    *bits &= carried;
    first as usize..carried.trailing_zeros() as usize
}
