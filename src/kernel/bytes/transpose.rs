//! The transpose of a matrix of bytes, and of one whose entries are runs of bytes.

use super::vector::Vector;
use crate::kernel::{Rows, RowsMut};

const TILE: usize = 16;

/// Zipping the upper half of a tile's rows with the lower half rotates the eight bits of each byte's place by one, so
/// four times swaps row and column.
///
/// # Safety
/// The processor has `V`'s instructions, and the shapes are as `Multiplier::transpose` checks. Each side is at least
/// a tile long, and the last tile moves back to end with it.
#[inline(always)]
pub unsafe fn transpose<V: Vector>(out: &mut RowsMut, input: &Rows) {
    assert!(V::WIDTH == TILE);
    let starts = |len: usize| (0..len).step_by(TILE).map(move |start| start.min(len - TILE));
    for row in starts(input.layout.count) {
        for column in starts(input.layout.width) {
            let mut tile = [V::zero(); TILE];
            for (at, vector) in tile.iter_mut().enumerate() {
                *vector =
                    V::load(input.entries.as_ptr().add(input.layout.start(row + at) + column));
            }
            for _ in 0..TILE.ilog2() {
                let before = tile;
                for at in 0..TILE / 2 {
                    [tile[2 * at], tile[2 * at + 1]] = before[at].zip(before[at + TILE / 2]);
                }
            }
            for (at, vector) in tile.iter().enumerate() {
                vector.store(out.entries.as_mut_ptr().add(out.layout.start(column + at) + row));
            }
        }
    }
}

/// # Safety
/// The processor has `V`'s instructions, and the shapes are as `Multiplier::transpose_runs` checks. Without AVX-512, a
/// run is at least one vector long.
#[inline(always)]
pub unsafe fn transpose_runs<V: Vector>(
    out: &mut RowsMut,
    input: &Rows,
    len: usize,
    [out_step, in_step]: [usize; 2],
) {
    let (part, last) = (len.min(V::WIDTH), len.saturating_sub(V::WIDTH));
    let (layout, entries) = (out.layout, out.entries.as_mut_ptr());
    for row in 0..input.count() {
        for at in (0..len).step_by(V::WIDTH).map(|at| at.min(last)) {
            let mut from = input.entries.as_ptr().add(input.layout.start(row) + at);
            let mut to = entries.wrapping_add(layout.start(0) + row * out_step + at);
            for _ in 0..layout.count {
                V::load_first(from, part).store_first(to, part);
                (from, to) = (from.wrapping_add(in_step), to.wrapping_offset(layout.step));
            }
        }
    }
}
