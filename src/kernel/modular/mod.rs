//! Polynomials over GF(p), for an odd p, modulo one of degree m.
//!
//! A coefficient is a 16-bit word, and a *residue* is `B` blocks of 16 of them, padded with zeros.
//! Everything is built on one instruction, which multiplies two pairs of words and adds the products.
//! Sums stay in 32 bits for as long as they fit, so a dot product is reduced once.

#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod products;
#[cfg(x86)]
mod x86;

use super::Simd;
use super::simd::Level;
use crate::error::Result;
use crate::memory::filled;

pub type Block = [u16; 16];

/// Two rows of a matrix, in one block of columns: for the even columns and then for the odd ones, each
/// column's two entries side by side.
pub type Tile = [Block; 2];

pub struct Modulus<const B: usize> {
    simd: Simd,
    p: u32,
    degree: usize,
    /// How many products of residues may be added up before the sum is reduced.
    batch: usize,
    /// Ones at the m coefficients in use.
    used: [Block; B],
    /// The matrix from y^m, y^(m+1), … to their residues.
    reduction: Vec<Tile>,
}

/// What to do to each residue of a slice.
#[derive(Clone, Copy)]
pub enum Update<'a, const B: usize> {
    /// Add the factor times the matching term.
    AddScaled(&'a [Block; B], &'a [[Block; B]]),
    /// The same for a factor in GF(p).
    AddMultiple(u16, &'a [[Block; B]]),
    Scale(&'a [Block; B]),
    /// Multiply it by a `matrix`.
    Map(&'a [Tile]),
}

/// Calls a function of the module for the modulus's instructions.
macro_rules! dispatch {
    ($modulus:ident, $function:ident($($argument:expr),*)) => {
        // SAFETY: a `Simd` is a level that this processor has.
        unsafe {
            match $modulus.simd.level() {
                #[cfg(x86)]
                Level::Avx2 | Level::Avx2Gfni | Level::Avx512Gfni => x86::$function($modulus, $($argument),*),
                #[cfg(x86)]
                Level::Ssse3 => portable::$function($modulus, $($argument),*),
                #[cfg(target_arch = "aarch64")]
                Level::Neon => neon::$function($modulus, $($argument),*),
                Level::Portable => portable::$function($modulus, $($argument),*),
            }
        }
    };
}

/// Whether the kernel can take this prime and degree. The instruction's words are signed.
pub fn fits(p: u32, degree: usize) -> bool {
    p < 1 << 15 && batch(p, degree) > 0
}

fn batch(p: u32, degree: usize) -> usize {
    (u64::from(u32::MAX - 2 * p) / (degree as u64 * u64::from(p - 1).pow(2))) as usize
}

/// The matrix that takes each y^i to its image.
pub fn matrix<const B: usize>(images: &[[Block; B]]) -> Result<Vec<Tile>> {
    let (m, pairs) = (images.len(), images.len().div_ceil(2));
    let mut tiles = filled(m.div_ceil(16) * pairs, Tile::default())?;
    for (i, image) in images.iter().enumerate() {
        for (j, &entry) in image.as_flattened()[..m].iter().enumerate() {
            tiles[j / 16 * pairs + i / 2][j % 2][j % 16 / 2 * 2 + i % 2] = entry;
        }
    }
    Ok(tiles)
}

impl<const B: usize> Modulus<B> {
    /// For a monic modulus, y^0 first.
    pub fn new(simd: Simd, p: u32, modulus: &[u16]) -> Result<Self> {
        let degree = modulus.len() - 1;
        assert!(fits(p, degree) && degree <= 16 * B);
        let (mut images, mut power) = (filled(degree, [[0; 16]; B])?, [[0; 16]; B]);
        power.as_flattened_mut()[degree - 1] = 1;
        for image in &mut images {
            let coefficients = &mut power.as_flattened_mut()[..degree];
            coefficients.rotate_right(1);
            let overflow = p - u32::from(std::mem::take(&mut coefficients[0]));
            for (sum, &term) in coefficients.iter_mut().zip(modulus) {
                *sum = ((u32::from(*sum) + overflow * u32::from(term)) % p) as u16;
            }
            *image = power;
        }
        let mut used = [[0; 16]; B];
        used.as_flattened_mut()[..degree].fill(1);
        Ok(Self { simd, p, degree, batch: batch(p, degree), used, reduction: matrix(&images)? })
    }

    /// `Σ a[i]·b[i]`.
    #[inline]
    pub fn dot(&self, a: &[[Block; B]], b: &[[Block; B]]) -> [Block; B] {
        dispatch!(self, dot(a, b))
    }

    #[inline]
    pub fn update(&self, residues: &mut [[Block; B]], update: Update<B>) {
        if let Update::Map(matrix) = update {
            assert!(matrix.len() == self.reduction.len());
        }
        dispatch!(self, update(residues, update))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::seeded;

    /// Σ a·b by long multiplication and long division.
    fn schoolbook(p: u32, modulus: &[u16], pairs: &[(&[u16], &[u16])]) -> Vec<u16> {
        let (m, p) = (modulus.len() - 1, u64::from(p));
        let mut sum = vec![0; 2 * m];
        for (a, b) in pairs {
            for (i, j) in (0..m).flat_map(|i| (0..m).map(move |j| (i, j))) {
                sum[i + j] += u64::from(a[i]) * u64::from(b[j]);
            }
        }
        for i in (0..m).rev() {
            let digit = p - sum[i + m] % p;
            (0..m).for_each(|j| sum[i + j] += digit * u64::from(modulus[j]));
        }
        sum[..m].iter().map(|total| (total % p) as u16).collect()
    }

    fn check<const B: usize>(p: u32, m: usize, largest: bool) {
        let rng = &mut seeded(p.into());
        let mut residue = || {
            let mut residue = [[0; 16]; B];
            let mut draw = || if largest { p - 1 } else { rng.random_range(0..p) } as u16;
            residue.as_flattened_mut()[..m].fill_with(&mut draw);
            residue
        };
        let flat = |residue: &[Block; B]| residue.as_flattened()[..m].to_vec();
        let padded = |coefficients: &[u16]| {
            let mut residue = [[0; 16]; B];
            residue.as_flattened_mut()[..coefficients.len()].copy_from_slice(coefficients);
            residue
        };
        let (polynomial, factor) = ([flat(&residue()), vec![1]].concat(), residue());
        let [a, b] = [(); 2].map(|()| [(); 5].map(|()| residue()));
        let sum = |pairs: &[(&[Block; B], &[Block; B])]| {
            let pairs: Vec<_> =
                pairs.iter().map(|(a, b)| (a.as_flattened(), b.as_flattened())).collect();
            padded(&schoolbook(p, &polynomial, &pairs))
        };
        let (one, scalar) = (padded(&[1]), factor[0][0]);
        let monomial = |i| padded(&[vec![0; i], vec![1]].concat());
        let images: Vec<_> = (0..m).map(|i| sum(&[(&monomial(i), &factor)])).collect();

        for simd in Simd::supported() {
            let modulus = Modulus::<B>::new(simd, p, &polynomial).unwrap();
            assert_eq!(modulus.dot(&a, &b), sum(&a.iter().zip(&b).collect::<Vec<_>>()));
            let check = |update, expected: &dyn Fn(usize) -> [Block; B]| {
                let mut updated = a;
                modulus.update(&mut updated, update);
                assert!(updated.into_iter().eq((0..5).map(expected)), "{simd:?}, GF({p}^{m})");
            };
            check(Update::AddScaled(&factor, &b), &|i| sum(&[(&a[i], &one), (&factor, &b[i])]));
            let constant = padded(&[scalar]);
            check(Update::AddMultiple(scalar, &b), &|i| sum(&[(&a[i], &one), (&constant, &b[i])]));
            check(Update::Scale(&factor), &|i| sum(&[(&factor, &a[i])]));
            let by_factor = matrix(&images).unwrap();
            check(Update::Map(&by_factor), &|i| sum(&[(&factor, &a[i])]));
        }
    }

    /// The largest coefficients, with the largest primes that fit, are what would overflow.
    #[test]
    fn every_level_agrees_with_long_multiplication() {
        for largest in [false, true] {
            for (p, m) in [(3, 2), (251, 16), (7, 9), (32749, 4), (16381, 16), (10007, 15)] {
                check::<1>(p, m, largest);
            }
            for (p, m) in [(3, 17), (3, 20), (5, 31), (11579, 32)] {
                check::<2>(p, m, largest);
            }
            for (p, m) in
                [(3, 33), (61, 80), (4093, 256)].into_iter().take(2 + usize::from(largest))
            {
                check::<16>(p, m, largest);
            }
        }
        assert!(!fits(16411, 16) && !fits(4099, 256) && !fits(32771, 2));
    }
}
