//! Rows made of two scaled pieces of other rows, which is what a rotation is.

use super::vector::{Factor, Vector, scaled};
use super::{Multiplier, Piece, Splice};
use crate::kernel::{Rows, RowsMut};

/// The longest rows that count as short.
const SHORT: usize = 255;

/// # Safety
/// The processor has `V`'s instructions, and the shapes are as `Multiplier::splice` checks.
#[inline(always)]
pub unsafe fn splice<V: Vector>(by: &Multiplier, out: &mut RowsMut, cuts: &Splice, input: &Rows) {
    let done = splice_short::<V>(by, out, cuts, input);
    let (layout, entries) = (out.layout, out.entries.as_mut_ptr());
    let [front, back] = cuts.pieces;
    let factors = [Factor::<V>::new(by, front.factor), Factor::new(by, back.factor)];
    let mut to = entries.wrapping_add(layout.start(done));
    let mut from = input.entries.as_ptr().wrapping_add(input.layout.start(done));
    for row in done..layout.count {
        let [front, back] = cuts.of_row(row);
        write(by, to, (front, factors[0]), from);
        write(by, to.add(front.len), (back, factors[1]), from);
        (to, from) = (to.wrapping_offset(layout.step), from.wrapping_offset(input.layout.step));
    }
}

/// Short rows that follow each other are quicker in whole vectors, which overshoot into the rows that are still
/// to be written. Gives how many it has done.
#[inline(always)]
unsafe fn splice_short<V: Vector>(
    by: &Multiplier,
    out: &mut RowsMut,
    cuts: &Splice,
    input: &Rows,
) -> usize {
    let (width, step) = (out.layout.width, input.layout.step);
    let is_packed = out.layout.step == width as isize && step > 0 && cuts.turn == 0;
    if !is_packed || !(1..=SHORT).contains(&width) {
        return 0;
    }
    let count = out.layout.count.saturating_sub(V::WIDTH.div_ceil(width.min(step as usize)));
    let mut to = out.entries.as_mut_ptr().add(out.layout.start(0));
    let mut from = input.entries.as_ptr().add(input.layout.start(0));
    let [front, back] = cuts.pieces;
    let pieces =
        [(front, Factor::<V>::new(by, front.factor)), (back, Factor::new(by, back.factor))];
    for _ in 0..count {
        for (Piece { start, len, .. }, factor) in pieces {
            let mut at = 0;
            while at < len {
                factor.times(V::load(from.add(start + at))).store(to.add(at));
                at += V::WIDTH;
            }
            to = to.add(len);
        }
        from = from.offset(step);
    }
    count
}

#[inline(always)]
unsafe fn write<V: Vector>(
    by: &Multiplier,
    to: *mut u8,
    (piece, factor): (Piece, Factor<V>),
    row: *const u8,
) {
    let (len, from) = (piece.len, row.add(piece.start));
    if len >= V::WIDTH {
        match piece.factor {
            1 => copy::<V>(to, None, from, len),
            _ => copy(to, Some(factor), from, len),
        }
    } else if V::AVX512 && len > 0 {
        factor.times(V::load_first(from, len)).store_first(to, len);
    } else {
        (0..len).for_each(|at| *to.add(at) = by.map(piece.factor, *from.add(at)));
    }
}

/// `len` is at least a vector. The first and last vector overlap the others, so that those are written to
/// whole lines of the cache.
#[inline(always)]
unsafe fn copy<V: Vector>(to: *mut u8, factor: Option<Factor<V>>, from: *const u8, len: usize) {
    let (mut at, last) = (V::WIDTH - to.addr() % V::WIDTH, len - V::WIDTH);
    scaled(factor, V::load(from)).store(to);
    while at < last {
        scaled(factor, V::load(from.add(at))).store(to.add(at));
        at += V::WIDTH;
    }
    scaled(factor, V::load(from.add(last))).store(to.add(last));
}
