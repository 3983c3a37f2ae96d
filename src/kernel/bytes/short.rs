//! Polynomials modulo y^m − wrap that fit in one vector of AVX-512, and stay there.
//!
//! A window in memory has to wait until both copies of f have reached the cache, and then lies in two of its lines.
//! Here one instruction makes it. A factor serves a single product, so all work is in the
//! [native](Vector::to_native) field. Past its polynomial, the bytes of a vector are anything.
//!
//! # Safety
//! The processor has the instructions, the shapes are as the `Multiplier` methods check, and no row is longer than a
//! vector.

// Loops over indices are what the compiler keeps in registers.
#![allow(clippy::needless_range_loop)]

use crate::kernel::x86_intrinsics::*;

use super::vector::Vector;
use super::x86::Affine512 as V;
use super::{Cyclic, Multiplier, PlaneProducts, ShortKernels, planes};
use crate::kernel::{Rows, RowsMut};

pub const KERNELS: ShortKernels = ShortKernels { convolve, convolve_planes, invert };

/// Calls a function with each next few of so many rows, as many as the registers hold.
macro_rules! in_groups {
    ($count:expr, $first:ident => $function:ident($($argument:expr),*)) => {{
        let (count, mut $first) = ($count, 0);
        while $first < count {
            $first += match count - $first {
                1 => $function::<1>($($argument),*),
                2 => $function::<2>($($argument),*),
                3 => $function::<3>($($argument),*),
                4 | 9 => $function::<4>($($argument),*),
                5 | 10 => $function::<5>($($argument),*),
                6 | 11 | 12 => $function::<6>($($argument),*),
                7 => $function::<7>($($argument),*),
                _ => $function::<8>($($argument),*),
            };
        }
    }};
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,gfni")]
unsafe fn convolve(by: &Multiplier, ring: Cyclic, sums: &mut RowsMut, f: &[u8], terms: &Rows) {
    let (ring, f) = (Ring::of(by, ring), V::load_first(f.as_ptr(), f.len()).to_native(by));
    in_groups!(terms.count(), first => add_multiples(ring, sums, f, terms, first));
}

/// Handles `R` terms from this one on, and returns `R`.
#[inline(always)]
unsafe fn add_multiples<const R: usize>(
    ring: Ring,
    sums: &mut RowsMut,
    f: V,
    terms: &Rows,
    first: usize,
) -> usize {
    let (mut native, size) = ([V::zero(); R], terms.width());
    for r in 0..R {
        let term = terms.entries.as_ptr().add(terms.layout.start(first + r));
        native[r] = V::load_first(term, size).to_native(ring.by);
    }
    let products = ring.times(f, &native);
    for r in 0..R {
        let sum = sums.entries.as_mut_ptr().add(sums.layout.start(first + r));
        let product = products[r].to_own(ring.by).keep_first(ring.len);
        V::load_first(sum, size).xor(product).store_first(sum, size);
    }
    R
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,gfni")]
unsafe fn convolve_planes(by: &Multiplier, job: &mut PlaneProducts) {
    planes::make_native::<V>(by, job.factors);
    in_groups!(job.shape[0], first => fill_rows(by, job, first));
}

/// Handles `R` output rows of each ring from this one on, and returns `R`.
#[inline(always)]
unsafe fn fill_rows<const R: usize>(
    by: &Multiplier,
    job: &mut PlaneProducts,
    first: usize,
) -> usize {
    let PlaneProducts { taps, depth, shape: [size, count], entries, accumulate, .. } = *job;
    let (width, out_step) = (job.input.width(), job.out.layout.step);
    let mut out = job.out.entries.as_mut_ptr().add(job.out.layout.start(first));
    let mut input = job.input.entries.as_ptr().add(job.input.layout.start(0));
    for (index, &wrap) in job.wraps.iter().enumerate() {
        let (ring, mut sums) = (Ring::new(by, taps * depth, depth, wrap), [V::zero(); R]);
        if accumulate {
            for r in 0..R {
                sums[r] = V::load_first(out.offset(r as isize * out_step), width).to_native(by);
            }
        }
        let mut factors = job.factors.as_ptr().add(index * taps * entries + first);
        // Doubling takes longer than the products that wait for it, so it runs one input ahead.
        let double = |input| ring.double(V::load_first(input, width).to_native(by));
        let mut ahead = double(input);
        for left in (0..count).rev() {
            let doubled = ahead;
            input = input.wrapping_offset(job.input.layout.step);
            if left > 0 {
                ahead = double(input);
            }
            ring.add_products(&mut sums, doubled, factors, [1, entries]);
            factors = factors.add(size);
        }
        for r in 0..R {
            sums[r].to_own(by).store_first(out.offset(r as isize * out_step), width);
        }
        out = out.wrapping_offset(size as isize * out_step);
    }
    R
}

/// Its twin is `Kummer::descend`, whose file explains the steps. In the end `a` is the norm.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,gfni")]
unsafe fn invert(by: &Multiplier, ring: Cyclic, conjugations: &Rows, element: &mut [u8]) -> u8 {
    let (size, mut degree, mut ring) = (element.len(), ring.degree, Ring::of(by, ring));
    let conjugate = |a, power: usize| {
        let scales = conjugations.entries.as_ptr().add(conjugations.layout.start(power));
        V::native_product(V::load_first(scales, size).to_native(by), a)
    };
    let (mut a, mut cofactors) = (V::load_first(element.as_ptr(), size).to_native(by), None);
    for prime in [3usize, 5, 17] {
        if !degree.is_multiple_of(prime) {
            continue;
        }
        degree /= prime;
        let mut cofactor = conjugate(a, degree);
        for bit in 0..prime.ilog2() {
            [cofactor] = ring.times(conjugate(cofactor, degree << bit), &[cofactor]);
        }
        [a] = ring.times(a, &[cofactor]);
        cofactors = Some(match cofactors {
            Some(before) => ring.times(before, &[cofactor])[0],
            None => cofactor,
        });
        ring.step *= prime;
    }
    let inverse = a.invert_first();
    let inverse = cofactors.map_or(inverse, |cofactors| V::native_product(inverse, cofactors));
    inverse.to_own(by).keep_first(ring.len).store_first(element.as_mut_ptr(), size);
    _mm_cvtsi128_si32(_mm512_castsi512_si128(a.to_own(by).0)) as u8
}

#[derive(Clone, Copy)]
struct Ring<'a> {
    by: &'a Multiplier,
    /// The bytes in a polynomial f, and how far it moves from one coefficient of a factor to the next.
    len: usize,
    step: usize,
    wrap: V,
}

impl<'a> Ring<'a> {
    #[inline(always)]
    unsafe fn new(by: &'a Multiplier, len: usize, step: usize, wrap: u8) -> Self {
        Self { by, len, step, wrap: V::native_factor(by, wrap, 0).to_native(by) }
    }

    #[inline(always)]
    unsafe fn of(by: &'a Multiplier, Cyclic { degree, wrap, spacing }: Cyclic) -> Self {
        Self::new(by, degree, spacing.min(degree), wrap)
    }

    /// A vector that ends with wrap·f, and f. Each window lies across the two.
    #[inline(always)]
    unsafe fn double(self, f: V) -> [V; 2] {
        let wrapped = V::native_product(self.wrap, f).0;
        [V(_mm512_permutexvar_epi8(V::counting_from(self.len).0, wrapped)), f]
    }

    /// f times each of the factors.
    #[inline(always)]
    unsafe fn times<const R: usize>(self, f: V, factors: &[V; R]) -> [V; R] {
        let mut sums = [V::zero(); R];
        self.add_products(
            &mut sums,
            self.double(f),
            factors.as_ptr().cast(),
            [V::WIDTH, self.step],
        );
        sums
    }

    /// Adds f times a factor to each sum. The strides lead to the next factor, and to the next coefficient.
    #[inline(always)]
    unsafe fn add_products<const R: usize>(
        self,
        sums: &mut [V; R],
        [before, f]: [V; 2],
        mut factors: *const u8,
        [next_factor, next]: [usize; 2],
    ) {
        let window = |places| V(_mm512_permutex2var_epi8(before.0, places, f.0));
        let moved = |places, by: usize| _mm512_sub_epi8(places, _mm512_set1_epi8(by as i8));
        let product = |factors: *const u8, r: usize, window| {
            V::native_product(V::native_factor(self.by, *factors.add(r * next_factor), 0), window)
        };

        for r in 0..R {
            sums[r] = sums[r].xor(product(factors, r, f));
        }
        let (mut at, mut places) = (self.step, V::counting_from(V::WIDTH).0);
        // One instruction adds three vectors.
        while at + self.step < self.len {
            let first = (factors.add(next), window(moved(places, self.step)));
            (at, factors, places) =
                (at + 2 * self.step, factors.add(2 * next), moved(places, 2 * self.step));
            let second = window(places);
            for r in 0..R {
                sums[r] =
                    sums[r].xor(product(first.0, r, first.1)).xor(product(factors, r, second));
            }
        }
        if at < self.len {
            for r in 0..R {
                sums[r] =
                    sums[r].xor(product(factors.add(next), r, window(moved(places, self.step))));
            }
        }
    }
}
