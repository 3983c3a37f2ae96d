//! The loops, written once for every instruction set.
//!
//! A vector is a block of words, or eight *lanes* of 32 bits, each a pair of those words. A block of
//! results is summed in two vectors: one for its even places, and one for its odd ones.

// Every function here is unsafe for the one reason that `Pairs` states. Where a pointer is made, a
// comment says why it stays inside its buffer.
#![allow(unsafe_op_in_unsafe_fn)]

use std::ops::Range;

use super::{Block, Modulus, Tile, Update};

/// # Safety
/// Every method needs a processor with the instructions, and a pointer needs valid words.
pub trait Pairs: Copy {
    unsafe fn load(from: *const u16) -> Self;
    unsafe fn words(self) -> Block;
    unsafe fn splat(lane: u32) -> Self;
    /// Two words in every lane.
    unsafe fn splat_pair(from: *const u16) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    /// In each lane: low word times low word, plus high word times high word. All are below 2^15.
    unsafe fn mul_pairs(self, other: Self) -> Self;
    /// Each lane's low word, as the whole lane.
    unsafe fn lows(self) -> Self;
    unsafe fn highs(self) -> Self;
    /// The reverse of those two.
    unsafe fn join(self, highs: Self) -> Self;
    /// Each lane modulo p, given 2^32/p rounded down. With that, a quotient is at most one short.
    unsafe fn modulo(self, p: Self, reciprocal: Self) -> Self;
}

/// The sums of one block.
#[derive(Clone, Copy)]
struct Sums<L>([L; 2]);

impl<L: Pairs> Sums<L> {
    #[inline(always)]
    unsafe fn of(words: L) -> Self {
        Self([words.lows(), words.highs()])
    }

    /// Adds some pairs of factors times their rows. The operands of pair i are at `i·step` from
    /// `rows` for the even places, and `odd` further on for the others.
    #[inline(always)]
    unsafe fn add(
        &mut self,
        (factors, pairs): (*const u16, Range<usize>),
        rows: *const u16,
        (step, odd): (isize, usize),
    ) {
        for i in pairs {
            let (pair, row) =
                (L::splat_pair(factors.add(2 * i)), rows.wrapping_offset(i as isize * step));
            self.0[0] = self.0[0].add(pair.mul_pairs(L::load(row)));
            self.0[1] = self.0[1].add(pair.mul_pairs(L::load(row.add(odd))));
        }
    }
}

/// A modulus, with its constants in vectors.
pub struct Job<'a, L, const B: usize> {
    modulus: &'a Modulus<B>,
    p: L,
    reciprocal: L,
}

/// A product that is not reduced yet.
type Wide<L, const B: usize> = [[Sums<L>; B]; 2];
/// A residue between zeros.
type Padded<const B: usize> = [[Block; B]; 3];

impl<'a, L: Pairs, const B: usize> Job<'a, L, B> {
    #[inline(always)]
    pub unsafe fn new(modulus: &'a Modulus<B>) -> Self {
        Self { modulus, p: L::splat(modulus.p), reciprocal: L::splat(u32::MAX / modulus.p) }
    }

    #[inline(always)]
    pub unsafe fn dot(&self, a: &[[Block; B]], b: &[[Block; B]]) -> [Block; B] {
        let (mut sum, mut padded) = (Self::zero(), [[[0; 16]; B]; 3]);
        let mut room = self.modulus.batch;
        for (a, b) in a.iter().zip(b) {
            if room == 0 {
                for sums in sum.as_flattened_mut() {
                    *sums = Sums::of(self.finish(*sums));
                }
                room = self.modulus.batch;
            }
            padded[1] = *b;
            self.add_product(&mut sum, a, &padded);
            room -= 1;
        }
        self.reduce(&sum, &[[0; 16]; B])
    }

    #[inline(always)]
    pub unsafe fn update(&self, residues: &mut [[Block; B]], update: Update<B>) {
        let zero = [[0; 16]; B];
        match update {
            Update::AddScaled(factor, _) | Update::Scale(factor) => {
                let padded = [zero, *factor, zero];
                for (index, residue) in residues.iter_mut().enumerate() {
                    let (term, addend) = match update {
                        Update::AddScaled(_, terms) if index >= terms.len() => break,
                        Update::AddScaled(_, terms) => (&terms[index], &*residue),
                        _ => (&*residue, &zero),
                    };
                    let mut product = Self::zero();
                    self.add_product(&mut product, term, &padded);
                    *residue = self.reduce(&product, addend);
                }
            }
            Update::AddMultiple(scalar, terms) => {
                let scalar = L::splat(scalar.into());
                for (residue, term) in residues.iter_mut().zip(terms) {
                    for (block, term) in residue.iter_mut().zip(&term[..self.blocks()]) {
                        let (Sums([even, odd]), term) =
                            (Sums::of(L::load(block.as_ptr())), L::load(term.as_ptr()));
                        let products = [term.mul_pairs(scalar), term.highs().mul_pairs(scalar)];
                        *block = self
                            .finish(Sums([even.add(products[0]), odd.add(products[1])]))
                            .words();
                    }
                }
            }
            Update::Map(matrix) => {
                for residue in residues {
                    let factors = *residue;
                    for (index, block) in residue[..self.blocks()].iter_mut().enumerate() {
                        let zeros = Sums([L::splat(0); 2]);
                        *block = self.map(zeros, factors.as_ptr().cast(), matrix, index);
                    }
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn zero() -> Wide<L, B> {
        [[Sums([L::splat(0); 2]); B]; 2]
    }

    /// The blocks in use.
    #[inline(always)]
    fn blocks(&self) -> usize {
        self.modulus.degree.div_ceil(16).min(B)
    }

    /// `sum += a·b`. Place k gets a[2i + 1]·b[k − 2i − 1] + a[2i]·b[k − 2i] from pair i.
    #[inline(always)]
    unsafe fn add_product(&self, sum: &mut Wide<L, B>, a: &[Block; B], b: &Padded<B>) {
        let (m, mut swapped) = (self.modulus.degree, *a);
        for block in &mut swapped[..self.blocks()] {
            let words = L::load(block.as_ptr());
            *block = words.highs().join(words.lows()).words();
        }
        for (index, sums) in sum.as_flattened_mut()[..2 * self.blocks()].iter_mut().enumerate() {
            // These are the pairs whose windows touch b, so none reaches more than a block past it.
            let pairs =
                (16 * index).saturating_sub(m).div_ceil(2)..m.div_ceil(2).min(8 * index + 8);
            let window = b.as_ptr().cast::<u16>().wrapping_add(16 * (B + index) - 1);
            sums.add((swapped.as_ptr().cast(), pairs), window, (-2, 1));
        }
    }

    /// The residue of a product, plus another.
    #[inline(always)]
    unsafe fn reduce(&self, product: &Wide<L, B>, addend: &[Block; B]) -> [Block; B] {
        let (mut words, mut residue) = ([[[0; 16]; B]; 2], [[0; 16]; B]);
        let words = words.as_flattened_mut();
        for (block, &sums) in words.iter_mut().zip(&product.as_flattened()[..2 * self.blocks()]) {
            *block = self.finish(sums).words();
        }
        // For an odd m the last pair ends at word 2m, and there are more than 2m.
        let high = words.as_ptr().cast::<u16>().add(self.modulus.degree);
        for (index, block) in residue[..self.blocks()].iter_mut().enumerate() {
            let used = Sums::of(L::load(self.modulus.used[index].as_ptr())).0;
            let (low, addend) = (L::load(words[index].as_ptr()), L::load(addend[index].as_ptr()));
            let (Sums(low), Sums(addend)) = (Sums::of(low), Sums::of(addend));
            let even = low[0].mul_pairs(used[0]).add(addend[0]);
            let odd = low[1].mul_pairs(used[1]).add(addend[1]);
            *block = self.map(Sums([even, odd]), high, &self.modulus.reduction, index);
        }
        residue
    }

    /// One block of the sums plus m factors times a matrix.
    #[inline(always)]
    unsafe fn map(
        &self,
        mut sums: Sums<L>,
        factors: *const u16,
        matrix: &[Tile],
        block: usize,
    ) -> Block {
        let pairs = self.modulus.degree.div_ceil(2);
        let tiles = &matrix[block * pairs..][..pairs];
        sums.add((factors, 0..pairs), tiles.as_ptr().cast(), (32, 16));
        self.finish(sums).words()
    }

    #[inline(always)]
    unsafe fn finish(&self, Sums([even, odd]): Sums<L>) -> L {
        even.modulo(self.p, self.reciprocal).join(odd.modulo(self.p, self.reciprocal))
    }
}

/// Defines `dot` and `update` for one instruction set.
macro_rules! entry_points {
    ($vector:ty $(, $features:literal)?) => {
        use $crate::kernel::modular::{Modulus, Update, products::Job};

        $(#[target_feature(enable = $features)])?
        pub unsafe fn dot<const B: usize>(
            modulus: &Modulus<B>,
            a: &[[Block; B]],
            b: &[[Block; B]],
        ) -> [Block; B] {
            Job::<$vector, B>::new(modulus).dot(a, b)
        }

        $(#[target_feature(enable = $features)])?
        pub unsafe fn update<const B: usize>(
            modulus: &Modulus<B>,
            residues: &mut [[Block; B]],
            update: Update<B>,
        ) {
            Job::<$vector, B>::new(modulus).update(residues, update)
        }
    };
}
pub(super) use entry_points;
