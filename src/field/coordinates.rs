//! A field as a vector space over its scalars, and as bytes in a caller's buffer.

use std::slice::{from_mut, from_ref};

use super::{BaseField, Field, Scalar};
use crate::error::Result;
use crate::memory::{Grow, filled};

/// The most bytes that an element takes in a buffer.
const MAX_ELEMENT_SIZE: usize = 512;

/// Two bases are in play. Bytes, `compose` and `decompose` use the public one, y^0, y^1, ….
/// `coordinate` and `first_nonzero` use whichever the representation finds cheapest.
pub trait Coordinates: Field {
    fn base(&self) -> &BaseField;

    fn coordinate(&self, a: &Self::Element, index: usize) -> Scalar;

    fn first_nonzero(&self, a: &Self::Element) -> Option<usize>;

    /// `sums[i] += scalar · terms[i]`.
    fn add_multiple(&self, sums: &mut [Self::Element], scalar: Scalar, terms: &[Self::Element]);

    /// Adds to each vector the multiple of the pivot that clears one coordinate of one of its
    /// elements. The pivot is −1 there, and zero in the elements before.
    fn clear_coordinate(
        &self,
        vectors: &mut [Self::Element],
        pivot: &[Self::Element],
        (column, index): (usize, usize),
    ) {
        for vector in vectors.chunks_exact_mut(pivot.len()) {
            let multiple = self.coordinate(&vector[column], index);
            self.add_multiple(&mut vector[column..], multiple, &pivot[column..]);
        }
    }

    /// The bytes that an element takes in a buffer.
    fn element_size(&self) -> usize {
        match self.base().order() {
            2 => self.degree().div_ceil(8),
            _ => self.degree() * self.base().scalar_size(),
        }
    }

    /// Reads the elements in `bytes`, whose name is for the error message.
    fn read_into(&self, bytes: &[u8], name: &str, elements: &mut [Self::Element]) -> Result {
        self.base().check(bytes, name)?;
        for (element, bytes) in elements.iter_mut().zip(bytes.chunks_exact(self.element_size())) {
            *element = self.compose(self.base().scalars(bytes));
        }
        Ok(())
    }

    /// As it stands, this is for a representation whose two bases are the same.
    fn write_into(&self, elements: &[Self::Element], bytes: &mut [u8]) {
        for (element, bytes) in elements.iter().zip(bytes.chunks_exact_mut(self.element_size())) {
            self.base()
                .write((0..self.degree()).map(|index| self.coordinate(element, index)), bytes);
        }
    }

    /// Reads them onto the end of the others.
    fn append(&self, bytes: &[u8], name: &str, elements: &mut Vec<Self::Element>) -> Result {
        let start = elements.len();
        elements.try_repeat(bytes.len() / self.element_size(), Self::ZERO)?;
        self.read_into(bytes, name, &mut elements[start..])
    }

    fn read(&self, bytes: &[u8], name: &str) -> Result<Vec<Self::Element>> {
        let mut elements = filled(bytes.len() / self.element_size(), Self::ZERO)?;
        self.read_into(bytes, name, &mut elements)?;
        Ok(elements)
    }

    fn write(&self, elements: &[Self::Element]) -> Result<Vec<u8>> {
        let mut bytes = filled(elements.len() * self.element_size(), 0)?;
        self.write_into(elements, &mut bytes);
        Ok(bytes)
    }

    /// Σ scalars[i]·y^i, for at most m scalars.
    fn compose(&self, scalars: impl IntoIterator<Item = Scalar>) -> Self::Element;

    /// The m scalars that compose an element.
    fn decompose(&self, a: Self::Element) -> impl Iterator<Item = Scalar> {
        let (mut bytes, q) = ([0; MAX_ELEMENT_SIZE], self.base().order());
        self.write_into(&[a], &mut bytes);
        (0..self.degree()).map(move |index| match q {
            2 => (bytes[index / 8] >> (index % 8) & 1).into(),
            ..=256 => bytes[index].into(),
            _ => Scalar::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]),
        })
    }

    /// a^q by multiplying, for a field that has no tables yet.
    fn raise_to_q(&self, a: Self::Element) -> Self::Element {
        let q = self.base().order();
        (0..q.ilog2()).rev().fold(a, |power, bit| {
            let square = self.mul(power, power);
            if q >> bit & 1 == 1 { self.mul(square, a) } else { square }
        })
    }

    /// y^power, for a power below m.
    fn monomial(&self, power: usize) -> Self::Element {
        self.compose((0..=power).map(|index| Scalar::from(index == power)))
    }

    /// Σ scalars[i]·elements[i].
    fn combination(
        &self,
        scalars: impl IntoIterator<Item = Scalar>,
        elements: &[Self::Element],
    ) -> Self::Element {
        let mut sum = Self::ZERO;
        for (scalar, element) in scalars.into_iter().zip(elements) {
            self.add_multiple(from_mut(&mut sum), scalar, from_ref(element));
        }
        sum
    }
}
