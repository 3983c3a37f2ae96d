//! Matrices of polynomials modulo y^taps − wrap, times polynomials whose coefficients are planes of bytes.
//!
//! y^i·f is a window of the planes (wrap·f, f). The rows are often short, so a factor serves few products, and is not
//! worth a look-up: all work is in the [native](Vector::to_native) field.
//!
//! # Safety
//! The processor has `V`'s instructions, the shapes are as `Multiplier::convolve_planes` checks, and a row is at
//! least one vector wide.

// Loops over indices are what the compiler keeps in registers.
#![allow(clippy::needless_range_loop)]

use super::tiles::{Band, Columns};
use super::vector::{Factor, Vector, scaled};
use super::{Multiplier, PlaneProducts};

#[inline(always)]
pub unsafe fn convolve_planes<V: Vector>(by: &Multiplier, job: &mut PlaneProducts) {
    make_native::<V>(by, job.factors);
    let ([size, count], width) = (job.shape, job.out.layout.width);
    let (out, block) = (job.out.entries.as_mut_ptr(), job.taps * job.depth);
    let stride = block + width;
    // A window cannot be loaded until both its halves have reached the cache, so they are written a ring ahead.
    let room = job.doubled.as_mut_ptr();
    let doubled = |ring: usize| room.add(ring % 2 * count * stride);
    double::<V>(by, job, 0, doubled(0));
    for ring in 0..job.wraps.len() {
        if ring + 1 < job.wraps.len() {
            double::<V>(by, job, ring + 1, doubled(ring + 1));
        }
        let mut row = 0;
        while row < size {
            let rows = Rest {
                by,
                job,
                out: out.add(job.out.layout.start(ring * size + row)),
                factors: job.factors.as_ptr().add(ring * job.taps * job.entries + row),
                input: doubled(ring).add(block),
                stride,
            };
            row += match size - row {
                1 => First::<1>(rows).fill::<V>(0..width),
                2 | 3 => First::<2>(rows).fill::<V>(0..width),
                _ => First::<4>(rows).fill::<V>(0..width),
            };
        }
    }
}

/// All but a last piece that is shorter than a vector.
#[inline(always)]
pub unsafe fn make_native<V: Vector>(by: &Multiplier, bytes: &mut [u8]) {
    for bytes in bytes.chunks_exact_mut(V::WIDTH) {
        V::load(bytes.as_ptr()).to_native(by).store(bytes.as_mut_ptr());
    }
}

/// Writes (wrap·f, f) for each input f of a ring. The second copy overwrites what the first has past its planes.
#[inline(always)]
unsafe fn double<V: Vector>(by: &Multiplier, job: &PlaneProducts, ring: usize, mut to: *mut u8) {
    let (layout, count, block) = (job.input.layout, job.shape[1], job.taps * job.depth);
    let wrap = Factor::<V>::new(by, job.wraps[ring]);
    let mut from = job.input.entries.as_ptr().add(layout.start(ring * count));
    let last = layout.width - V::WIDTH;
    for _ in 0..count {
        for (to, scale) in [(to, Some(wrap)), (to.add(block), None)] {
            let mut at = 0;
            while at < layout.width {
                at = at.min(last);
                scaled(scale, V::load(from.add(at))).to_native(by).store(to.add(at));
                at += V::WIDTH;
            }
        }
        (from, to) = (from.wrapping_offset(layout.step), to.add(block + layout.width));
    }
}

/// The output rows of a ring that are still to do.
struct Rest<'a> {
    by: &'a Multiplier,
    job: &'a PlaneProducts<'a>,
    out: *mut u8,
    factors: *const u8,
    /// The second copy of the first input, and the way to the next.
    input: *const u8,
    stride: usize,
}

/// The first `R` of those.
struct First<'a, const R: usize>(Rest<'a>);

impl<const R: usize> Band for First<'_, R> {
    const ROWS: usize = R;

    #[inline(always)]
    unsafe fn fill_tile<V: Vector, const C: usize>(&self, columns: Columns<C>) {
        let Rest { by, job, out, mut factors, mut input, stride } = self.0;
        let out = |r: usize| out.offset(r as isize * job.out.layout.step);
        let mut sums = [[V::zero(); C]; R];
        if job.accumulate {
            for r in 0..R {
                sums[r] = columns.load(out(r));
                for c in 0..C {
                    sums[r][c] = sums[r][c].to_native(by);
                }
            }
        }
        for _ in 0..job.shape[1] {
            let (mut term, mut left) = ([factors, input], job.taps);
            // AVX-512 adds three vectors at once.
            while V::AVX512 && left > 1 {
                (term, left) = (self.add_taps::<V, C, 2>(&mut sums, term, columns), left - 2);
            }
            while left > 0 {
                (term, left) = (self.add_taps::<V, C, 1>(&mut sums, term, columns), left - 1);
            }
            (factors, input) = (factors.add(job.shape[0]), input.wrapping_add(stride));
        }
        for r in 0..R {
            for c in 0..C {
                sums[r][c] = sums[r][c].to_own(by);
            }
            columns.store(sums[r], out(r));
        }
    }
}

impl<const R: usize> First<'_, R> {
    /// Adds `T` taps, given the factors and the window of the first. Gives those of the next.
    #[inline(always)]
    unsafe fn add_taps<V: Vector, const C: usize, const T: usize>(
        &self,
        sums: &mut [[V; C]; R],
        [factors, window]: [*const u8; 2],
        columns: Columns<C>,
    ) -> [*const u8; 2] {
        let Rest { by, job: &PlaneProducts { depth, entries, .. }, .. } = self.0;
        let next = [factors.wrapping_add(T * entries), window.sub(T * depth)];
        // The matrix that gives a code's parity has many zeros.
        if (0..T).all(|t| *factors.add(t * entries).cast::<[u8; R]>() == [0; R]) {
            return next;
        }
        let mut operands = [[[V::zero(); C]; T]; 2];
        for t in 0..T {
            let bytes: [V; C] = columns.load(window.sub(t * depth));
            for part in 0..V::PARTS {
                for c in 0..C {
                    operands[part][t][c] = bytes[c].operand(part);
                }
            }
        }
        for r in 0..R {
            for part in 0..V::PARTS {
                for t in 0..T {
                    let factor = V::native_factor(by, *factors.add(t * entries + r), part);
                    for c in 0..C {
                        sums[r][c] =
                            sums[r][c].xor(V::native_product(factor, operands[part][t][c]));
                    }
                }
            }
        }
        next
    }
}
