//! Products block by block with AVX-512, where two blocks fill a vector.
//!
//! An affine map would need a look-up for each coefficient. So this multiplies byte by byte, in the field of AES. One
//! *word* of four coefficients is spread over its block, and multiplied by a *window*: the bytes of (f, wrap·f) that
//! go with them. Each place then sees only one coefficient in four. So there are four sums, and in sum s a place works
//! for the one that is s further round in its word.
//!
//! # Safety
//! The processor has the instructions, and the shapes are as `Multiplier::convolve_blocks` checks.

use crate::kernel::x86_intrinsics::*;

use super::vector::Vector;
use super::x86::{Affine512, first_bits};
use super::{BLOCK, Multiplier};
use crate::kernel::RowsMut;

const WIDTH: usize = Affine512::WIDTH;
/// The bytes in a word, and the words in a block.
const WORD: usize = 4;
const WORDS: usize = BLOCK / WORD;

/// One for each word and each sum.
type Windows = [[Affine512; WORD]; WORDS];

#[repr(align(64))]
struct Places([[u8; WIDTH]; WORDS * WORD]);

/// Where each window's bytes are in the two vectors f and wrap·f.
static PLACES: Places = {
    let (mut places, mut index) = ([[0; WIDTH]; WORDS * WORD], 0);
    while index < places.len() * WIDTH {
        let (window, place) = (index / WIDTH, index % WIDTH);
        let (word, sum) = (window / WORD, window % WORD);
        // The powers of y of the coefficient that is here, and of the one that it works for.
        let term = word * WORD + place % WORD;
        let product = place % BLOCK / WORD * WORD + (place + sum) % WORD;
        let block = place / BLOCK * BLOCK + if product < term { WIDTH } else { 0 };
        places[window][place] = (block + (BLOCK + product - term) % BLOCK) as u8;
        index += 1;
    }
    Places(places)
};

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,gfni")]
pub unsafe fn convolve_blocks(by: &Multiplier, rows: &mut RowsMut, f: &[u8], wraps: &[u8]) {
    let mut windows: Windows = [[Affine512::zero(); WORD]; WORDS];
    for (wraps, at) in wraps.chunks(2).zip((0..).step_by(WIDTH)) {
        let (len, last) = (wraps.len() * BLOCK, _mm512_set1_epi8(wraps[wraps.len() - 1] as i8));
        let wraps = Affine512(_mm512_mask_set1_epi8(last, first_bits(BLOCK), wraps[0] as i8));
        let own = Affine512::load_first(f.as_ptr().add(at), len).to_native(by);
        let wrapped = Affine512::native_product(wraps.to_native(by), own);
        for (window, places) in windows.as_flattened_mut().iter_mut().zip(&PLACES.0) {
            let places = Affine512::load(places.as_ptr());
            window.0 = _mm512_permutex2var_epi8(own.0, places.0, wrapped.0);
        }
        for row in 0..rows.layout.count {
            let blocks = rows.entries.as_mut_ptr().add(rows.layout.start(row) + at);
            let terms = Affine512::load_first(blocks, len).to_native(by);
            multiply(terms, &windows).to_own(by).store_first(blocks, len);
        }
    }
}

#[inline(always)]
unsafe fn multiply(terms: Affine512, windows: &Windows) -> Affine512 {
    let mut sums = [Affine512::zero(); WORD];
    for (windows, word) in windows.iter().zip(0..) {
        let words = _mm512_mask_set1_epi32(_mm512_set1_epi32(word + WORDS as i32), 0xFF, word);
        let spread = Affine512(_mm512_permutexvar_epi32(words, terms.0));
        for (sum, &window) in sums.iter_mut().zip(windows) {
            *sum = sum.xor(Affine512::native_product(spread, window));
        }
    }
    sums[0]
        .xor(Affine512(_mm512_rol_epi32::<8>(sums[1].0)))
        .xor(Affine512(_mm512_rol_epi32::<16>(sums[2].0)))
        .xor(Affine512(_mm512_rol_epi32::<24>(sums[3].0)))
}
