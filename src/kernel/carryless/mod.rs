//! Arithmetic modulo a polynomial over GF(2), on carry-less multiplication.
//!
//! A residue is `N` words, lowest bit first, where `N` is 1 or even. Products are Montgomery's:
//! a·b/R, with R the power of y just past the words in use. That reduction costs the same few
//! multiplications for a sparse modulus and a dense one, and needs no shifts.

mod linear;
mod montgomery;
#[cfg(target_arch = "aarch64")]
mod pmull;
mod portable;
#[cfg(x86)]
mod x86;

use super::Simd;
use super::simd::Carryless;

/// A modulus with constant term 1, and the instructions to work with.
#[derive(Clone)]
pub struct Modulus<const N: usize> {
    instructions: Carryless,
    /// The modulus below R.
    low: [u64; N],
    /// All ones if the modulus has the term R.
    top: u128,
    /// The inverse of the modulus modulo y^128.
    inverse: u128,
    /// The words in use.
    words: usize,
    degree: usize,
}

/// What to do to each element of a slice.
#[derive(Clone, Copy)]
pub enum Update<'a, const N: usize> {
    /// Add the factor times the matching term.
    AddScaled(&'a [u64; N], &'a [[u64; N]]),
    Scale(&'a [u64; N]),
    Square,
}

/// Calls a function of the module for the modulus's instructions, on so many residues.
macro_rules! dispatch {
    ($modulus:ident, $count:expr, $function:ident($($argument:expr),*)) => {
        // SAFETY: `Simd` gives only instructions that this processor has.
        unsafe {
            match $modulus.instructions {
                Carryless::Portable => portable::$function($modulus, $($argument),*),
                #[cfg(x86)]
                Carryless::Pclmul => x86::narrow::$function($modulus, $($argument),*),
                #[cfg(x86)]
                Carryless::Vpclmul512 if $count * N.min(4) >= x86::WORDS_FOR_512 => {
                    x86::widest::$function($modulus, $($argument),*)
                }
                #[cfg(x86)]
                Carryless::Vpclmul | Carryless::Vpclmul512 => x86::wide::$function($modulus, $($argument),*),
                #[cfg(target_arch = "aarch64")]
                Carryless::Pmull => pmull::$function($modulus, $($argument),*),
            }
        }
    };
}

impl<const N: usize> Modulus<N> {
    /// `modulus` holds the given degree's coefficients, the leading one included.
    pub fn new(simd: Simd, modulus: &[u64], degree: usize) -> Self {
        assert!((N == 1 || N.is_multiple_of(2)) && degree <= 64 * N && modulus[0] & 1 == 1);
        assert!(N <= 2 * montgomery::MOST_LIMBS);
        let word = |index: usize| modulus.get(index).copied().unwrap_or(0);
        let words = if N <= 4 { N } else { 2 * degree.div_ceil(128) };

        // Long division of 1 by the modulus, from the lowest bit up.
        let lowest = u128::from(word(1)) << 64 | u128::from(word(0));
        let (mut inverse, mut rest) = (0, 1u128);
        for bit in 0..128 {
            if rest >> bit & 1 == 1 {
                (inverse, rest) = (inverse | 1 << bit, rest ^ lowest << bit);
            }
        }
        Self {
            instructions: simd.carryless(),
            low: std::array::from_fn(|index| if index < words { word(index) } else { 0 }),
            top: if degree == 64 * words { u128::MAX } else { 0 },
            inverse,
            words,
            degree,
        }
    }

    /// R is y to this power.
    pub fn radix_bits(&self) -> usize {
        64 * self.words
    }

    /// `Σ a[i]·b[i] / R`, with one reduction for the whole sum.
    #[inline]
    pub fn dot(&self, a: &[[u64; N]], b: &[[u64; N]]) -> [u64; N] {
        dispatch!(self, a.len().min(b.len()), dot(a, b))
    }

    /// Every product in it is divided by R.
    #[inline]
    pub fn update(&self, elements: &mut [[u64; N]], update: Update<N>) {
        dispatch!(self, elements.len(), update(elements, update))
    }

    /// Applies a linear map, given as the images of the 16 values of each nibble.
    #[inline]
    pub fn map(&self, table: &[[[u64; N]; 16]], elements: &mut [[u64; N]]) {
        match self.instructions {
            // Short residues gain nothing from AVX2. With AVX-512 the compiler would gather the
            // table's rows word by word.
            #[cfg(x86)]
            // SAFETY: both come with AVX2.
            Carryless::Vpclmul | Carryless::Vpclmul512 if N > 2 => unsafe {
                x86::map(table, elements)
            },
            _ => linear::map(table, elements),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use rand::Rng;
    use rand::rngs::StdRng;

    fn below<const N: usize>(rng: &mut StdRng, degree: usize) -> [u64; N] {
        let mut words = [0; N];
        (0..degree)
            .for_each(|bit| words[bit / 64] |= u64::from(rng.random::<bool>()) << (bit % 64));
        words
    }

    /// a·b/R, a bit at a time.
    fn bitwise<const N: usize>(a: [u64; N], b: [u64; N], modulus: &[u64], bits: usize) -> [u64; N] {
        let mut sum = vec![0; N + 2];
        for bit in 0..bits {
            if a[bit / 64] >> (bit % 64) & 1 == 1 {
                sum.iter_mut().zip(b).for_each(|(sum, word)| *sum ^= word);
            }
            if sum[0] & 1 == 1 {
                sum.iter_mut().zip(modulus).for_each(|(sum, word)| *sum ^= word);
            }
            (0..=N).for_each(|index| sum[index] = sum[index] >> 1 | sum[index + 1] << 63);
        }
        sum[..N].try_into().unwrap()
    }

    fn xor<const N: usize>(a: [u64; N], b: [u64; N]) -> [u64; N] {
        std::array::from_fn(|index| a[index] ^ b[index])
    }

    /// What a linear map makes of each value of each nibble.
    fn nibble_table<const N: usize>(
        degree: usize,
        map: impl Fn([u64; N]) -> [u64; N],
    ) -> Vec<[[u64; N]; 16]> {
        let mut table = vec![[[0; N]; 16]; 2 * degree.div_ceil(8)];
        for bit in 0..4 * table.len() {
            let image = map(std::array::from_fn(|word| u64::from(word == bit / 64) << (bit % 64)));
            for value in (0..16).filter(|value| value >> (bit % 4) & 1 == 1) {
                table[bit / 4][value] = xor(table[bit / 4][value], image);
            }
        }
        table
    }

    fn check<const N: usize>(degrees: &[usize]) {
        let rng = &mut seeded(N as u64);
        // The longer slices are for the widest vectors.
        let counts = || (0..10).chain(32 / N.min(4)..40 / N.min(4) + 2);
        for (&degree, count) in degrees.iter().flat_map(|d| counts().map(move |count| (d, count))) {
            let tail_degree = if count % 2 == 0 { degree } else { degree.min(9) };
            let mut words = [&below::<N>(rng, tail_degree)[..], &[0]].concat();
            words[0] |= 1;
            words[degree / 64] |= 1 << (degree % 64);
            let mut draw = || (0..count).map(|_| below::<N>(rng, degree)).collect::<Vec<_>>();
            let (a, b, factor) = (draw(), draw(), below::<N>(rng, degree));

            let radix_bits =
                Modulus::<N>::new(Simd::supported().next().unwrap(), &words, degree).radix_bits();
            let times = |a, b| bitwise(a, b, &words, radix_bits);
            let each =
                |result: &dyn Fn(usize) -> [u64; N]| (0..count).map(result).collect::<Vec<_>>();
            let dot = each(&|i| times(a[i], b[i])).into_iter().fold([0; N], xor);
            let scaled = each(&|i| times(factor, a[i]));
            let sums = each(&|i| xor(a[i], times(factor, b[i])));
            let squares = each(&|i| times(a[i], a[i]));
            let table = (count == 1).then(|| nibble_table(degree, |a| times(a, factor)));

            for simd in Simd::supported() {
                let modulus = Modulus::<N>::new(simd, &words, degree);
                assert_eq!(modulus.dot(&a, &b), dot, "{simd:?}, degree {degree}");

                let check = |update, expected: &[[u64; N]]| {
                    let mut updated = a.clone();
                    modulus.update(&mut updated, update);
                    assert!(updated == expected, "{simd:?}, degree {degree}");
                };
                check(Update::AddScaled(&factor, &b), &sums);
                check(Update::Scale(&factor), &scaled);
                check(Update::Square, &squares);
                if let Some(table) = &table {
                    let mut mapped = a.clone();
                    modulus.map(table, &mut mapped);
                    assert!(mapped == scaled, "{simd:?}, degree {degree}");
                }
            }
        }
    }

    #[test]
    fn every_level_agrees_with_bitwise_arithmetic() {
        check::<1>(&[1, 7, 63, 64]);
        check::<2>(&[65, 127, 128]);
        check::<4>(&[129, 192, 255, 256]);
        check::<8>(&[257, 320, 321, 384, 385, 448, 512]);
        check::<32>(&[513, 1000, 2048]);
    }
}
