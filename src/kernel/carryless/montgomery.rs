//! Montgomery products, written once for every instruction set.
//!
//! A vector is one or more 128-bit *lanes*. A lane holds two residues of one word, or one 128-bit
//! *limb* of a longer residue; then each lane works on a residue of its own. Everything here is
//! inlined into a function that enables the instructions.

// Every function here is unsafe for the one reason that `Lanes` states. Pointers come from slices
// whose lengths are checked beside them.
#![allow(unsafe_op_in_unsafe_fn)]

use std::mem::MaybeUninit;

use super::{Modulus, Update};

pub const MOST_LIMBS: usize = 16;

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
        wide.add_products(modulus, a, b, bulk / Wide::COUNT);
        for index in 0..2 * modulus.limbs() {
            sum.0[index] = Narrow::splat(wide.0[index].sum());
        }
    }
    if bulk < count {
        sum.add_products(modulus, a.add(bulk * N), b.add(bulk * N), count - bulk);
    }
    sum.reduce(modulus, modulus.limbs(), result.as_mut_ptr(), false);
    result
}

#[inline(always)]
pub unsafe fn update<Wide: Lanes, Narrow: Lanes, const N: usize>(
    modulus: &Modulus<N>,
    elements: &mut [[u64; N]],
    update: Update<N>,
) {
    let (count, own) = (elements.len(), elements.as_flattened_mut().as_mut_ptr());
    let (count, terms, factor) = match update {
        Update::AddScaled(factor, terms) => {
            (count.min(terms.len()), terms.as_flattened().as_ptr(), Some(factor))
        }
        Update::Scale(factor) => (count, own.cast_const(), Some(factor)),
        Update::Square => (count, own.cast_const(), None),
    };
    let mut room = MaybeUninit::<[[u64; N]; MOST_LIMBS]>::uninit();
    let factors = match factor {
        Some(factor) => write_factors::<Narrow, N>(modulus, factor, room.as_mut_ptr().cast()),
        None => std::ptr::null(),
    };
    let accumulate = matches!(update, Update::AddScaled(..));
    Job { modulus, out: own, terms, factors, accumulate }.run::<Wide, Narrow>(count);
}

/// Writes, for each limb of a term, the factor as that limb must meet it: divided by y^128 once for each
/// limb above. The products then all start at the same place, and their sum has just one limb to clear.
#[inline(always)]
unsafe fn write_factors<L: Lanes, const N: usize>(
    modulus: &Modulus<N>,
    factor: &[u64; N],
    room: *mut [u64; N],
) -> *const u64 {
    let top = modulus.limbs().saturating_sub(1);
    room.add(top).write(*factor);
    for limb in (0..top).rev() {
        let mut above = Product::<L, N>::zero();
        for index in 0..=top {
            above.0[index] = L::load(room.add(limb + 1).cast::<u64>().add(2 * index), N);
        }
        above.reduce(modulus, 1, room.add(limb).cast(), false);
    }
    room.cast()
}

/// Each term times the factor, or times itself, written or added to `out`.
struct Job<'a, const N: usize> {
    modulus: &'a Modulus<N>,
    out: *mut u64,
    terms: *const u64,
    /// Of `write_factors`, or null.
    factors: *const u64,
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
        let other = match self.factors.as_ref() {
            Some(&factor) => L::splat(u128::from(factor) << 64 | u128::from(factor)),
            None => terms,
        };
        reduce_words(self.modulus, terms.mul::<0x00>(other), terms.mul::<0x11>(other))
    }

    #[inline(always)]
    unsafe fn limbs<L: Lanes>(&self, at: usize) {
        let (mut product, terms) = (Product::<L, N>::zero(), self.terms.add(at * N));
        let (modulus, limbs, out) = (self.modulus, self.modulus.limbs(), self.out.add(at * N));
        if self.factors.is_null() {
            // The cross terms of a square come in pairs, and cancel.
            for i in 0..limbs {
                let limb = L::load(terms.add(2 * i), N);
                (product.0[2 * i], product.0[2 * i + 1]) =
                    (limb.mul::<0x00>(limb), limb.mul::<0x11>(limb));
            }
            return product.reduce(modulus, limbs, out, false);
        }
        for j in 0..limbs {
            let mut sum = Parts::zero();
            for i in 0..limbs {
                let (term, factor) =
                    (L::load(terms.add(2 * i), N), L::load(self.factors.add(i * N + 2 * j), 0));
                sum.add_by_halves([term, factor], [modulus.is_half(i), modulus.is_half(j)]);
            }
            product.add_at(j, sum);
        }
        product.reduce(modulus, 1, out, self.accumulate);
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

    /// Adds `count` vectors of products.
    #[inline(always)]
    unsafe fn add_products(
        &mut self,
        modulus: &Modulus<N>,
        a: *const u64,
        b: *const u64,
        count: usize,
    ) {
        let limbs = modulus.limbs();
        for column in 0..2 * limbs - 1 {
            let mut sum = Parts::zero();
            for i in column.saturating_sub(limbs - 1)..limbs.min(column + 1) {
                let (j, mut at) = (column - i, 0);
                while at < count * L::COUNT * N {
                    let operands = [L::load(a.add(at + 2 * i), N), L::load(b.add(at + 2 * j), N)];
                    sum.add_by_halves(operands, [modulus.is_half(i), modulus.is_half(j)]);
                    at += L::COUNT * N;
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

    /// Clears so many low limbs with multiples of the modulus, and puts out the residue above them.
    #[inline(always)]
    unsafe fn reduce(
        mut self,
        modulus: &Modulus<N>,
        cleared: usize,
        out: *mut u64,
        accumulate: bool,
    ) {
        let (limbs, inverse) = (modulus.limbs(), L::splat(modulus.inverse));
        for i in 0..cleared {
            let cross = self.0[i].mul::<0x01>(inverse).xor(self.0[i].mul::<0x10>(inverse));
            let multiple = self.0[i].mul::<0x00>(inverse).xor(L::splat(0).lows(cross));
            for j in 0..limbs {
                if N == 2 || modulus.low[2 * j] | modulus.low[2 * j + 1] != 0 {
                    let (mut sum, limb) =
                        (Parts::zero(), L::load(modulus.low.as_ptr().add(2 * j), 0));
                    sum.add_by_halves([multiple, limb], [false, modulus.low[2 * j + 1] == 0]);
                    self.add_at(i + j, sum);
                }
            }
            self.0[i + limbs] = self.0[i + limbs].xor(multiple.and(L::splat(modulus.top)));
        }
        for i in 0..limbs {
            put(self.0[cleared + i], out.add(2 * i), N, accumulate);
        }
    }
}

/// A sum of products of limbs, as Karatsuba has it: the products of the low words, of each limb's two words
/// added up, and of the high words.
#[derive(Clone, Copy)]
struct Parts<L>([L; 3]);

impl<L: Lanes> Parts<L> {
    #[inline(always)]
    unsafe fn zero() -> Self {
        Self([L::splat(0); 3])
    }

    /// Adds a product. A limb that is said to be a half has only its low word, which saves work.
    #[inline(always)]
    unsafe fn add_by_halves(&mut self, [a, b]: [L; 2], halves: [bool; 2]) {
        let ([low, middle, high], lows) = (&mut self.0, a.mul::<0x00>(b));
        *low = low.xor(lows);
        *middle = middle.xor(match halves {
            [true, true] => lows,
            [true, false] => lows.xor(a.mul::<0x10>(b)),
            [false, true] => lows.xor(a.mul::<0x01>(b)),
            [false, false] => {
                *high = high.xor(a.mul::<0x11>(b));
                let sums = a.lows(b).xor(a.highs(b));
                sums.mul::<0x10>(sums)
            }
        });
    }

    /// The part at y^64.
    #[inline(always)]
    unsafe fn cross(self) -> L {
        self.0[0].xor(self.0[1]).xor(self.0[2])
    }

    #[inline(always)]
    unsafe fn low_limb(self) -> L {
        self.0[0].xor(L::splat(0).lows(self.cross()))
    }

    #[inline(always)]
    unsafe fn high_limb(self) -> L {
        self.0[2].xor(self.cross().highs(L::splat(0)))
    }
}

impl<const N: usize> Modulus<N> {
    /// A constant for the small sizes, so that their loops unroll.
    #[inline(always)]
    fn limbs(&self) -> usize {
        if N <= 4 { N / 2 } else { (self.words / 2).min(N / 2) }
    }

    /// Whether no residue reaches the high word of this limb. For the small sizes it is not worth asking.
    #[inline(always)]
    fn is_half(&self, limb: usize) -> bool {
        N > 4 && self.degree <= 128 * limb + 64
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
