//! The kernels behind all byte arithmetic, over a field of characteristic 2 whose elements fit in a
//! byte.
//!
//! Multiplying by a constant is linear over GF(2), so the kernels need no modulus, only that
//! linear map for each constant, in whichever form their instructions take. Each loop is written
//! once, over the `Vector` trait, and has a twin in `portable`.

// The loops are unsafe throughout, for the one reason that each file states at its top.
#![allow(unsafe_op_in_unsafe_fn)]

#[cfg(x86)]
mod block_pairs;
#[cfg(vectors)]
mod blocked;
#[cfg(vectors)]
mod blocks;
#[cfg(vectors)]
mod cyclic;
#[cfg(vectors)]
mod each;
#[cfg(vectors)]
mod elimination;
#[cfg(vectors)]
mod evaluate;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(vectors)]
mod pairs;
#[cfg(x86)]
mod permutes;
#[cfg(vectors)]
mod planes;
mod portable;
#[cfg(x86)]
mod short;
#[cfg(vectors)]
mod splice;
#[cfg(test)]
mod tests;
#[cfg(vectors)]
mod tiles;
#[cfg(vectors)]
mod transpose;
#[cfg(vectors)]
mod vector;
#[cfg(x86)]
mod x86;
#[cfg(x86)]
mod x86_levels;

use portable::PORTABLE;

use super::simd::Level;
use super::{Rows, RowsMut, Simd};
use crate::error::Result;
use crate::memory::boxed_array;

/// The widest vector, in bytes.
const WIDEST: usize = 64;

/// `out = factors × input`, or `out +=` that.
struct Product<'a> {
    out: RowsMut<'a>,
    factors: Rows<'a>,
    input: Rows<'a>,
    accumulate: bool,
}

impl Product<'_> {
    /// Input rows taken at a time: one for each bit of a mask.
    const BATCH: usize = 64;
}

/// A [`Product`] in each of several *rings*: polynomials modulo y^taps − wrap, for each of the wraps. A factor's
/// coefficients are bytes, and the coefficients of an input or output are *planes* of `depth` bytes.
pub struct PlaneProducts<'a> {
    pub taps: usize,
    pub depth: usize,
    pub wraps: &'a [u8],
    /// The rows and the columns of a matrix of factors.
    pub shape: [usize; 2],
    /// For each ring and each power of y, `entries` bytes: the matrix's coefficients of that power, column by column. Then
    /// [`SLACK`](Self::SLACK) more. They hold anything afterwards.
    pub factors: &'a mut [u8],
    pub entries: usize,
    /// Ring by ring, and of one width. Bytes past the last plane may be anything, and give anything.
    pub input: Rows<'a>,
    pub out: RowsMut<'a>,
    pub accumulate: bool,
    /// Scratch, four times as large as the input of one ring. With no other ring, half of that will do.
    pub doubled: &'a mut [u8],
}

impl PlaneProducts<'_> {
    /// Factors are read in whole vectors.
    pub const SLACK: usize = 64;
}

/// Some bytes of a row, times a factor.
#[derive(Clone, Copy)]
pub struct Piece {
    pub factor: u8,
    pub start: usize,
    pub len: usize,
}

/// Two pieces of each row, one after the other.
#[derive(Clone, Copy)]
pub struct Splice {
    /// Of the first row.
    pub pieces: [Piece; 2],
    /// In each further row, the first piece starts so much earlier, and the second ends so much earlier.
    pub turn: usize,
}

impl Splice {
    #[inline(always)]
    fn of_row(&self, row: usize) -> [Piece; 2] {
        let ([front, back], by) = (self.pieces, row * self.turn);
        [
            Piece { start: front.start - by, len: front.len + by, ..front },
            Piece { len: back.len - by, ..back },
        ]
    }
}

/// Polynomials modulo y^degree − wrap.
#[derive(Clone, Copy)]
pub struct Cyclic {
    pub degree: usize,
    pub wrap: u8,
    /// The terms of a product are polynomials in y^spacing. Their other coefficients are not read.
    pub spacing: usize,
}

impl Cyclic {
    /// The most bytes that a polynomial may take.
    const LARGEST: usize = 2048;
}

/// Polynomials whose coefficients are dealt out in turn along a string of bytes, the lowest first.
#[derive(Clone, Copy)]
pub struct Dealt<'a> {
    /// The string, in two pieces. The lower is whole [rounds](Multiplier::round), unless it is all of the string.
    pub lower: &'a [u8],
    pub upper: &'a [u8],
    /// How many polynomials there are, and the first that is asked for.
    pub lanes: usize,
    pub first_lane: usize,
}

/// The points at which polynomials are evaluated at a time, so that their chains of products overlap.
pub const POINTS: usize = 6;

/// The bytes in a block of a row.
pub const BLOCK: usize = 32;

/// Adds a multiple of one block of a row to another, which it does not overlap. Both are given by
/// their first byte.
#[derive(Clone, Copy)]
pub struct BlockSum {
    pub to: u16,
    pub factor: u8,
    pub from: u16,
}

/// Those, one after the other.
pub struct BlockSums {
    sums: Vec<BlockSum>,
    /// The bytes that a row must have.
    width: usize,
}

impl BlockSums {
    pub fn new(sums: Vec<BlockSum>) -> Self {
        let highest = sums.iter().map(|sum| sum.to.max(sum.from)).max();
        Self { width: highest.map_or(0, |highest| usize::from(highest) + BLOCK), sums }
    }
}

/// The kernels of one instruction set. The `Multiplier` methods of the same names describe them.
struct Kernels {
    width: usize,
    /// Whether a product is one instruction.
    is_affine: bool,
    /// The shortest rows that `product` takes.
    narrowest: usize,
    product: unsafe fn(&Multiplier, &mut Product),
    row_product: unsafe fn(&Multiplier, &mut Product),
    splice: unsafe fn(&Multiplier, &mut RowsMut, &Splice, &Rows),
    reduce: Reduce,
    sweep: unsafe fn(&Multiplier, &mut [u8], usize, u8, &[u8]),
    convolve: Convolve,
    convolve_planes: unsafe fn(&Multiplier, &mut PlaneProducts),
    short: Option<ShortKernels>,
    add_blocks: unsafe fn(&Multiplier, &mut RowsMut, &[BlockSum]),
    convolve_blocks: unsafe fn(&Multiplier, &mut RowsMut, &[u8], &[u8]),
    mul_each: unsafe fn(&Multiplier, &mut [u8], &[u8]),
    evaluate: unsafe fn(&Multiplier, &mut RowsMut, &Rows, &Dealt),
    gather: unsafe fn(&mut [u8], &[u8], &[u16]),
    transpose: unsafe fn(&mut RowsMut, &Rows),
    transpose_runs: unsafe fn(&mut RowsMut, &Rows, usize, [usize; 2]),
    unzip: unsafe fn(&Multiplier, [u8; 4], &[u8], RowsMut),
    zip: unsafe fn(&Multiplier, [u8; 4], Rows, &mut [u8]),
}

/// For polynomials of at most one vector, where the instructions can move its bytes anywhere.
struct ShortKernels {
    convolve: Convolve,
    convolve_planes: unsafe fn(&Multiplier, &mut PlaneProducts),
    invert: unsafe fn(&Multiplier, Cyclic, &Rows, &mut [u8]) -> u8,
}

type Reduce = unsafe fn(&Multiplier, &mut [u8], &[u8], &[u8], &[usize]);
type Convolve = unsafe fn(&Multiplier, Cyclic, &mut RowsMut, &[u8], &Rows);

/// The products of one constant with every low nibble, and with every high nibble.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Nibbles([[u8; 16]; 2]);

/// Multiplication by each of 256 constants.
pub struct Multiplier {
    /// At i, the widest whose vectors have at most 2^i bytes. Most calls are short, so they must not search.
    kernels: [&'static Kernels; WIDEST.ilog2() as usize + 1],
    nibbles: Box<[Nibbles; 256]>,
    /// As `GF2P8AFFINEQB` takes them: byte `7 - i` selects the input bits that sum to bit `i`.
    #[cfg(x86)]
    bit_matrices: Box<[u64; 256]>,
    #[cfg(x86)]
    aes: [u64; 2],
}

impl Multiplier {
    /// Tabulates `product(constant, byte)`, which must be linear over GF(2) in the byte. The constants 0 and 1 act as usual.
    pub fn new(simd: Simd, product: &dyn Fn(u8, u8) -> u8) -> Result<Self> {
        let nibbles = |constant: usize| {
            let table = |shift| {
                std::array::from_fn(|nibble| product(constant as u8, (nibble as u8) << shift))
            };
            Nibbles([0, 4].map(table))
        };
        let widest_first: &[Kernels] = match simd.level() {
            Level::Portable => &[],
            #[cfg(x86)]
            Level::Ssse3 => &[x86_levels::SSSE3],
            #[cfg(x86)]
            Level::Avx2 => &[x86_levels::AVX2, x86_levels::SSSE3],
            #[cfg(x86)]
            Level::Avx2Gfni => &[x86_levels::AVX2_GFNI, x86_levels::SSSE3],
            #[cfg(x86)]
            Level::Avx512Gfni => {
                &[x86_levels::AVX512_GFNI, x86_levels::AVX2_GFNI, x86_levels::SSSE3]
            }
            #[cfg(target_arch = "aarch64")]
            Level::Neon => &[neon::NEON],
        };
        Ok(Self {
            kernels: std::array::from_fn(|i| {
                widest_first.iter().find(|kernels| kernels.width <= 1 << i).unwrap_or(&PORTABLE)
            }),
            nibbles: boxed_array(nibbles)?,
            #[cfg(x86)]
            bit_matrices: boxed_array(|constant| {
                x86::bit_matrix(|byte| product(constant as u8, byte))
            })?,
            #[cfg(x86)]
            aes: x86::maps_of_aes(product),
        })
    }

    /// What the map of a constant makes of one byte.
    #[inline]
    pub fn map(&self, constant: u8, byte: u8) -> u8 {
        let Nibbles([low, high]) = &self.nibbles[usize::from(constant)];
        low[usize::from(byte & 15)] ^ high[usize::from(byte >> 4)]
    }

    /// The bytes in the widest vector that these kernels use.
    pub fn vector_width(&self) -> usize {
        self.widest().width
    }

    /// Roughly how much faster its products are than AVX2's, byte for byte.
    pub fn speedup(&self) -> usize {
        if self.widest().is_affine { 3 } else { 1 }
    }

    /// `out += factors × input`. With long rows, runs of zero factors cost next to nothing.
    #[inline]
    pub fn mul_add(&self, out: RowsMut, factors: Rows, input: Rows) {
        self.product(Product { out, factors, input, accumulate: true });
    }

    /// `out = factors × input`. If `out` is a single row, input rows whose factor is zero are not read.
    #[inline]
    pub fn mul_into(&self, out: RowsMut, factors: Rows, input: Rows) {
        self.product(Product { out, factors, input, accumulate: false });
    }

    #[inline(always)]
    fn product(&self, mut product: Product) {
        let Product { out, factors, input, .. } = &product;
        assert!(
            out.layout.count == factors.layout.count
                && factors.layout.width == input.count()
                && input.layout.width == out.layout.width,
            "the shapes of a matrix product must agree"
        );
        let width = if factors.layout.width == 0 { 0 } else { out.layout.width };
        let kernels = self.taking(width);
        let is_small = out.layout.count == 1 && input.count() <= Product::BATCH;
        let kernel = if is_small { kernels.row_product } else { kernels.product };
        // SAFETY: see `taking`. The shapes agree, and the rows are wide enough.
        unsafe { kernel(self, &mut product) }
    }

    /// Makes each row of `out` from its row of `input`.
    #[inline]
    pub fn splice(&self, mut out: RowsMut, cuts: Splice, input: Rows) {
        let Splice { pieces, turn } = cuts;
        let inside = |piece: &Piece| piece.start.saturating_add(piece.len) <= input.layout.width;
        assert!(pieces.iter().all(inside) && out.layout.count == input.count());
        assert!(out.layout.width == pieces[0].len + pieces[1].len);
        let last_turn = turn.saturating_mul(input.count().saturating_sub(1));
        assert!(last_turn <= pieces[0].start.min(pieces[1].len));
        // SAFETY: see `widest`. The pieces lie inside the input rows, and fill the output rows.
        unsafe { (self.widest().splice)(self, &mut out, &cuts, &input) }
    }

    /// `out = row + Σ row[pivots[i]] · kept[i]`, for packed rows.
    #[inline]
    pub fn reduce(&self, out: &mut [u8], row: &[u8], kept: &[u8], pivots: &[usize]) {
        assert!(out.len() == row.len() && Some(kept.len()) == pivots.len().checked_mul(row.len()));
        // SAFETY: see `dividing`. The lengths agree, and the kernel checks the pivots.
        unsafe { (self.dividing(row.len()).reduce)(self, out, row, kept, pivots) }
    }

    /// Sets the last of the packed `rows` to `scale · row`, and adds that to each of the others,
    /// times the other's byte at `pivot`.
    #[inline]
    pub fn sweep(&self, rows: &mut [u8], pivot: usize, scale: u8, row: &[u8]) {
        assert!(pivot < row.len() && !rows.is_empty() && rows.len().is_multiple_of(row.len()));
        // SAFETY: see `dividing`. There is a last row, and the pivot is inside each.
        unsafe { (self.dividing(row.len()).sweep)(self, rows, pivot, scale, row) }
    }

    /// `sums[i] += factor · terms[i]`, for polynomials that are each padded to the factor's length. The product of
    /// bytes must be that of a field.
    #[inline(always)]
    pub fn convolve(&self, ring: Cyclic, mut sums: RowsMut, factor: &[u8], terms: Rows) {
        let size = factor.len();
        assert!(1 <= ring.degree && ring.degree <= size && size <= Cyclic::LARGEST);
        assert!(
            sums.layout.count == terms.count()
                && [sums.layout.width, terms.layout.width] == [size; 2]
        );
        assert!((1..=Cyclic::LARGEST).contains(&ring.spacing));
        let kernel =
            self.short(size).map_or_else(|| self.dividing(size).convolve, |short| short.convolve);
        // SAFETY: see `short` and `dividing`. There are as many sums as terms, each of the factor's size.
        unsafe { kernel(self, ring, &mut sums, factor, &terms) }
    }

    /// Whether there is a kernel for `invert_polynomial` in a ring of this degree.
    pub fn can_invert(&self, degree: usize) -> bool {
        self.short(degree).is_some()
    }

    /// Inverts an element, and gives its norm. The ring is a field of a degree that divides 255, and row e of
    /// `conjugations` is what θ^e multiplies each coefficient by.
    #[inline(always)]
    pub fn invert_polynomial(&self, ring: Cyclic, conjugations: Rows, element: &mut [u8]) -> u8 {
        let kernel = self.short(element.len()).expect("a kernel").invert;
        assert!(ring.spacing == 1 && (1..=element.len()).contains(&ring.degree));
        assert!(conjugations.count() == ring.degree && conjugations.width() == element.len());
        // SAFETY: see `short`. There is a row for each power.
        unsafe { kernel(self, ring, &conjugations, element) }
    }

    /// The same as `convolve`, for matrices and planes.
    pub fn convolve_planes(&self, mut job: PlaneProducts) {
        let PlaneProducts { taps, depth, shape: [size, count], entries, .. } = job;
        let (rings, width) = (job.wraps.len(), job.out.layout.width);
        let times = usize::saturating_mul;
        assert!([rings, taps, depth, size, count].iter().all(|&len| len > 0));
        assert!(times(taps, depth) <= width && width == job.input.width());
        assert!(
            [job.out.layout.count, job.input.count()] == [size, count].map(|n| times(rings, n))
        );
        assert!(times(size, count) <= entries);
        assert!(
            times(times(rings, taps), entries)
                <= job.factors.len().saturating_sub(PlaneProducts::SLACK)
        );
        assert!(times(times(2 * rings.min(2), count), width) <= job.doubled.len());
        let kernel = match self.short(width) {
            Some(short) => short.convolve_planes,
            None => self.within(width).convolve_planes,
        };
        // SAFETY: see `short` and `within`. The shapes agree, and the rows are wide enough.
        unsafe { kernel(self, &mut job) }
    }

    /// Carries out the sums within each row.
    #[inline]
    pub fn add_blocks(&self, mut rows: RowsMut, sums: &BlockSums) {
        assert!(sums.width <= rows.layout.width);
        // SAFETY: see `dividing`. Every block is inside the rows.
        unsafe { (self.dividing(BLOCK).add_blocks)(self, &mut rows, &sums.sums) }
    }

    /// Multiplies block i of each row by that of the factor, modulo y^BLOCK − `wraps[i]`. The product must be that
    /// of a field.
    #[inline]
    pub fn convolve_blocks(&self, mut rows: RowsMut, factor: &[u8], wraps: &[u8]) {
        assert!(wraps.len() <= rows.layout.width.min(factor.len()) / BLOCK);
        // SAFETY: see `widest`. The rows and the factor have a block for each wrap.
        unsafe { (self.widest().convolve_blocks)(self, &mut rows, factor, wraps) }
    }

    /// Multiplies each of the packed `rows` by `factors`, byte by byte. The product must be that of a field.
    #[inline]
    pub fn mul_each(&self, rows: &mut [u8], factors: &[u8]) {
        assert!(rows.len().is_multiple_of(factors.len()));
        // SAFETY: see `dividing`. The rows are whole.
        unsafe { (self.dividing(factors.len()).mul_each)(self, rows, factors) }
    }

    /// The bytes that `evaluate` takes at a time, of so many polynomials with up to so many coefficients.
    #[inline]
    pub fn round(&self, lanes: usize, terms: usize) -> usize {
        lanes * (self.vector_width() / lanes).clamp(1, (terms - 1) / 2)
    }

    /// Writes a row for each point, with the values there of as many polynomials as `out` is wide. Row i of `powers` has
    /// the i-th power of each point, and is padded to a multiple of [`POINTS`].
    #[inline]
    pub fn evaluate(&self, mut out: RowsMut, powers: Rows, dealt: Dealt) {
        let Dealt { lower, upper, lanes, first_lane } = dealt;
        assert!(out.layout.count.next_multiple_of(POINTS) == powers.width() && 3 <= powers.count());
        assert!(lanes > 0 && first_lane.saturating_add(out.layout.width) <= lanes);
        assert!(upper.is_empty() || lower.len().is_multiple_of(self.round(lanes, powers.count())));
        assert!(lower.len() + upper.len() <= lanes * powers.count());
        // SAFETY: see `widest`. There are polynomials, and each point has its square.
        unsafe { (self.widest().evaluate)(self, &mut out, &powers, &dealt) }
    }

    /// `out[i] = row[sources[i]]`. Bytes of `out` past the last source stay as they are.
    #[inline]
    pub fn gather(&self, out: &mut [u8], row: &[u8], sources: &[u16]) {
        let size = row.len();
        assert!(sources.len() <= size && out.len() == size && size <= Cyclic::LARGEST);
        // SAFETY: see `dividing`. No kernel reads outside the row, whatever the sources are.
        unsafe { (self.dividing(size).gather)(out, row, sources) }
    }

    /// Writes each column of the input as a row.
    #[inline]
    pub fn transpose(&self, mut out: RowsMut, input: Rows) {
        let (count, width) = (input.count(), input.layout.width);
        assert!(out.layout.count == width && out.layout.width == count);
        let kernels = self.within(count.min(width).min(16));
        // SAFETY: see `within`. The shapes agree, and both sides are long enough.
        unsafe { (kernels.transpose)(&mut out, &input) }
    }

    /// The same for entries of `len` bytes, which start `steps` bytes apart in a row of the output and of the input.
    #[inline]
    pub fn transpose_runs(&self, mut out: RowsMut, input: Rows, len: usize, steps: [usize; 2]) {
        let fits = |rows: Rows, entries: usize, step: usize| {
            len <= step && entries.saturating_mul(step) <= rows.width()
        };
        assert!(
            fits(out.as_rows(), input.count(), steps[0]) && fits(input, out.layout.count, steps[1])
        );
        let kernels = self.taking(len);
        // SAFETY: see `taking`. The entries are inside the rows, and long enough.
        unsafe { (kernels.transpose_runs)(&mut out, &input, len, steps) }
    }

    /// Multiplies each pair of bytes by a 2×2 matrix, and writes it as a column of two rows.
    #[inline]
    pub fn unzip(&self, matrix: [u8; 4], pairs: &[u8], rows: RowsMut) {
        let width = rows.layout.width;
        assert!(rows.layout.count == 2 && pairs.len() == 2 * width);
        // SAFETY: see `within`. The shapes agree, and the rows are wide enough.
        unsafe { (self.within(width).unzip)(self, matrix, pairs, rows) }
    }

    /// The same from two rows to pairs.
    #[inline]
    pub fn zip(&self, matrix: [u8; 4], rows: Rows, pairs: &mut [u8]) {
        let width = rows.layout.width;
        assert!(rows.layout.count == 2 && pairs.len() == 2 * width);
        // SAFETY: as for `unzip`.
        unsafe { (self.within(width).zip)(self, matrix, rows, pairs) }
    }

    /// Kernels that this processor can run, since a `Simd` names no others.
    #[inline]
    fn widest(&self) -> &Kernels {
        self.within(WIDEST)
    }

    /// The same, for which a row of this length is at least one vector.
    #[inline]
    fn within(&self, len: usize) -> &Kernels {
        self.kernels[len.clamp(1, WIDEST).ilog2() as usize]
    }

    /// The same, for which it is a whole number of vectors.
    #[inline]
    fn dividing(&self, len: usize) -> &Kernels {
        self.kernels[(len | WIDEST).trailing_zeros() as usize]
    }

    /// The same, for which it is at least their `narrowest`.
    #[inline]
    fn taking(&self, len: usize) -> &Kernels {
        if self.widest().narrowest <= len { self.widest() } else { self.within(len) }
    }

    /// The same, if there are some that hold it in one vector.
    #[inline]
    fn short(&self, len: usize) -> Option<&ShortKernels> {
        self.widest().short.as_ref().filter(|_| len <= self.widest().width)
    }
}
