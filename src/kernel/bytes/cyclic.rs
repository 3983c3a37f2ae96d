//! Products of polynomials modulo y^m − wrap, whose coefficients are bytes.
//!
//! y^i·f is a window of the bytes (wrap·f, f), so a product is m loads and m byte products of a few
//! vectors, which never leave their registers.
//!
//! # Safety
//! The processor has `V`'s instructions, and the shapes are as the `Multiplier` methods check.

// Loops over indices are what the compiler keeps in registers.
#![allow(clippy::needless_range_loop)]

use std::mem::MaybeUninit;

use super::vector::{Factor, Vector};
use super::{Cyclic, Multiplier};
use crate::kernel::{Rows, RowsMut};

/// (wrap·f, f), split into the parts of a product.
type Doubled = [[u8; 2 * Cyclic::LARGEST]; 2];

/// y^i·f: where it starts in each part.
#[derive(Clone, Copy)]
struct Window([*const u8; 2]);

impl Window {
    /// The one that is y^power times this.
    #[inline(always)]
    fn raised(self, power: usize) -> Self {
        Self(self.0.map(|start| start.wrapping_sub(power)))
    }
}

#[inline(always)]
pub unsafe fn convolve<V: Vector>(
    by: &Multiplier,
    ring: Cyclic,
    sums: &mut RowsMut,
    factor: &[u8],
    terms: &Rows,
) {
    let mut doubled = MaybeUninit::<Doubled>::uninit();
    let parts =
        [0, 1].map(|part| doubled.as_mut_ptr().cast::<u8>().add(part * 2 * Cyclic::LARGEST));
    // The second copy overwrites the padding of the first. No window reads past the second's.
    for (start, scale) in [(0, Some(Factor::<V>::new(by, ring.wrap))), (ring.degree, None)] {
        for at in (0..ring.degree).step_by(V::WIDTH) {
            let mut bytes = V::load(factor.as_ptr().add(at));
            if let Some(scale) = scale {
                bytes = scale.times(bytes);
            }
            for (part, to) in parts[..V::PARTS].iter().enumerate() {
                bytes.operand(part).store(to.add(start + at));
            }
        }
    }
    let window = Window(parts.map(|part| part.add(ring.degree).cast_const()));
    let mut done = 0;
    while done < terms.count() {
        let block = Block {
            by,
            ring,
            steps: [sums.layout.step, terms.layout.step],
            window,
            sums: sums.entries.as_mut_ptr().add(sums.layout.start(done)),
            terms: terms.entries.as_ptr().add(terms.layout.start(done)),
        };
        done += match terms.count() - done {
            left if left == 1 || ring.spacing > 1 => block.add::<V, 1>(),
            2 => block.add::<V, 2>(),
            3 | 5 => block.add::<V, 3>(),
            4 | 7 | 8 => block.add::<V, 4>(),
            // Six fill the registers.
            _ => block.add::<V, 6>(),
        };
    }
}

/// A few sums, and their terms.
struct Block<'a> {
    by: &'a Multiplier,
    ring: Cyclic,
    /// From one sum to the next, and from one term to the next.
    steps: [isize; 2],
    window: Window,
    sums: *mut u8,
    terms: *const u8,
}

impl Block<'_> {
    /// Handles `R` polynomials, and returns `R`.
    #[inline(always)]
    unsafe fn add<V: Vector, const R: usize>(&self) -> usize {
        let (mut at, used) = (0, self.ring.degree.next_multiple_of(V::WIDTH));
        while used - at >= 2 * V::WIDTH {
            at += self.add_columns::<V, R, 2>(at);
        }
        if at < used {
            self.add_columns::<V, R, 1>(at);
        }
        R
    }

    /// Handles `C` vectors from `at` on, and returns their width.
    #[inline(always)]
    unsafe fn add_columns<V: Vector, const R: usize, const C: usize>(&self, at: usize) -> usize {
        let Self { ring: Cyclic { degree, spacing, .. }, steps, .. } = *self;
        // Terms with gaps come one at a time, and knowing that leaves a register for each of several.
        let spacing = if R > 1 { 1 } else { spacing };
        let (mut sums, mut power, mut window) = ([[V::zero(); C]; R], 0, self.window);
        // AVX-512 adds three vectors at once.
        while V::AVX512 && power + spacing < degree {
            let next = window.raised(spacing);
            self.add_powers(&mut sums, [(power, window), (power + spacing, next)], at);
            (power, window) = (power + 2 * spacing, window.raised(2 * spacing));
        }
        while power < degree {
            self.add_powers(&mut sums, [(power, window)], at);
            (power, window) = (power + spacing, window.raised(spacing));
        }
        for (r, mut sums) in sums.into_iter().enumerate() {
            sums[C - 1] = sums[C - 1].keep_first(V::WIDTH.min(degree - at - (C - 1) * V::WIDTH));
            for (c, sum) in sums.into_iter().enumerate() {
                let to = self.sums.offset(r as isize * steps[0]).add(at + c * V::WIDTH);
                V::load(to).xor(sum).store(to);
            }
        }
        C * V::WIDTH
    }

    /// Adds what these coefficients of the terms make.
    #[inline(always)]
    unsafe fn add_powers<V: Vector, const R: usize, const C: usize, const P: usize>(
        &self,
        sums: &mut [[V; C]; R],
        powers: [(usize, Window); P],
        at: usize,
    ) {
        for part in 0..V::PARTS {
            let mut windows = [[V::zero(); C]; P];
            for p in 0..P {
                for c in 0..C {
                    windows[p][c] = V::load(powers[p].1.0[part].add(at + c * V::WIDTH));
                }
            }
            for r in 0..R {
                let term = self.terms.offset(r as isize * self.steps[1]);
                let mut factors = [V::zero(); P];
                for p in 0..P {
                    factors[p] = V::factor(self.by, *term.add(powers[p].0), part);
                }
                for c in 0..C {
                    for p in 0..P {
                        sums[r][c] = sums[r][c].xor(V::product(factors[p], windows[p][c]));
                    }
                }
            }
        }
    }
}
