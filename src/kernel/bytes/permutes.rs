//! The kernels that are different with AVX-512, where one instruction moves bytes anywhere in a vector.
//!
//! # Safety
//! The processor has the instructions, and the shapes are as the `Multiplier` methods check.

use std::arch::x86_64::*;

use super::cyclic::{self, Window};
use super::vector::{Factor, Vector};
use super::x86::{Affine512, first_bits};
use super::{Cyclic, Multiplier};
use crate::kernel::{Rows, RowsMut};

const WIDTH: usize = Affine512::WIDTH;

/// A window in memory has to wait until both copies of f have reached the cache, and then lies in two of its
/// lines. So an f of one vector stays in registers.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,gfni")]
pub unsafe fn convolve(by: &Multiplier, ring: Cyclic, sums: &mut RowsMut, f: &[u8], terms: &Rows) {
    if ring.degree > WIDTH {
        return convolve_long(by, ring, sums, f, terms);
    }
    let f = Affine512::load(f.as_ptr());
    let wrapped = Factor::new(by, ring.wrap).times(f);
    let window = InRegisters {
        doubled: [_mm512_permutexvar_epi8(Affine512::counting_from(ring.degree).0, wrapped.0), f.0],
        places: Affine512::counting_from(WIDTH).0,
    };
    cyclic::add_products(by, ring, sums, window, terms);
}

/// Not inlined, since it needs much more of the stack.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,gfni")]
unsafe fn convolve_long(by: &Multiplier, ring: Cyclic, sums: &mut RowsMut, f: &[u8], terms: &Rows) {
    cyclic::convolve::<Affine512>(by, ring, sums, f, terms);
}

#[derive(Clone, Copy)]
struct InRegisters {
    /// The first ends with wrap·f, and the second starts with f.
    doubled: [__m512i; 2],
    /// Of the window's bytes in those.
    places: __m512i,
}

impl Window for InRegisters {
    type Vector = Affine512;

    #[inline(always)]
    fn vectors(self) -> usize {
        1
    }

    #[inline(always)]
    unsafe fn get(self, _: usize, _: usize) -> Affine512 {
        Affine512(_mm512_permutex2var_epi8(self.doubled[0], self.places, self.doubled[1]))
    }

    #[inline(always)]
    unsafe fn raised(self, power: usize) -> Self {
        Self { places: _mm512_sub_epi8(self.places, _mm512_set1_epi8(power as i8)), ..self }
    }
}

/// Each vector of the output takes its bytes from each vector of the row in turn.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,gfni")]
pub unsafe fn gather(out: &mut [u8], row: &[u8], sources: &[u16]) {
    for (sources, out) in sources.chunks(WIDTH).zip(out.chunks_exact_mut(WIDTH)) {
        let (wanted, first) = (first_bits(sources.len()), sources.as_ptr().cast::<i16>());
        let front = _mm512_maskz_loadu_epi16(wanted as u32, first);
        let back = _mm512_maskz_loadu_epi16((wanted >> 32) as u32, first.wrapping_add(32));
        let places = low_bytes(front, back);
        let vectors = low_bytes(_mm512_srli_epi16::<6>(front), _mm512_srli_epi16::<6>(back));

        let mut bytes = Affine512::load(out.as_ptr()).0;
        for (index, from) in row.chunks_exact(WIDTH).enumerate() {
            let here = _mm512_mask_cmpeq_epi8_mask(wanted, vectors, _mm512_set1_epi8(index as i8));
            let from = Affine512::load(from.as_ptr()).0;
            bytes = _mm512_mask_permutexvar_epi8(bytes, here, places, from);
        }
        Affine512(bytes).store(out.as_mut_ptr());
    }
}

#[inline(always)]
unsafe fn low_bytes(front: __m512i, back: __m512i) -> __m512i {
    Affine512(front).unzip(Affine512(back))[0].0
}
