//! Finite fields by their definitions, as slowly as need be, to check the library against.

use super::algebra::Field;

pub struct Schoolbook {
    pub q: u32,
    p: u32,
    base_modulus: Vec<u32>,
    modulus: Vec<u32>,
}

/// a·b modulo a monic polynomial, with `add_product(sum, x, y)` = sum + x·y on the coefficients.
fn polynomial_product(
    (a, b): (&[u32], &[u32]),
    modulus: &[u32],
    minus_one: u32,
    add_product: impl Fn(u32, u32, u32) -> u32,
) -> Vec<u32> {
    let m = modulus.len() - 1;
    let mut product = vec![0; 2 * m];
    for (i, &a) in a.iter().enumerate().filter(|&(_, &a)| a != 0) {
        (0..m).for_each(|j| product[i + j] = add_product(product[i + j], a, b[j]));
    }
    for i in (0..m).rev() {
        let digit = add_product(0, minus_one, product[i + m]);
        for j in (0..m).filter(|&j| modulus[j] != 0) {
            product[i + j] = add_product(product[i + j], digit, modulus[j]);
        }
    }
    product[..m].to_vec()
}

impl Schoolbook {
    pub fn of(field: &Field) -> Self {
        Self::new(field.q(), field.base_modulus(), field.modulus())
    }

    pub fn new(q: u32, base_modulus: u32, modulus: Vec<u32>) -> Self {
        let p = (2..=q).find(|&p| q.is_multiple_of(p)).unwrap();
        let base_modulus = (0..=q.ilog(p)).map(|i| base_modulus / p.pow(i) % p).collect();
        Self { q, p, base_modulus, modulus }
    }

    /// sum + a·b, for scalars.
    pub fn add_product(&self, sum: u32, a: u32, b: u32) -> u32 {
        let (p, r) = (self.p, self.base_modulus.len() as u32 - 1);
        let in_prime_field = |sum, a, b| (sum + a * b) % p;
        if r == 1 {
            return in_prime_field(sum, a, b);
        }
        let digits = |a: u32| (0..r).map(|i| a / p.pow(i) % p).collect::<Vec<_>>();
        let factors = (&digits(a)[..], &digits(b)[..]);
        let product = polynomial_product(factors, &self.base_modulus, p - 1, in_prime_field);
        product.iter().zip(digits(sum)).rev().fold(0, |total, (a, b)| total * p + (a + b) % p)
    }

    pub fn add(&self, a: &[u32], b: &[u32]) -> Vec<u32> {
        a.iter().zip(b).map(|(&a, &b)| self.add_product(a, 1, b)).collect()
    }

    pub fn sub(&self, a: &[u32], b: &[u32]) -> Vec<u32> {
        a.iter().zip(b).map(|(&a, &b)| self.add_product(a, self.p - 1, b)).collect()
    }

    pub fn mul(&self, a: &[u32], b: &[u32]) -> Vec<u32> {
        polynomial_product((a, b), &self.modulus, self.p - 1, |s, a, b| self.add_product(s, a, b))
    }

    /// The rank of vectors of scalars, by elimination without division.
    pub fn rank(&self, mut rows: Vec<Vec<u32>>) -> usize {
        let mut rank = 0;
        while let Some(pivot) = rows.pop() {
            let Some(column) = pivot.iter().position(|&a| a != 0) else { continue };
            rank += 1;
            for row in rows.iter_mut().filter(|row| row[column] != 0) {
                let factor = self.add_product(0, self.p - 1, row[column]);
                for (a, &b) in row.iter_mut().zip(&pivot) {
                    *a = self.add_product(self.add_product(0, pivot[column], *a), factor, b);
                }
            }
        }
        rank
    }

    /// The scalars in a buffer of scalars.
    pub fn scalars(&self, bytes: &[u8]) -> Vec<u32> {
        let scalar = |bytes: &[u8]| bytes.iter().rev().fold(0, |a, &byte| a << 8 | u32::from(byte));
        bytes.chunks(if self.q > 256 { 2 } else { 1 }).map(scalar).collect()
    }

    pub fn scalar_bytes(&self, scalars: &[u32]) -> Vec<u8> {
        let size = if self.q > 256 { 2 } else { 1 };
        scalars.iter().flat_map(|scalar| scalar.to_le_bytes().into_iter().take(size)).collect()
    }

    /// The coordinates of all the elements in a buffer.
    pub fn coordinates(&self, bytes: &[u8]) -> Vec<u32> {
        let m = self.modulus.len() - 1;
        if self.q > 2 {
            return self.scalars(bytes);
        }
        let bit = |element: &[u8], i: usize| u32::from(element[i / 8] >> (i % 8) & 1);
        bytes
            .chunks(m.div_ceil(8))
            .flat_map(|element| (0..m).map(move |i| bit(element, i)))
            .collect()
    }

    pub fn element_bytes(&self, coordinates: &[u32]) -> Vec<u8> {
        if self.q > 2 {
            return self.scalar_bytes(coordinates);
        }
        let byte = |bits: &[u32]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | bit as u8);
        coordinates
            .chunks(self.modulus.len() - 1)
            .flat_map(|element| element.chunks(8).map(byte))
            .collect()
    }
}

/// Every list of `count` scalars, in lexicographic order.
pub fn all_vectors(q: u32, count: usize) -> impl Iterator<Item = Vec<u32>> {
    let count = count as u32;
    (0..q.pow(count)).map(move |number| (0..count).rev().map(|i| number / q.pow(i) % q).collect())
}
