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

use std::ops::Range;

use super::tiles::{Band, Columns};
use super::vector::Vector;
use super::{Multiplier, Product};

const BATCH: usize = Product::BATCH;
/// Bytes of input taken at a time, so that they stay in the first cache for all the output rows.
const TILE: usize = 16 << 10;

#[inline(always)]
pub unsafe fn product<V: Vector>(by: &Multiplier, product: &mut Product) {
    let (count, width) = (product.out.layout.count, product.out.layout.width);
    let (terms, mut batch) = (product.input.count(), 0..0);
    while batch.end < terms {
        batch = batch.end..terms.min(batch.end + BATCH);
        let tile = if count <= 4 { width } else { TILE >> (2 * batch.len() - 1).ilog2() };
        let mut columns = 0..0;
        while columns.end < width {
            // The last tile takes what would be less than a vector.
            let is_last = width - columns.end < tile + V::WIDTH;
            columns = columns.end..if is_last { width } else { columns.end + tile };
            let mut row = 0;
            while row < count {
                row += match count - row {
                    1 => Block::<1>::new::<V>(by, product, row, &batch).cover::<V>(&columns),
                    2 | 3 => Block::<2>::new::<V>(by, product, row, &batch).cover::<V>(&columns),
                    8.. if V::AVX512 && width <= V::WIDTH => {
                        Block::<8>::new::<V>(by, product, row, &batch)
                            .fill_tile::<V, 1>(Columns::take::<V>(&mut 0, width));
                        8
                    }
                    _ => Block::<4>::new::<V>(by, product, row, &batch).cover::<V>(&columns),
                };
            }
        }
    }
}

/// One output row, and one batch. There are many such calls, and the set-up above would be most
/// of their work.
#[inline(always)]
pub unsafe fn row_product<V: Vector>(by: &Multiplier, product: &mut Product) {
    let (batch, columns) = (0..product.input.count(), 0..product.out.layout.width);
    Block::<1>::new::<V>(by, product, 0, &batch).cover::<V>(&columns);
}

/// Bit i says whether any of the rows has a byte other than zero at i.
/// Each row has `len` bytes, at most 64.
#[inline(always)]
unsafe fn nonzero_columns<V: Vector, const R: usize>(rows: [*const u8; R], len: usize) -> u64 {
    if V::AVX512 {
        let mut mask = 0;
        for row in rows {
            mask |= V::load_first(row, len).nonzero_bytes();
        }
        return mask;
    }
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

/// An input row, and the column of the factors that multiplies it.
#[derive(Clone, Copy)]
struct Term {
    row: *const u8,
    column: usize,
}

/// `R` output rows, and a batch of input rows.
struct Block<'a, const R: usize> {
    by: &'a Multiplier,
    out: [*mut u8; R],
    accumulate: bool,
    factors: [*const u8; R],
    input: *const u8,
    step: isize,
    /// Bit i is set if input row i has a factor that is not zero.
    wanted: u64,
    /// With few zeros, counting through this many rows is quicker than picking the wanted ones out. A single
    /// output row must not read the others.
    dense: Option<usize>,
}

impl<'a, const R: usize> Block<'a, R> {
    #[inline(always)]
    unsafe fn new<V: Vector>(
        by: &'a Multiplier,
        of: &mut Product,
        row: usize,
        batch: &Range<usize>,
    ) -> Self {
        let (mut out, mut factors) = ([std::ptr::null_mut(); R], [std::ptr::null(); R]);
        let (entries, of_factors) = (of.out.entries.as_mut_ptr(), of.factors.entries.as_ptr());
        for r in 0..R {
            out[r] = entries.add(of.out.layout.start(row + r));
            factors[r] = of_factors.add(of.factors.layout.start(row + r) + batch.start);
        }
        // In a block of short rows, looking for zeros takes longer than it saves.
        let wanted = match R == 1 || of.out.layout.width > 64 {
            true => nonzero_columns::<V, R>(factors, batch.len()),
            false => u64::MAX >> (BATCH - batch.len()),
        };
        let span = u64::BITS - wanted.leading_zeros();
        Self {
            by,
            out,
            accumulate: of.accumulate || batch.start > 0,
            factors,
            input: of.input.entries.as_ptr().add(of.input.layout.start(batch.start)),
            step: of.input.layout.step,
            wanted,
            dense: (span - wanted.count_ones() <= if R == 1 { 0 } else { span / 4 })
                .then_some(span as usize),
        }
    }

    /// Handles these columns, and returns `R`.
    #[inline(always)]
    unsafe fn cover<V: Vector>(&self, columns: &Range<usize>) -> usize {
        if self.wanted == 0 && self.accumulate { R } else { self.fill::<V>(columns.clone()) }
    }

    /// Adds the first `span` input rows.
    #[inline(always)]
    unsafe fn add_all<V: Vector, const C: usize>(
        &self,
        sums: &mut [[V; C]; R],
        span: usize,
        columns: Columns<C>,
    ) {
        let mut next = Term { row: self.input, column: 0 };
        if V::AVX512 && span % 2 == 1 {
            next = self.add_terms::<V, C, 1>(sums, next, columns);
        }
        while next.column != span {
            next = match V::AVX512 {
                true => self.add_terms::<V, C, 2>(sums, next, columns),
                false => self.add_terms::<V, C, 1>(sums, next, columns),
            };
        }
    }

    /// Adds the wanted input rows.
    #[inline(always)]
    unsafe fn add_wanted<V: Vector, const C: usize>(
        &self,
        sums: &mut [[V; C]; R],
        columns: Columns<C>,
    ) {
        let mut wanted = self.wanted;
        while wanted != 0 {
            let column = wanted.trailing_zeros() as usize;
            let row = self.input.offset(self.step.wrapping_mul(column as isize));
            self.add_terms::<V, C, 1>(sums, Term { row, column }, columns);
            wanted &= wanted - 1;
        }
    }

    /// Adds `I` terms from this one on, and gives the next.
    #[inline(always)]
    unsafe fn add_terms<V: Vector, const C: usize, const I: usize>(
        &self,
        sums: &mut [[V; C]; R],
        Term { mut row, column }: Term,
        columns: Columns<C>,
    ) -> Term {
        let mut operands = [[[V::zero(); C]; I]; 2];
        for i in 0..I {
            let bytes: [V; C] = columns.load(row);
            row = row.wrapping_offset(self.step);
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
                    factors[i] = V::factor(self.by, *self.factors[r].add(column + i), part);
                }
                for c in 0..C {
                    for i in 0..I {
                        sums[r][c] = sums[r][c].xor(V::product(factors[i], operands[part][i][c]));
                    }
                }
            }
        }
        Term { row, column: column + I }
    }
}

impl<const R: usize> Band for Block<'_, R> {
    const ROWS: usize = R;

    #[inline(always)]
    unsafe fn fill_tile<V: Vector, const C: usize>(&self, columns: Columns<C>) {
        let mut sums = [[V::zero(); C]; R];
        if self.accumulate {
            for r in 0..R {
                sums[r] = columns.load(self.out[r]);
            }
        }
        match self.dense {
            Some(span) => self.add_all(&mut sums, span, columns),
            None => self.add_wanted(&mut sums, columns),
        }
        for r in 0..R {
            columns.store(sums[r], self.out[r]);
        }
    }
}
