//! GF(2^m) in up to `N` words, on carry-less multiplication.
//!
//! An element a is stored as a·R, Montgomery's form. That is still linear over GF(2), so only
//! reading and writing bytes has to know.

use super::frobenius::{Tables, Tabulating};
use super::tower::Flat;
use crate::error::{Result, ensure};
use crate::field::moduli::Residues;
use crate::field::{BaseField, Coordinates, Field, Scalar, other_conjugates};
use crate::kernel::Simd;
use crate::kernel::carryless::{Modulus, Update};
use crate::memory::{Shared, filled};

/// A polynomial over GF(2) of degree at most 2048, lowest bit first.
type Bits = [u64; 33];

#[derive(Clone)]
pub struct Binary<const N: usize> {
    base: Shared<BaseField>,
    degree: usize,
    polynomial: Bits,
    modulus: Modulus<N>,
    /// R and R², reduced.
    one: [u64; N],
    radix_squared: [u64; N],
    /// For each nibble of an element, the images of its 16 values.
    tables: Tables<[[u64; N]; 16]>,
}

impl<const N: usize> Flat for Binary<N> {
    /// The modulus has constant term 1, unless it is y.
    fn new(base: Shared<BaseField>, coefficients: &[Scalar]) -> Result<Self> {
        let degree = coefficients.len() - 1;
        let mut polynomial: Bits = pack(coefficients.iter().copied());
        // Modulo y and modulo y + 1, the residues are the same two constants.
        polynomial[0] |= 1;
        let modulus = Modulus::new(Simd::active(), &polynomial, degree);
        let radix = |power: usize| {
            let mut rest = [0; 66];
            rest[power * modulus.radix_bits() / 64] = 1;
            reduce(&mut rest, &polynomial);
            std::array::from_fn(|index| rest[index])
        };
        let (one, radix_squared, tables) = (radix(1), radix(2), Tables::none(degree)?);
        Ok(Self { base, degree, polynomial, modulus, one, radix_squared, tables })
    }

    fn pack(&self, scalars: impl IntoIterator<Item = Scalar>, digits: usize) -> [u64; N] {
        let (mut words, mut at) = ([0; N], 0);
        for scalar in scalars {
            let bits = u128::from(scalar) << (at % 64);
            words[at / 64] |= bits as u64;
            words[(at / 64 + 1) % N] |= (bits >> 64) as u64;
            at += digits;
        }
        words
    }

    fn unpack(&self, vector: &[u64; N], index: usize, digits: usize) -> Scalar {
        let (word, shift) = (index * digits / 64, index * digits % 64);
        let bits = u128::from(vector[(word + 1) % N]) << 64 | u128::from(vector[word]);
        ((bits >> shift) as u32 & ((1 << digits) - 1)) as Scalar
    }

    fn linear_map(&self, images: &[[u64; N]]) -> Result<Vec<[[u64; N]; 16]>> {
        let mut table = filled(2 * self.degree.div_ceil(8), [Self::ZERO; 16])?;
        for (row, images) in table.iter_mut().zip(images.chunks(4)) {
            for nibble in 1..1usize << images.len() {
                let lowest = nibble.trailing_zeros() as usize;
                row[nibble] = self.add(row[nibble & (nibble - 1)], images[lowest]);
            }
        }
        Ok(table)
    }

    fn map(&self, table: &[[[u64; N]; 16]], vectors: &mut [[u64; N]]) {
        self.modulus.map(table, vectors);
    }
}

impl<const N: usize> Field for Binary<N> {
    type Element = [u64; N];
    const ZERO: [u64; N] = [0; N];

    fn degree(&self) -> usize {
        self.degree
    }

    fn one(&self) -> [u64; N] {
        self.one
    }

    fn add(&self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        std::array::from_fn(|index| a[index] ^ b[index])
    }

    fn neg(&self, a: [u64; N]) -> [u64; N] {
        a
    }

    fn mul(&self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        self.modulus.dot(&[a], &[b])
    }

    fn invert(&self, a: [u64; N]) -> [u64; N] {
        other_conjugates(self, a)
    }

    fn frobenius(&self, elements: &mut [[u64; N]], power: usize) {
        self.tables.split(power, |part, table| match table {
            Some(table) => self.map(table, elements),
            None => (0..part).for_each(|_| self.modulus.update(elements, Update::Square)),
        });
    }

    fn add_scaled(&self, sums: &mut [[u64; N]], factor: [u64; N], terms: &[[u64; N]]) {
        self.modulus.update(sums, Update::AddScaled(&factor, terms));
    }

    fn scale(&self, elements: &mut [[u64; N]], factor: [u64; N]) {
        self.modulus.update(elements, Update::Scale(&factor));
    }

    fn dot(&self, a: &[[u64; N]], b: &[[u64; N]]) -> [u64; N] {
        self.modulus.dot(a, b)
    }
}

impl<const N: usize> Coordinates for Binary<N> {
    fn base(&self) -> &BaseField {
        &self.base
    }

    fn coordinate(&self, a: &[u64; N], index: usize) -> Scalar {
        (a[index / 64 % N] >> (index % 64) & 1) as Scalar
    }

    fn first_nonzero(&self, a: &[u64; N]) -> Option<usize> {
        let word = a.iter().position(|&word| word != 0)?;
        Some(64 * word + a[word].trailing_zeros() as usize)
    }

    fn add_multiple(&self, sums: &mut [[u64; N]], scalar: Scalar, terms: &[[u64; N]]) {
        let mask = u64::from(scalar).wrapping_neg();
        let words = sums.as_flattened_mut().iter_mut().zip(terms.as_flattened());
        words.for_each(|(sum, term)| *sum ^= term & mask);
    }

    /// With masks, since a branch on such a bit is a guess.
    fn clear_coordinate(
        &self,
        vectors: &mut [[u64; N]],
        pivot: &[[u64; N]],
        (column, index): (usize, usize),
    ) {
        let mask = |element: &[u64; N]| u64::from(self.coordinate(element, index)).wrapping_neg();
        let add = |sum: &mut [u64; N], term: &[u64; N], mask: u64| {
            *sum = std::array::from_fn(|word| sum[word] ^ term[word] & mask);
        };
        if let [pivot] = *pivot {
            return vectors.iter_mut().for_each(|element| add(element, &pivot, mask(element)));
        }
        for vector in vectors.chunks_exact_mut(pivot.len()) {
            let mask = mask(&vector[column]);
            vector[column..]
                .iter_mut()
                .zip(&pivot[column..])
                .for_each(|(sum, term)| add(sum, term, mask));
        }
    }

    fn read_into(&self, bytes: &[u8], name: &str, elements: &mut [[u64; N]]) -> Result {
        let (m, size) = (self.degree, self.element_size());
        let stray = |bytes: &[u8]| u16::from(bytes[size - 1]) >> (m + 8 - 8 * size) != 0;
        let clean = !bytes.chunks_exact(size).any(stray);
        ensure!(clean, Argument, "{name} holds an element with bits set past the field's {m}");
        for (element, bytes) in elements.iter_mut().zip(bytes.chunks_exact(size)) {
            let mut words = [[0; 8]; N];
            words.as_flattened_mut()[..size].copy_from_slice(bytes);
            *element = words.map(u64::from_le_bytes);
        }
        self.scale(elements, self.radix_squared);
        Ok(())
    }

    fn write_into(&self, elements: &[[u64; N]], bytes: &mut [u8]) {
        let (size, plain_one) = (self.element_size(), pack([1]));
        for (&element, bytes) in elements.iter().zip(bytes.chunks_exact_mut(size)) {
            let words = self.mul(element, plain_one).map(u64::to_le_bytes);
            bytes.copy_from_slice(&words.as_flattened()[..size]);
        }
    }

    fn raise_to_q(&self, a: [u64; N]) -> [u64; N] {
        let mut square = [a];
        self.modulus.update(&mut square, Update::Square);
        square[0]
    }

    fn compose(&self, scalars: impl IntoIterator<Item = Scalar>) -> [u64; N] {
        self.mul(pack(scalars), self.radix_squared)
    }
}

impl<const N: usize> Tabulating for Binary<N> {
    type Entry = [[u64; N]; 16];

    fn tables(&mut self) -> &mut Tables<Self::Entry> {
        &mut self.tables
    }

    fn wants_table(&self, power: usize) -> bool {
        power > 2.max(self.degree / 128)
    }

    fn table(&self, mut images: Vec<[u64; N]>) -> Result<Vec<Self::Entry>> {
        // Stored bit i stands for y^i/R, so its image also has that of 1/R in it.
        let image_of_inverse_radix = self.combination(self.decompose(pack([1])), &images);
        self.scale(&mut images, image_of_inverse_radix);
        self.linear_map(&images)
    }
}

impl<const N: usize> Residues for Binary<N> {
    fn is_unit(&self, a: [u64; N]) -> bool {
        let (mut a, mut b): (Bits, Bits) =
            (std::array::from_fn(|i| *a.get(i).unwrap_or(&0)), self.polynomial);
        while bit_length(&a) > 0 {
            reduce(&mut b, &a);
            (a, b) = (b, a);
        }
        bit_length(&b) == 1
    }
}

fn pack<const N: usize>(bits: impl IntoIterator<Item = Scalar>) -> [u64; N] {
    let mut words = [0; N];
    for (index, bit) in bits.into_iter().enumerate() {
        words[index / 64] |= u64::from(bit) << (index % 64);
    }
    words
}

fn bit_length(words: &[u64]) -> usize {
    let top = words.iter().rposition(|&word| word != 0);
    top.map_or(0, |top| 64 * top + words[top].ilog2() as usize + 1)
}

/// `rest %= divisor`, a bit at a time.
fn reduce(rest: &mut [u64], divisor: &[u64]) {
    let length = bit_length(divisor);
    for shift in (0..(bit_length(rest) + 1).saturating_sub(length)).rev() {
        let top = shift + length - 1;
        if rest[top / 64] >> (top % 64) & 1 == 1 {
            let mut carry = 0;
            for (index, word) in rest[shift / 64..=top / 64].iter_mut().enumerate() {
                let shifted = u128::from(*divisor.get(index).unwrap_or(&0)) << (shift % 64);
                *word ^= shifted as u64 | carry;
                carry = (shifted >> 64) as u64;
            }
        }
    }
}
