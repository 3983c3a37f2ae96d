//! Evaluates polynomials whose coefficients are dealt out in turn along one string of bytes.
//!
//! There are often only a few, so one coefficient of each would leave a vector nearly empty. Horner's
//! rule therefore runs over vectors that hold several coefficients of each. Then the upper half of each vector is
//! folded onto the lower, until one is left.
//!
//! # Safety
//! The processor has `V`'s instructions, and the shapes are as `Multiplier::evaluate` checks.

use std::ptr::copy_nonoverlapping;

use super::vector::{Factor, Vector};
use super::{Dealt, Multiplier, POINTS};
use crate::kernel::{Rows, RowsMut};

#[inline(always)]
pub unsafe fn evaluate<V: Vector>(
    by: &Multiplier,
    out: &mut RowsMut,
    powers: &Rows,
    dealt: &Dealt,
) {
    let (points, width, lanes) = (out.layout.count, out.layout.width, dealt.lanes);
    let depth = by.round(lanes, powers.count()) / lanes;
    let mut first = 0;
    while first < points {
        let powers = Powers {
            by,
            first: powers.entries.as_ptr().add(powers.layout.start(0) + first),
            step: powers.layout.step,
        };
        let mut lane = 0;
        while lane < width {
            let start = dealt.first_lane + lane;
            let mut sums =
                horner::<V>(powers, dealt.upper.get(start..).unwrap_or_default(), lanes, depth);
            for at in (start..dealt.lower.len()).step_by(depth * lanes).rev() {
                let terms = load_padded::<V>(dealt.lower, at);
                for (point, sum) in sums.iter_mut().enumerate() {
                    *sum = powers.of(point, depth).times(*sum).xor(terms);
                }
            }
            let mut to = out.entries.as_mut_ptr().add(out.layout.start(first) + lane);
            for (index, sum) in fold(powers, sums, lanes, depth).into_iter().enumerate() {
                if first + index < points {
                    store_cut(sum, to, V::WIDTH.min(width - lane));
                }
                to = to.wrapping_offset(out.layout.step);
            }
            lane += V::WIDTH;
        }
        first += POINTS;
    }
}

/// The powers of the points in hand.
#[derive(Clone, Copy)]
struct Powers<'a> {
    by: &'a Multiplier,
    first: *const u8,
    step: isize,
}

impl Powers<'_> {
    #[inline(always)]
    unsafe fn of<V: Vector>(self, point: usize, power: usize) -> Factor<V> {
        Factor::new(self.by, *self.first.offset(power as isize * self.step).add(point))
    }
}

/// For each point, a vector of `depth` coefficients of each polynomial, which have the same values there.
#[inline(always)]
unsafe fn horner<V: Vector>(
    powers: Powers,
    string: &[u8],
    lanes: usize,
    depth: usize,
) -> [V; POINTS] {
    let step = depth * lanes;
    let mut chunks = string.len().saturating_sub(1) / step;
    let mut at = chunks * step;
    let mut sums = [load_padded::<V>(string, at); POINTS];
    // One at a time, until an even number is left and their vectors end inside the string.
    while chunks % 2 == 1 || chunks > 0 && at - step + V::WIDTH > string.len() {
        (chunks, at) = (chunks - 1, at - step);
        let terms = load_padded::<V>(string, at);
        for (point, sum) in sums.iter_mut().enumerate() {
            *sum = powers.of(point, depth).times(*sum).xor(terms);
        }
    }
    while at > 0 {
        at -= 2 * step;
        let (lower, upper) =
            (V::load(string.as_ptr().add(at)), V::load(string.as_ptr().add(at + step)));
        for (point, sum) in sums.iter_mut().enumerate() {
            let added = powers.of(point, depth).times(upper).xor(lower);
            *sum = powers.of(point, 2 * depth).times(*sum).xor(added);
        }
    }
    sums
}

/// From such vectors to the values.
#[inline(always)]
unsafe fn fold<V: Vector>(
    powers: Powers,
    mut sums: [V; POINTS],
    lanes: usize,
    mut depth: usize,
) -> [V; POINTS] {
    while depth > 1 {
        let lower = depth.div_ceil(2);
        for (point, sum) in sums.iter_mut().enumerate() {
            let upper = powers.of(point, lower).times(sum.skip(lower * lanes));
            *sum = upper.keep_first((depth - lower) * lanes).xor(*sum);
        }
        depth = lower;
    }
    sums
}

/// The bytes from `at` on, as if zeros followed the string.
#[inline(always)]
unsafe fn load_padded<V: Vector>(string: &[u8], at: usize) -> V {
    if at + V::WIDTH <= string.len() {
        return V::load(string.as_ptr().add(at));
    }
    let rest = &string[at..];
    if V::AVX512 {
        V::load_first(rest.as_ptr(), rest.len())
    } else {
        // Not an array: a vector makes the compiler align the stack, where it also keeps the factors of `horner`.
        let mut padded = V::zero();
        copy_nonoverlapping(rest.as_ptr(), (&raw mut padded).cast(), rest.len());
        padded
    }
}

/// Writes the first `len` bytes.
#[inline(always)]
unsafe fn store_cut<V: Vector>(bytes: V, to: *mut u8, len: usize) {
    if V::AVX512 {
        return bytes.store_first(to, len);
    }
    copy_nonoverlapping((&raw const bytes).cast(), to, len);
}
