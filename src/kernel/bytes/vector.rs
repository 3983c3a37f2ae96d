//! What the byte kernels need of an instruction set.

use super::{Multiplier, WIDEST};

/// A vector of bytes in one instruction set.
///
/// # Safety
/// Every method needs a processor with that set, and a pointer needs `WIDTH` valid bytes unless
/// the method says otherwise.
pub trait Vector: Copy {
    const WIDTH: usize;
    /// A product is the sum of this many parts: one for each nibble, or one in all.
    const PARTS: usize;
    /// AVX-512 has twice the registers, and loads and stores that can stop short.
    const AVX512: bool = false;

    unsafe fn load(from: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    /// The bytes from `start` on, in front. Only half a vector of them is certain, and anything follows.
    unsafe fn skip(self, start: usize) -> Self;

    /// Of this vector and the next: the bytes at even places, and the bytes at odd places.
    unsafe fn unzip(self, next: Self) -> [Self; 2];
    /// The reverse.
    unsafe fn zip(self, odds: Self) -> [Self; 2];

    /// The part of each byte, ready to be multiplied.
    unsafe fn operand(self, part: usize) -> Self;
    /// A constant, ready to multiply that part.
    unsafe fn factor(multiplier: &Multiplier, constant: u8, part: usize) -> Self;
    unsafe fn product(factor: Self, operand: Self) -> Self;

    /// The bytes in the field that the instructions multiply in with no look-up, if there is one. For GFNI it is that
    /// of AES, and every field of 256 elements is that one after a linear map.
    #[inline(always)]
    unsafe fn to_native(self, _: &Multiplier) -> Self {
        self
    }

    /// The reverse.
    #[inline(always)]
    unsafe fn to_own(self, _: &Multiplier) -> Self {
        self
    }

    /// `factor` and `product`, for bytes in that field.
    #[inline(always)]
    unsafe fn native_factor(multiplier: &Multiplier, constant: u8, part: usize) -> Self {
        Self::factor(multiplier, constant, part)
    }

    #[inline(always)]
    unsafe fn native_product(factor: Self, operand: Self) -> Self {
        Self::product(factor, operand)
    }

    /// With `AVX512`, reads only the first `len` bytes. Otherwise it is `load`.
    #[inline(always)]
    unsafe fn load_first(from: *const u8, _len: usize) -> Self {
        Self::load(from)
    }

    /// With `AVX512`, writes only the first `len` bytes. Otherwise it is `store`.
    #[inline(always)]
    unsafe fn store_first(self, to: *mut u8, _len: usize) {
        self.store(to);
    }

    /// Only with `AVX512`: a bit for each byte that is not zero.
    #[inline(always)]
    unsafe fn nonzero_bytes(self) -> u64 {
        unreachable!()
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        Self::load(MASKS[1].as_ptr())
    }

    /// `start`, `start` + 1, and so on, for a start of at most `WIDTH`.
    #[inline(always)]
    unsafe fn counting_from(start: usize) -> Self {
        Self::load(COUNTING.as_ptr().add(start))
    }

    /// Zeros but for the first `len` bytes, at most `WIDTH`.
    #[inline(always)]
    unsafe fn keep_first(self, len: usize) -> Self {
        self.and(Self::load(MASKS.as_flattened().as_ptr().add(WIDEST - len)))
    }
}

static MASKS: [[u8; WIDEST]; 2] = [[0xFF; WIDEST], [0; WIDEST]];

static COUNTING: [u8; 2 * WIDEST] = {
    let (mut bytes, mut at) = ([0; 2 * WIDEST], 0);
    while at < bytes.len() {
        bytes[at] = at as u8;
        at += 1;
    }
    bytes
};

/// A constant, ready to multiply whole vectors.
#[derive(Clone, Copy)]
pub struct Factor<V>([V; 2]);

impl<V: Vector> Factor<V> {
    #[inline(always)]
    pub unsafe fn new(by: &Multiplier, constant: u8) -> Self {
        Self([V::factor(by, constant, 0), V::factor(by, constant, V::PARTS - 1)])
    }

    #[inline(always)]
    pub unsafe fn times(self, bytes: V) -> V {
        let low = V::product(self.0[0], bytes.operand(0));
        if V::PARTS == 1 { low } else { low.xor(V::product(self.0[1], bytes.operand(1))) }
    }
}

#[inline(always)]
pub unsafe fn scaled<V: Vector>(factor: Option<Factor<V>>, bytes: V) -> V {
    match factor {
        Some(factor) => factor.times(bytes),
        None => bytes,
    }
}

/// Defines `Kernels` from the generic loops, each inlined into a function that enables the
/// instructions.
macro_rules! kernels {
    ($vector:ty, $mul_each:ident, $features:literal) => {{
        use $crate::kernel::bytes::vector::Vector;
        use $crate::kernel::bytes::*;

        #[target_feature(enable = $features)]
        unsafe fn product(by: &Multiplier, product: &mut Product) {
            blocked::product::<$vector>(by, product);
        }
        #[target_feature(enable = $features)]
        unsafe fn row_product(by: &Multiplier, product: &mut Product) {
            blocked::row_product::<$vector>(by, product);
        }
        #[target_feature(enable = $features)]
        unsafe fn splice(by: &Multiplier, out: &mut RowsMut, cuts: &Splice, input: &Rows) {
            splice::splice::<$vector>(by, out, cuts, input);
        }
        #[target_feature(enable = $features)]
        unsafe fn reduce(
            by: &Multiplier,
            out: &mut [u8],
            row: &[u8],
            by_rows: &[u8],
            at: &[usize],
        ) {
            elimination::reduce::<$vector>(by, out, row, by_rows, at);
        }
        #[target_feature(enable = $features)]
        unsafe fn sweep(by: &Multiplier, rows: &mut [u8], at: usize, scale: u8, row: &[u8]) {
            elimination::sweep::<$vector>(by, rows, at, scale, row);
        }
        #[target_feature(enable = $features)]
        unsafe fn convolve(by: &Multiplier, ring: Cyclic, sums: &mut RowsMut, a: &[u8], b: &Rows) {
            cyclic::convolve::<$vector>(by, ring, sums, a, b);
        }
        #[target_feature(enable = $features)]
        unsafe fn convolve_planes(by: &Multiplier, job: &mut PlaneProducts) {
            planes::convolve_planes::<$vector>(by, job);
        }
        #[target_feature(enable = $features)]
        unsafe fn add_blocks(by: &Multiplier, rows: &mut RowsMut, sums: &[BlockSum]) {
            blocks::add_blocks::<$vector>(by, rows, sums);
        }
        #[target_feature(enable = $features)]
        unsafe fn convolve_blocks(by: &Multiplier, rows: &mut RowsMut, a: &[u8], wraps: &[u8]) {
            blocks::convolve_blocks::<$vector>(by, rows, a, wraps);
        }
        #[target_feature(enable = $features)]
        unsafe fn mul_each(by: &Multiplier, rows: &mut [u8], factors: &[u8]) {
            each::$mul_each::<$vector>(by, rows, factors);
        }
        #[target_feature(enable = $features)]
        unsafe fn evaluate(
            by: &Multiplier,
            out: &mut RowsMut,
            powers: &Rows,
            dealt: &super::Dealt,
        ) {
            evaluate::evaluate::<$vector>(by, out, powers, dealt);
        }
        #[target_feature(enable = $features)]
        unsafe fn transpose(out: &mut RowsMut, input: &Rows) {
            transpose::transpose::<$vector>(out, input);
        }
        #[target_feature(enable = $features)]
        unsafe fn transpose_runs(out: &mut RowsMut, input: &Rows, len: usize, steps: [usize; 2]) {
            transpose::transpose_runs::<$vector>(out, input, len, steps);
        }
        #[target_feature(enable = $features)]
        unsafe fn unzip(by: &Multiplier, matrix: [u8; 4], pairs: &[u8], rows: RowsMut) {
            pairs::unzip::<$vector>(by, matrix, pairs, rows);
        }
        #[target_feature(enable = $features)]
        unsafe fn zip(by: &Multiplier, matrix: [u8; 4], rows: Rows, pairs: &mut [u8]) {
            pairs::zip::<$vector>(by, matrix, rows, pairs);
        }
        let width = <$vector>::WIDTH;
        let narrowest = if <$vector>::AVX512 { 1 } else { width };
        Kernels {
            width,
            is_affine: <$vector>::PARTS == 1,
            narrowest,
            product,
            row_product,
            splice,
            reduce,
            sweep,
            convolve,
            convolve_planes,
            short: None,
            add_blocks,
            convolve_blocks,
            mul_each,
            evaluate,
            gather: portable::gather,
            transpose,
            transpose_runs,
            unzip,
            zip,
        }
    }};
}
pub(super) use kernels;
