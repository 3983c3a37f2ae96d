//! Montgomery products, written once for every instruction set.
//!
//! A vector is one or more 128-bit *lanes*. A lane holds two residues of one word, or one 128-bit
//! *limb* of a longer residue; then each lane works on a residue of its own. Everything here is
//! inlined into a function that enables the instructions.

// Every function here is unsafe for the one reason that `Lanes` states. Pointers come from slices
// whose lengths are checked beside them.
#![allow(unsafe_op_in_unsafe_fn)]

use super::{Modulus, Update};

/// # Safety
/// Every method needs a processor with the instructions; `load` and `store` need valid memory.
pub trait Lanes: Copy {
    const COUNT: usize;

    /// The same value in every lane.
    unsafe fn splat(value: u128) -> Self;
    /// The sum of the lanes.
    unsafe fn sum(self) -> u128;
    /// Lane i is the two words from `i * stride` on.
    unsafe fn load(from: *const u64, stride: usize) -> Self;
    unsafe fn store(self, to: *mut u64, stride: usize);
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    /// In each lane: the low words of `self` and `other`, in that order.
    unsafe fn lows(self, other: Self) -> Self;
    unsafe fn highs(self, other: Self) -> Self;
    /// In each lane: a word of `self` times a word of `other`. Bit 0 of `WORDS` picks the high
    /// word of `self`, and bit 4 that of `other`.
    unsafe fn mul<const WORDS: i32>(self, other: Self) -> Self;
}

/// `Σ a[i]·b[i] / R`, on `Wide` vectors as far as they fit. `Narrow` has one lane.
#[inline(always)]
pub unsafe fn dot<Wide: Lanes, Narrow: Lanes, const N: usize>(
    modulus: &Modulus<N>,
    a: &[[u64; N]],
    b: &[[u64; N]],
) -> [u64; N] {
    let count = a.len().min(b.len());
    let (a, b) = (a.as_flattened().as_ptr(), b.as_flattened().as_ptr());
    let mut result = [0; N];
    if N == 1 {
        let (mut wide, mut narrow) = (Wide::splat(0), Narrow::splat(0));
        let bulk = count - count % (2 * Wide::COUNT);
        for at in (0..bulk).step_by(2 * Wide::COUNT) {
            let (a, b) = (Wide::load(a.add(at), 2), Wide::load(b.add(at), 2));
            wide = wide.xor(a.mul::<0x00>(b).xor(a.mul::<0x11>(b)));
        }
        for at in bulk..count {
            let (a, b) = (Narrow::splat((*a.add(at)).into()), Narrow::splat((*b.add(at)).into()));
            narrow = narrow.xor(a.mul::<0x00>(b));
        }
        let sum = narrow.xor(Narrow::splat(wide.sum()));
        result[0] = reduce_words(modulus, sum, Narrow::splat(0)).sum() as u64;
        return result;
    }

    let mut sum = Product::<Narrow, N>::zero();
    let bulk = count - count % Wide::COUNT;
    if bulk > 0 {
        let mut wide = Product::<Wide, N>::zero();
        wide.add(modulus, (a, N), (b, N), bulk / Wide::COUNT);
        for index in 0..modulus.words_in_use() {
            sum.0[index] = Narrow::splat(wide.0[index].sum());
        }
    }
    sum.add(modulus, (a.add(bulk * N), N), (b.add(bulk * N), N), count - bulk);
    sum.reduce(modulus, result.as_mut_ptr(), false);
    result
}

#[inline(always)]
pub unsafe fn update<Wide: Lanes, Narrow: Lanes, const N: usize>(
    modulus: &Modulus<N>,
    elements: &mut [[u64; N]],
    update: Update<N>,
) {
    let (count, own) = (elements.len(), elements.as_flattened_mut().as_mut_ptr());
    match update {
        Update::AddScaled(factor, terms) => {
            let (count, terms) = (count.min(terms.len()), terms.as_flattened().as_ptr());
            let job = Job { modulus, out: own, terms, factor: Some(factor), accumulate: true };
            job.run::<Wide, Narrow>(count);
        }
        Update::Scale(factor) => {
            let job =
                Job { modulus, out: own, terms: own, factor: Some(factor), accumulate: false };
            job.run::<Wide, Narrow>(count);
        }
        Update::Square => {
            let job = Job { modulus, out: own, terms: own, factor: None, accumulate: false };
            job.run::<Wide, Narrow>(count);
        }
        Update::Map(table) => {
            for element in elements {
                *element = map(table, element);
            }
        }
    }
}

/// Plain code, which is here so that the compiler may use the widest vectors for it.
#[inline(always)]
fn map<const N: usize>(table: &[[[u64; N]; 16]], element: &[u64; N]) -> [u64; N] {
    let (mut image, (whole, rest)) = ([0; N], table.as_chunks::<16>());
    let mut add = |row: &[[u64; N]; 16], nibble: u64| {
        image.iter_mut().zip(&row[nibble as usize % 16]).for_each(|(image, part)| *image ^= part);
    };
    for (word, rows) in element.iter().zip(whole) {
        rows.iter().enumerate().for_each(|(at, row)| add(row, word >> (4 * at)));
    }
    rest.iter().enumerate().for_each(|(at, row)| add(row, element[whole.len()] >> (4 * at)));
    image
}

/// Each term times the factor, or times itself, written or added to `out`.
struct Job<'a, const N: usize> {
    modulus: &'a Modulus<N>,
    out: *mut u64,
    terms: *const u64,
    factor: Option<&'a [u64; N]>,
    accumulate: bool,
}

impl<const N: usize> Job<'_, N> {
    #[inline(always)]
    unsafe fn run<Wide: Lanes, Narrow: Lanes>(&self, count: usize) {
        let per_vector = if N == 1 { 2 * Wide::COUNT } else { Wide::COUNT };
        let bulk = count - count % per_vector;
        for at in (0..bulk).step_by(per_vector) {
            if N == 1 {
                let products = self.words(Wide::load(self.terms.add(at), 2));
                put(products, self.out.add(at), 2, self.accumulate);
            } else {
                self.limbs::<Wide>(at);
            }
        }
        for at in bulk..count {
            if N == 1 {
                let product = self.words(Narrow::splat((*self.terms.add(at)).into())).sum() as u64;
                *self.out.add(at) = product ^ if self.accumulate { *self.out.add(at) } else { 0 };
            } else {
                self.limbs::<Narrow>(at);
            }
        }
    }

    #[inline(always)]
    unsafe fn words<L: Lanes>(&self, terms: L) -> L {
        let other = match self.factor {
            Some(factor) => L::splat(u128::from(factor[0]) << 64 | u128::from(factor[0])),
            None => terms,
        };
        reduce_words(self.modulus, terms.mul::<0x00>(other), terms.mul::<0x11>(other))
    }

    #[inline(always)]
    unsafe fn limbs<L: Lanes>(&self, at: usize) {
        let (mut product, terms) = (Product::<L, N>::zero(), self.terms.add(at * N));
        match self.factor {
            Some(factor) => product.add(self.modulus, (terms, N), (factor.as_ptr(), 0), 1),
            // The cross terms of a square come in pairs, and cancel.
            None => {
                for word in (0..self.modulus.words_in_use()).step_by(2) {
                    let limb = L::load(terms.add(word), N);
                    product.0[word] = limb.mul::<0x00>(limb);
                    product.0[word + 1] = limb.mul::<0x11>(limb);
                }
            }
        }
        product.reduce(self.modulus, self.out.add(at * N), self.accumulate);
    }
}

#[inline(always)]
unsafe fn put<L: Lanes>(value: L, to: *mut u64, stride: usize, accumulate: bool) {
    if accumulate { value.xor(L::load(to, stride)) } else { value }.store(to, stride);
}

/// Two products of words, each divided by y^64, side by side.
#[inline(always)]
unsafe fn reduce_words<L: Lanes, const N: usize>(modulus: &Modulus<N>, first: L, second: L) -> L {
    let (inverse, low) = (L::splat(modulus.inverse), L::splat(modulus.low[0].into()));
    // Adding these multiples of the modulus clears the low words.
    let (p, q) = (first.mul::<0x00>(inverse), second.mul::<0x00>(inverse));
    let reduced = first.xor(p.mul::<0x00>(low)).highs(second.xor(q.mul::<0x00>(low)));
    reduced.xor(p.lows(q).and(L::splat(modulus.top)))
}

/// The limbs of a product that is not reduced yet: twice as many as a residue has.
struct Product<L, const N: usize>([L; N]);

impl<L: Lanes, const N: usize> Product<L, N> {
    #[inline(always)]
    unsafe fn zero() -> Self {
        Self([L::splat(0); N])
    }

    /// Adds `count` vectors of products. Each operand is a pointer, and the words between its
    /// residues.
    #[inline(always)]
    unsafe fn add(
        &mut self,
        modulus: &Modulus<N>,
        (a, a_stride): (*const u64, usize),
        (b, b_stride): (*const u64, usize),
        count: usize,
    ) {
        let limbs = modulus.words_in_use() / 2;
        for column in 0..2 * limbs - 1 {
            let mut sum = Parts::zero();
            for at in (0..count * L::COUNT).step_by(L::COUNT) {
                for i in column.saturating_sub(limbs - 1)..limbs.min(column + 1) {
                    let a = L::load(a.add(at * a_stride + 2 * i), a_stride);
                    sum.add(a, L::load(b.add(at * b_stride + 2 * (column - i)), b_stride));
                }
            }
            self.add_at(column, sum);
        }
    }

    #[inline(always)]
    unsafe fn add_at(&mut self, column: usize, parts: Parts<L>) {
        self.0[column] = self.0[column].xor(parts.low_limb());
        self.0[column + 1] = self.0[column + 1].xor(parts.high_limb());
    }

    /// Clears the low half with multiples of the modulus, a limb at a time, and puts out the rest.
    #[inline(always)]
    unsafe fn reduce(mut self, modulus: &Modulus<N>, out: *mut u64, accumulate: bool) {
        let limbs = modulus.words_in_use() / 2;
        for i in 0..limbs {
            let multiple = Parts::of(self.0[i], L::splat(modulus.inverse)).low_limb();
            for j in 0..limbs {
                if N == 2 || modulus.low[2 * j] | modulus.low[2 * j + 1] != 0 {
                    let limb = L::load(modulus.low.as_ptr().add(2 * j), 0);
                    self.add_at(i + j, Parts::of(multiple, limb));
                }
            }
            self.0[i + limbs] = self.0[i + limbs].xor(multiple.and(L::splat(modulus.top)));
        }
        for i in 0..limbs {
            put(self.0[limbs + i], out.add(2 * i), N, accumulate);
        }
    }
}

/// A sum of products of limbs, as its parts at y^0, y^64 and y^128.
#[derive(Clone, Copy)]
struct Parts<L>([L; 3]);

impl<L: Lanes> Parts<L> {
    #[inline(always)]
    unsafe fn zero() -> Self {
        Self([L::splat(0); 3])
    }

    #[inline(always)]
    unsafe fn of(a: L, b: L) -> Self {
        Self([a.mul::<0x00>(b), a.mul::<0x01>(b).xor(a.mul::<0x10>(b)), a.mul::<0x11>(b)])
    }

    #[inline(always)]
    unsafe fn add(&mut self, a: L, b: L) {
        for (sum, part) in self.0.iter_mut().zip(Self::of(a, b).0) {
            *sum = sum.xor(part);
        }
    }

    #[inline(always)]
    unsafe fn low_limb(self) -> L {
        self.0[0].xor(L::splat(0).lows(self.0[1]))
    }

    #[inline(always)]
    unsafe fn high_limb(self) -> L {
        self.0[2].xor(self.0[1].highs(L::splat(0)))
    }
}

impl<const N: usize> Modulus<N> {
    /// A constant for the small sizes, so that their loops unroll.
    #[inline(always)]
    fn words_in_use(&self) -> usize {
        if N <= 4 { N } else { self.words }
    }
}

/// Defines `dot` and `update` for one instruction set.
macro_rules! entry_points {
    ($wide:ty, $narrow:ty $(, $features:literal)?) => {
        use $crate::kernel::carryless::{Modulus, Update};

        $(#[target_feature(enable = $features)])?
        pub unsafe fn dot<const N: usize>(
            modulus: &Modulus<N>,
            a: &[[u64; N]],
            b: &[[u64; N]],
        ) -> [u64; N] {
            $crate::kernel::carryless::montgomery::dot::<$wide, $narrow, N>(modulus, a, b)
        }

        $(#[target_feature(enable = $features)])?
        pub unsafe fn update<const N: usize>(
            modulus: &Modulus<N>,
            elements: &mut [[u64; N]],
            update: Update<N>,
        ) {
            $crate::kernel::carryless::montgomery::update::<$wide, $narrow, N>(modulus, elements, update)
        }
    };
}
pub(super) use entry_points;
