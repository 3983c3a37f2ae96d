//! The kernels that are different with AVX-512, where one instruction moves bytes anywhere in a vector.
//!
//! # Safety
//! The processor has the instructions, and the shapes are as the `Multiplier` methods check.

use std::arch::x86_64::*;

use super::cyclic::{self, Window};
use super::each::Aes;
use super::vector::{Factor, Vector};
use super::x86::{Affine512, first_bits};
use super::{BLOCK, Cyclic, Multiplier};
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

/// The bytes in a word, and the words in a block.
const WORD: usize = 4;
const WORDS: usize = BLOCK / WORD;

/// Two blocks fill a vector, but an affine map would need a look-up for each coefficient. So this multiplies byte by
/// byte, in the field of AES, with one word of the row's coefficients all over each block. Every place then sees only
/// one in four of them, so there are four sums. Sum s is kept with its words turned by s bytes.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,gfni")]
pub unsafe fn convolve_blocks(by: &Multiplier, rows: &mut RowsMut, factor: &[u8], wraps: &[u8]) {
    let (there, back) = (Affine512::matrix(by.aes[0]), Affine512::matrix(by.aes[1]));
    let mut windows = [[Affine512::zero(); WORD]; WORDS];
    for (wraps, at) in wraps.chunks(2).zip((0..).step_by(WIDTH)) {
        let (len, last) = (wraps.len() * BLOCK, wraps[wraps.len() - 1]);
        let wraps =
            _mm512_mask_set1_epi8(_mm512_set1_epi8(last as i8), first_bits(BLOCK), wraps[0] as i8);
        let own = Affine512::product(there, Affine512::load_first(factor.as_ptr().add(at), len));
        let wrapped = own.mul(Affine512::product(there, Affine512(wraps)));
        for (window, places) in windows.as_flattened_mut().iter_mut().zip(&WINDOWS.0) {
            window.0 =
                _mm512_permutex2var_epi8(own.0, Affine512::load(places.as_ptr()).0, wrapped.0);
        }
        for index in 0..rows.layout.count {
            let blocks = rows.entries.as_mut_ptr().add(rows.layout.start(index) + at);
            let terms = Affine512::product(there, Affine512::load_first(blocks, len));
            Affine512::product(back, times_windows(terms, &windows)).store_first(blocks, len);
        }
    }
}

#[inline(always)]
unsafe fn times_windows(terms: Affine512, windows: &[[Affine512; WORD]; WORDS]) -> Affine512 {
    let mut sums = [Affine512::zero(); WORD];
    for (windows, word) in windows.iter().zip(0..) {
        let places = _mm512_mask_set1_epi32(_mm512_set1_epi32(word + WORDS as i32), 0xFF, word);
        let terms = Affine512(_mm512_permutexvar_epi32(places, terms.0));
        for (sum, &window) in sums.iter_mut().zip(windows) {
            *sum = sum.xor(terms.mul(window));
        }
    }
    let [a, b, c, d] = sums;
    let turned =
        [_mm512_rol_epi32::<8>(b.0), _mm512_rol_epi32::<16>(c.0), _mm512_rol_epi32::<24>(d.0)];
    a.xor(Affine512(turned[0])).xor(Affine512(turned[1])).xor(Affine512(turned[2]))
}

#[repr(align(64))]
struct Places([[u8; WIDTH]; BLOCK]);

/// For each word of coefficients and each sum: which byte of (f, wrap·f) a place multiplies its coefficient by.
static WINDOWS: Places = {
    let (mut places, mut index) = ([[0; WIDTH]; BLOCK], 0);
    while index < BLOCK * WIDTH {
        let (word, sum, place) = (index / WIDTH / WORD, index / WIDTH % WORD, index % WIDTH);
        let of_term = word * WORD + place % WORD;
        let of_product = place % BLOCK / WORD * WORD + (place + sum) % WORD;
        let start = place / BLOCK * BLOCK + if of_product < of_term { WIDTH } else { 0 };
        places[index / WIDTH][place] = (start + (BLOCK + of_product - of_term) % BLOCK) as u8;
        index += 1;
    }
    Places(places)
};
