//! GF(p^m) for an odd prime p, as m coefficients in up to `B` blocks, on the kernel for those.

use super::frobenius::{Tables, Tabulating};
use super::tower::Flat;
use crate::error::Result;
use crate::field::{BaseField, Coordinates, Field, Scalar, invert_by_norm};
use crate::kernel::Simd;
use crate::kernel::modular::{Block, Modulus, Tile, Update, matrix};
use crate::memory::Shared;

#[derive(Clone)]
pub struct Odd<const B: usize> {
    base: Shared<BaseField>,
    degree: usize,
    modulus: Shared<Modulus<B>>,
    tables: Tables<Tile>,
}

impl<const B: usize> Field for Odd<B> {
    type Element = [Block; B];
    const ZERO: [Block; B] = [[0; 16]; B];

    fn degree(&self) -> usize {
        self.degree
    }

    fn one(&self) -> [Block; B] {
        self.compose([1])
    }

    fn add(&self, a: [Block; B], b: [Block; B]) -> [Block; B] {
        let mut sum = [a];
        self.add_multiple(&mut sum, 1, &[b]);
        sum[0]
    }

    fn neg(&self, a: [Block; B]) -> [Block; B] {
        self.combination([self.base.neg(1)], &[a])
    }

    fn mul(&self, a: [Block; B], b: [Block; B]) -> [Block; B] {
        self.dot(&[a], &[b])
    }

    fn invert(&self, a: [Block; B]) -> [Block; B] {
        invert_by_norm(self, a)
    }

    fn frobenius(&self, elements: &mut [[Block; B]], power: usize) {
        self.tables.split(power, |_, table| {
            self.map(table.expect("every power of two has a table"), elements)
        });
    }

    fn add_scaled(&self, sums: &mut [[Block; B]], factor: [Block; B], terms: &[[Block; B]]) {
        self.modulus.update(sums, Update::AddScaled(&factor, terms));
    }

    fn scale(&self, elements: &mut [[Block; B]], factor: [Block; B]) {
        self.modulus.update(elements, Update::Scale(&factor));
    }

    fn dot(&self, a: &[[Block; B]], b: &[[Block; B]]) -> [Block; B] {
        self.modulus.dot(a, b)
    }
}

impl<const B: usize> Coordinates for Odd<B> {
    fn base(&self) -> &BaseField {
        &self.base
    }

    fn coordinate(&self, a: &[Block; B], index: usize) -> Scalar {
        a.as_flattened()[index]
    }

    fn first_nonzero(&self, a: &[Block; B]) -> Option<usize> {
        a.as_flattened()[..self.degree].iter().position(|&coordinate| coordinate != 0)
    }

    fn add_multiple(&self, sums: &mut [[Block; B]], scalar: Scalar, terms: &[[Block; B]]) {
        if scalar != 0 {
            self.modulus.update(sums, Update::AddMultiple(scalar, terms));
        }
    }

    fn compose(&self, scalars: impl IntoIterator<Item = Scalar>) -> [Block; B] {
        let mut element = Self::ZERO;
        element.as_flattened_mut().iter_mut().zip(scalars).for_each(|(to, scalar)| *to = scalar);
        element
    }
}

impl<const B: usize> Tabulating for Odd<B> {
    type Entry = Tile;

    fn tables(&mut self) -> &mut Tables<Tile> {
        &mut self.tables
    }

    fn table(&self, images: Vec<[Block; B]>) -> Result<Vec<Tile>> {
        matrix(&images)
    }
}

impl<const B: usize> Flat for Odd<B> {
    fn new(base: Shared<BaseField>, coefficients: &[Scalar]) -> Result<Self> {
        let degree = coefficients.len() - 1;
        let modulus = Shared::new(Modulus::new(Simd::active(), base.order(), coefficients)?)?;
        Ok(Self { base, degree, modulus, tables: Tables::none(degree)? })
    }

    fn pack(&self, scalars: impl IntoIterator<Item = Scalar>, digits: usize) -> [Block; B] {
        let (p, mut element) = (self.base.order() as Scalar, Self::ZERO);
        for (places, mut rest) in element.as_flattened_mut().chunks_exact_mut(digits).zip(scalars) {
            places.iter_mut().for_each(|place| (*place, rest) = (rest % p, rest / p));
        }
        element
    }

    fn unpack(&self, a: &[Block; B], index: usize, digits: usize) -> Scalar {
        let places = &a.as_flattened()[index * digits..][..digits];
        places.iter().rfold(0, |high, &low| high * self.base.order() as Scalar + low)
    }

    fn linear_map(&self, images: &[[Block; B]]) -> Result<Vec<Tile>> {
        matrix(images)
    }

    fn map(&self, table: &[Tile], elements: &mut [[Block; B]]) {
        self.modulus.update(elements, Update::Map(table));
    }
}
