//! Vectors on x86: two table look-ups per product with SSSE3 or AVX2, or one affine map with
//! GFNI.

use crate::kernel::x86_intrinsics::*;
use std::convert::identity;

use super::Multiplier;
use super::each::Bits;
use super::vector::Vector;

/// What `GF2P8AFFINEQB` adds to each product: nothing. But Bochs 2.7 inverts every bit of the
/// result, so scripts/test-avx512 makes a debug build that inverts them back.
const OFFSET: i32 = match option_env!("SKEWRANK_BUILD_FOR_INVERTED_GFNI") {
    Some(_) if cfg!(debug_assertions) => 0xFF,
    _ => 0,
};

/// A linear map of bytes as the matrix operand of `GF2P8AFFINEQB`.
pub fn bit_matrix(map: impl Fn(u8) -> u8) -> u64 {
    let images: [u8; 8] = std::array::from_fn(|bit| map(1 << bit));
    let row = |i: usize| images.iter().rev().fold(0, |row, image| row << 1 | (image >> i & 1));
    u64::from_be_bytes(std::array::from_fn(row))
}

/// The maps from the field with this product to that of AES, and back. Zeros if it is no field.
pub fn maps_of_aes(product: &dyn Fn(u8, u8) -> u8) -> [u64; 2] {
    // A byte of AES is a polynomial, and goes back to its value at a root of the modulus.
    let value = |polynomial: u16, at: u8| {
        (0..9).rev().fold(0, |sum, bit| product(sum, at) ^ (polynomial >> bit & 1) as u8)
    };
    let Some(root) = (2..=255).find(|&at| value(0x11B, at) == 0) else { return [0; 2] };
    let back = |byte: u8| value(byte.into(), root);
    [bit_matrix(|own| (0..=255).find(|&byte| back(byte) == own).unwrap_or(0)), bit_matrix(back)]
}

/// `unzip` and `zip`. The instructions work within each 16 bytes, so the last two arguments move groups of
/// 8 bytes: to their places after packing, and from there before unpacking.
macro_rules! pairs {
    ($splat:ident, $shift:ident, $pack:ident, $front:ident, $back:ident, $gather:expr, $scatter:expr) => {
        #[inline(always)]
        unsafe fn unzip(self, next: Self) -> [Self; 2] {
            let low = Self($splat(0xFF));
            let evens = $pack(self.and(low).0, next.and(low).0);
            [Self($gather(evens)), Self($gather($pack($shift::<8>(self.0), $shift::<8>(next.0))))]
        }

        #[inline(always)]
        unsafe fn zip(self, odds: Self) -> [Self; 2] {
            let (evens, odds) = ($scatter(self.0), $scatter(odds.0));
            [Self($front(evens, odds)), Self($back(evens, odds))]
        }
    };
}

/// The part of `Vector` that depends on the width alone.
macro_rules! moves {
    ($width:literal, $load:ident, $store:ident, $xor:ident, $and:ident) => {
        const WIDTH: usize = $width;

        #[inline(always)]
        unsafe fn load(from: *const u8) -> Self {
            Self($load(from.cast()))
        }

        #[inline(always)]
        unsafe fn store(self, to: *mut u8) {
            $store(to.cast(), self.0);
        }

        #[inline(always)]
        unsafe fn xor(self, other: Self) -> Self {
            Self($xor(self.0, other.0))
        }

        #[inline(always)]
        unsafe fn and(self, other: Self) -> Self {
            Self($and(self.0, other.0))
        }
    };
    (128) => {
        moves!(16, _mm_loadu_si128, _mm_storeu_si128, _mm_xor_si128, _mm_and_si128);
        pairs!(
            _mm_set1_epi16,
            _mm_srli_epi16,
            _mm_packus_epi16,
            _mm_unpacklo_epi8,
            _mm_unpackhi_epi8,
            identity,
            identity
        );

        #[inline(always)]
        unsafe fn skip(self, start: usize) -> Self {
            Self(_mm_shuffle_epi8(self.0, Self::counting_from(start).0))
        }
    };
    (256) => {
        moves!(32, _mm256_loadu_si256, _mm256_storeu_si256, _mm256_xor_si256, _mm256_and_si256);
        pairs!(
            _mm256_set1_epi16,
            _mm256_srli_epi16,
            _mm256_packus_epi16,
            _mm256_unpacklo_epi8,
            _mm256_unpackhi_epi8,
            _mm256_permute4x64_epi64::<0b11_01_10_00>,
            _mm256_permute4x64_epi64::<0b11_01_10_00>
        );

        // A shuffle stays within 16 bytes, so bit 4 of a place chooses between two.
        #[inline(always)]
        unsafe fn skip(self, start: usize) -> Self {
            let (places, upper) =
                (Self::counting_from(start).0, _mm256_permute4x64_epi64::<0b11_10>(self.0));
            let (lower, upper) =
                (_mm256_shuffle_epi8(self.0, places), _mm256_shuffle_epi8(upper, places));
            Self(_mm256_blendv_epi8(lower, upper, _mm256_slli_epi16::<3>(places)))
        }
    };
}

/// The rest of `Vector` for `PSHUFB`, which looks up a nibble in each 16-byte half.
macro_rules! shuffle {
    ($splat:ident, $shift:ident, $to_both_halves:ident, $shuffle:ident) => {
        const PARTS: usize = 2;

        #[inline(always)]
        unsafe fn operand(self, part: usize) -> Self {
            if part == 0 { self } else { Self($shift::<4>(self.0)) }.and(Self($splat(15)))
        }

        #[inline(always)]
        unsafe fn factor(multiplier: &Multiplier, constant: u8, part: usize) -> Self {
            let table = &multiplier.nibbles[usize::from(constant)].0[part];
            Self($to_both_halves(_mm_loadu_si128(table.as_ptr().cast())))
        }

        #[inline(always)]
        unsafe fn product(table: Self, nibbles: Self) -> Self {
            Self($shuffle(table.0, nibbles.0))
        }
    };
}

/// The rest of `Vector` for GFNI, which takes the bytes as they are.
macro_rules! affine {
    ($affine:ident, $broadcast:ident, $splat:ident, $mul:ident) => {
        const PARTS: usize = 1;

        #[inline(always)]
        unsafe fn operand(self, _: usize) -> Self {
            self
        }

        #[inline(always)]
        unsafe fn factor(multiplier: &Multiplier, constant: u8, _: usize) -> Self {
            Self($broadcast(multiplier.bit_matrices[usize::from(constant)] as i64))
        }

        #[inline(always)]
        unsafe fn product(matrix: Self, bytes: Self) -> Self {
            Self($affine::<OFFSET>(bytes.0, matrix.0))
        }

        #[inline(always)]
        unsafe fn to_native(self, multiplier: &Multiplier) -> Self {
            Self::product(Self($broadcast(multiplier.aes[0] as i64)), self)
        }

        #[inline(always)]
        unsafe fn to_own(self, multiplier: &Multiplier) -> Self {
            Self::product(Self($broadcast(multiplier.aes[1] as i64)), self)
        }

        #[inline(always)]
        unsafe fn native_factor(_: &Multiplier, constant: u8, _: usize) -> Self {
            Self($splat(constant as i8))
        }

        #[inline(always)]
        unsafe fn native_product(factors: Self, bytes: Self) -> Self {
            Self($mul(factors.0, bytes.0))
        }
    };
}

macro_rules! bits {
    ($vector:ty, $add:ident, $greater:ident) => {
        impl Bits for $vector {
            #[inline(always)]
            unsafe fn shift_left(self) -> Self {
                Self($add(self.0, self.0))
            }

            #[inline(always)]
            unsafe fn select(self, other: Self) -> Self {
                other.and(Self($greater(Self::zero().0, self.0)))
            }
        }
    };
}
bits!(Shuffle128, _mm_add_epi8, _mm_cmpgt_epi8);
bits!(Shuffle256, _mm256_add_epi8, _mm256_cmpgt_epi8);

#[derive(Clone, Copy)]
pub struct Shuffle128(__m128i);

impl Vector for Shuffle128 {
    moves!(128);
    shuffle!(_mm_set1_epi8, _mm_srli_epi16, identity, _mm_shuffle_epi8);
}

#[derive(Clone, Copy)]
pub struct Shuffle256(__m256i);

impl Vector for Shuffle256 {
    moves!(256);
    shuffle!(_mm256_set1_epi8, _mm256_srli_epi16, _mm256_broadcastsi128_si256, _mm256_shuffle_epi8);
}

#[derive(Clone, Copy)]
pub struct Affine256(__m256i);

impl Vector for Affine256 {
    moves!(256);
    affine!(
        _mm256_gf2p8affine_epi64_epi8,
        _mm256_set1_epi64x,
        _mm256_set1_epi8,
        _mm256_gf2p8mul_epi8
    );
}

#[derive(Clone, Copy)]
pub struct Affine512(pub __m512i);

impl Vector for Affine512 {
    const AVX512: bool = true;

    moves!(64, _mm512_loadu_si512, _mm512_storeu_si512, _mm512_xor_si512, _mm512_and_si512);
    pairs!(
        _mm512_set1_epi16,
        _mm512_srli_epi16,
        _mm512_packus_epi16,
        _mm512_unpacklo_epi8,
        _mm512_unpackhi_epi8,
        gather_halves,
        scatter_halves
    );
    affine!(
        _mm512_gf2p8affine_epi64_epi8,
        _mm512_set1_epi64,
        _mm512_set1_epi8,
        _mm512_gf2p8mul_epi8
    );

    #[inline(always)]
    unsafe fn skip(self, start: usize) -> Self {
        Self(_mm512_permutexvar_epi8(Self::counting_from(start).0, self.0))
    }

    #[inline(always)]
    unsafe fn nonzero_bytes(self) -> u64 {
        _mm512_test_epi8_mask(self.0, self.0)
    }

    // A byte that is masked off is not accessed, and cannot fault.
    #[inline(always)]
    unsafe fn load_first(from: *const u8, len: usize) -> Self {
        Self(_mm512_maskz_loadu_epi8(first_bits(len), from.cast()))
    }

    #[inline(always)]
    unsafe fn store_first(self, to: *mut u8, len: usize) {
        _mm512_mask_storeu_epi8(to.cast(), first_bits(len), self.0);
    }
}

impl Affine512 {
    /// The inverse of the first byte, in every byte. All are in the native field.
    #[inline(always)]
    pub unsafe fn invert_first(self) -> Self {
        let first = _mm512_broadcastb_epi8(_mm512_castsi512_si128(self.0));
        let identity = _mm512_set1_epi64(0x0102_0408_1020_4080);
        Self(_mm512_gf2p8affineinv_epi64_epi8::<OFFSET>(first, identity))
    }
}

#[inline(always)]
pub fn first_bits(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count as u32)
}

#[inline(always)]
unsafe fn gather_halves(packed: __m512i) -> __m512i {
    _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), packed)
}

#[inline(always)]
unsafe fn scatter_halves(bytes: __m512i) -> __m512i {
    _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), bytes)
}
