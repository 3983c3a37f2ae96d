//! Gathering with AVX-512, where one instruction moves bytes anywhere in a vector.
//!
//! # Safety
//! The processor has the instructions, and the shapes are as `Multiplier::gather` checks.

use crate::kernel::x86_intrinsics::*;

use super::vector::Vector;
use super::x86::{Affine512, first_bits};

const WIDTH: usize = Affine512::WIDTH;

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
