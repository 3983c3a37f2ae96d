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

use super::vector::Vector;
use super::{Groups, Multiplier, Product};

const BATCH: usize = Product::BATCH;
/// Bytes of input taken at a time, so that they stay in the first cache for all the output rows.
const TILE: usize = 16 << 10;

#[inline(always)]
pub unsafe fn product<V: Vector>(by: &Multiplier, product: &mut Product) {
    let (count, width) = (product.out.layout.count, product.out.layout.width);
    let (terms, groups, mut batch) = (product.input.count(), product.groups, 0..0);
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
                    1 => Block::<1>::new(by, product, row, &batch, groups).fill::<V>(&columns),
                    2 | 3 => Block::<2>::new(by, product, row, &batch, groups).fill::<V>(&columns),
                    8.. if V::AVX512 && width <= V::WIDTH => {
                        Block::<8>::new(by, product, row, &batch, groups)
                            .fill_vectors::<V, 1>(0, width);
                        8
                    }
                    _ => Block::<4>::new(by, product, row, &batch, groups).fill::<V>(&columns),
                };
            }
        }
    }
}

/// One output row, and one batch in one group. There are many such calls, and the set-up above would be most
/// of their work.
#[inline(always)]
pub unsafe fn row_product<V: Vector>(by: &Multiplier, product: &mut Product) {
    let (batch, columns) = (0..product.input.count(), 0..product.out.layout.width);
    Block::<1>::new(by, product, 0, &batch, Groups::ONE).fill::<V>(&columns);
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

/// An input row, and the column of the factors that multiplies it.
#[derive(Clone, Copy)]
struct Term {
    row: *const u8,
    column: usize,
}

/// `R` output rows, and a batch of input rows in each group.
struct Block<'a, const R: usize> {
    by: &'a Multiplier,
    out: [*mut u8; R],
    accumulate: bool,
    factors: [*const u8; R],
    input: *const u8,
    step: isize,
    groups: Groups,
    /// The input rows in each group, of all batches.
    group_size: usize,
    /// Bit i is set if input row i has a factor that is not zero.
    wanted: u64,
    /// With few zeros, counting through this many rows is quicker than picking the wanted ones out.
    dense: Option<usize>,
}

impl<'a, const R: usize> Block<'a, R> {
    #[inline(always)]
    unsafe fn new(
        by: &'a Multiplier,
        of: &mut Product,
        row: usize,
        batch: &Range<usize>,
        groups: Groups,
    ) -> Self {
        let (mut out, mut factors) = ([std::ptr::null_mut(); R], [std::ptr::null(); R]);
        let (entries, of_factors) = (of.out.entries.as_mut_ptr(), of.factors.entries.as_ptr());
        for r in 0..R {
            out[r] = entries.add(of.out.layout.start(row + r));
            factors[r] = of_factors.add(of.factors.layout.start(row + r) + batch.start);
        }
        // In a block of short rows, looking for zeros takes longer than it saves.
        let wanted = match groups.count == 1 && (R == 1 || of.out.layout.width > 64) {
            true => nonzero_columns(factors, batch.len()),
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
            groups,
            group_size: of.input.count(),
            wanted,
            dense: (4 * wanted.count_ones() > 3 * span).then_some(span as usize),
        }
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
        match self.dense {
            Some(span) => self.add_all(&mut sums, span, offsets, len),
            None => self.add_wanted(&mut sums, offsets, len),
        }
        for r in 0..R {
            for c in 0..C {
                let to = self.out[r].add(offsets[c]);
                if C == 1 { sums[r][c].store_first(to, len) } else { sums[r][c].store(to) }
            }
        }
        C * V::WIDTH
    }

    /// Adds the first `span` input rows of each group.
    #[inline(always)]
    unsafe fn add_all<V: Vector, const C: usize>(
        &self,
        sums: &mut [[V; C]; R],
        span: usize,
        offsets: [usize; C],
        len: usize,
    ) {
        let (mut next, mut groups) = (Term { row: self.input, column: 0 }, self.groups.count);
        loop {
            let end = next.column + span;
            if V::AVX512 && span % 2 == 1 {
                next = self.add_terms::<V, C, 1>(sums, next, offsets, len);
            }
            while next.column != end {
                next = match V::AVX512 {
                    true => self.add_terms::<V, C, 2>(sums, next, offsets, len),
                    false => self.add_terms::<V, C, 1>(sums, next, offsets, len),
                };
            }
            groups -= 1;
            if groups == 0 {
                return;
            }
            let first = next.row.wrapping_offset(self.step.wrapping_mul(-(span as isize)));
            next =
                Term { row: first.add(self.groups.stride), column: end - span + self.group_size };
        }
    }

    /// Adds the wanted input rows of the only group.
    #[inline(always)]
    unsafe fn add_wanted<V: Vector, const C: usize>(
        &self,
        sums: &mut [[V; C]; R],
        offsets: [usize; C],
        len: usize,
    ) {
        let mut wanted = self.wanted;
        while wanted != 0 {
            let column = wanted.trailing_zeros() as usize;
            let row = self.input.offset(self.step.wrapping_mul(column as isize));
            self.add_terms::<V, C, 1>(sums, Term { row, column }, offsets, len);
            wanted &= wanted - 1;
        }
    }

    /// Adds `I` terms from this one on, and gives the next.
    #[inline(always)]
    unsafe fn add_terms<V: Vector, const C: usize, const I: usize>(
        &self,
        sums: &mut [[V; C]; R],
        Term { mut row, column }: Term,
        offsets: [usize; C],
        len: usize,
    ) -> Term {
        let mut operands = [[[V::zero(); C]; I]; 2];
        for i in 0..I {
            let bytes: [V; C] = load(row, offsets, len);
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
