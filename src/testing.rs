//! Helpers for the unit tests.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::field::{Field, Gf256, Kummer, KummerTables};
use crate::memory::Shared;
use crate::skew::Poly;

pub fn seeded(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

pub fn random_bytes(rng: &mut StdRng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.random()).collect()
}

/// Long multiplication, then long division: nothing in common with the tables under test.
pub fn schoolbook_byte_product(a: u8, b: u8, modulus: u32) -> u8 {
    let product = (0..8).filter(|i| b >> i & 1 == 1).fold(0, |sum, i| sum ^ u32::from(a) << i);
    let reduce =
        |rest: u32, i: u32| if rest >> (i + 8) & 1 == 1 { rest ^ modulus << i } else { rest };
    (0..8).rev().fold(product, reduce) as u8
}

pub fn kummer<const N: usize>(degree: usize) -> Kummer<N> {
    kummer_modulo(0x11D, degree)
}

pub fn kummer_modulo<const N: usize>(modulus: u32, degree: usize) -> Kummer<N> {
    let bytes = Gf256::new(|a, b| schoolbook_byte_product(a, b, modulus)).unwrap().unwrap();
    Kummer::new(
        Shared::new(KummerTables::new(Shared::new(bytes).unwrap(), degree).unwrap()).unwrap(),
    )
}

pub fn small_field() -> Kummer<32> {
    kummer(5)
}

pub trait Draw: Field + Sized {
    fn random(&self, rng: &mut StdRng) -> Self::Element;

    fn random_elements(&self, rng: &mut StdRng, count: usize) -> Vec<Self::Element> {
        (0..count).map(|_| self.random(rng)).collect()
    }

    /// A polynomial with at most `len` coefficients.
    fn random_poly(&self, rng: &mut StdRng, len: usize) -> Poly<Self> {
        Poly::new(self.random_elements(rng, len))
    }
}

impl<const N: usize> Draw for Kummer<N> {
    fn random(&self, rng: &mut StdRng) -> [u8; N] {
        std::array::from_fn(|index| if index < self.degree() { rng.random() } else { 0 })
    }
}
