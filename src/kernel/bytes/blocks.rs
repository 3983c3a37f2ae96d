//! Rows that are cut into short blocks: sums of their blocks, and products block by block.
//!
//! # Safety
//! The processor has `V`'s instructions, a block is a whole number of its vectors, and the shapes are as
//! the `Multiplier` methods check.

use std::mem::MaybeUninit;

use super::vector::{Factor, Vector};
use super::{BLOCK, BlockSum, Multiplier};
use crate::kernel::RowsMut;

/// Calls a function with the next few rows, as many as the registers hold, until there are none left.
macro_rules! in_groups {
    ($rows:ident, $function:ident($($argument:expr),*)) => {{
        let mut done = 0;
        while done < $rows.layout.count {
            done += match $rows.layout.count - done {
                1 => $function::<V, 1>(starts($rows, done), $($argument),*),
                2 => $function::<V, 2>(starts($rows, done), $($argument),*),
                3..6 => $function::<V, 3>(starts($rows, done), $($argument),*),
                _ => $function::<V, 6>(starts($rows, done), $($argument),*),
            };
        }
    }};
}

#[inline(always)]
unsafe fn starts<const R: usize>(rows: &mut RowsMut, first: usize) -> [*mut u8; R] {
    let (mut starts, entries) = ([std::ptr::null_mut(); R], rows.entries.as_mut_ptr());
    for (index, start) in starts.iter_mut().enumerate() {
        *start = entries.add(rows.layout.start(first + index));
    }
    starts
}

#[inline(always)]
pub unsafe fn add_blocks<V: Vector>(by: &Multiplier, rows: &mut RowsMut, sums: &[BlockSum]) {
    in_groups!(rows, add_in(by, sums));
}

#[inline(always)]
unsafe fn add_in<V: Vector, const R: usize>(
    rows: [*mut u8; R],
    by: &Multiplier,
    sums: &[BlockSum],
) -> usize {
    for &BlockSum { to, factor, from } in sums {
        for at in (0..BLOCK).step_by(V::WIDTH) {
            let (to, from) = (usize::from(to) + at, usize::from(from) + at);
            if factor == 1 {
                for row in rows {
                    V::load(row.add(to)).xor(V::load(row.add(from))).store(row.add(to));
                }
            } else {
                let factor = Factor::<V>::new(by, factor);
                for row in rows {
                    V::load(row.add(to))
                        .xor(factor.times(V::load(row.add(from))))
                        .store(row.add(to));
                }
            }
        }
    }
    R
}

/// One part of a block of the factor, as (wrap·f, f). No window of it lies in two cache lines.
#[repr(C, align(64))]
struct Doubled([u8; 2 * BLOCK]);

/// Blocks doubled at a time. Loading a window just after its two halves were stored would stall.
const RUN: usize = 8;

#[inline(always)]
pub unsafe fn convolve_blocks<V: Vector>(
    by: &Multiplier,
    rows: &mut RowsMut,
    factor: &[u8],
    wraps: &[u8],
) {
    let mut room = MaybeUninit::<[[Doubled; 2]; RUN]>::uninit();
    let doubled = room.as_mut_ptr().cast::<[Doubled; 2]>();
    for (wraps, first) in wraps.chunks(RUN).zip((0..).step_by(RUN)) {
        for (index, &wrap) in wraps.iter().enumerate() {
            for at in (0..BLOCK).step_by(V::WIDTH) {
                let own = V::load(factor.as_ptr().add((first + index) * BLOCK + at));
                let wrapped = Factor::new(by, wrap).times(own);
                for part in 0..V::PARTS {
                    let to = doubled.add(index).cast::<Doubled>().add(part).cast::<u8>().add(at);
                    wrapped.operand(part).store(to);
                    own.operand(part).store(to.add(BLOCK));
                }
            }
        }
        in_groups!(rows, convolve_in(by, doubled, first..first + wraps.len()));
    }
}

#[inline(always)]
unsafe fn convolve_in<V: Vector, const R: usize>(
    rows: [*mut u8; R],
    by: &Multiplier,
    doubled: *const [Doubled; 2],
    blocks: std::ops::Range<usize>,
) -> usize {
    let vectors = BLOCK / V::WIDTH;
    for (index, block) in blocks.enumerate() {
        let mut sums = [[V::zero(); 2]; R];
        for power in 0..BLOCK {
            for part in 0..V::PARTS {
                let window = doubled.add(index).cast::<Doubled>().add(part).cast::<u8>();
                for (sums, row) in sums.iter_mut().zip(rows) {
                    let factor = V::factor(by, *row.add(block * BLOCK + power), part);
                    for (c, sum) in sums[..vectors].iter_mut().enumerate() {
                        let operand = V::load(window.add(BLOCK - power + c * V::WIDTH));
                        *sum = sum.xor(V::product(factor, operand));
                    }
                }
            }
        }
        for (sums, row) in sums.into_iter().zip(rows) {
            for (c, sum) in sums[..vectors].iter().enumerate() {
                sum.store(row.add(block * BLOCK + c * V::WIDTH));
            }
        }
    }
    R
}
