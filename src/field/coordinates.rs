//! A field as a vector space over its scalars, and as bytes in a caller's buffer.

use super::{BaseField, Field, Scalar};
use crate::error::Result;
use crate::memory::{filled, with_room};

/// The most bytes that an element takes in a buffer.
const MAX_ELEMENT_SIZE: usize = 512;

/// Two bases are in play. Bytes, `compose` and `decompose` use the public one, y^0, y^1, ….
/// `coordinate` and `first_nonzero` use whichever the representation finds cheapest.
pub trait Coordinates: Field {
    fn base(&self) -> &BaseField;

    fn coordinate(&self, a: &Self::Element, index: usize) -> Scalar;

    fn first_nonzero(&self, a: &Self::Element) -> Option<usize>;

    /// `sum += scalar · term`.
    fn add_multiple(&self, sum: &mut Self::Element, scalar: Scalar, term: &Self::Element);

    /// The bytes that an element takes in a buffer.
    fn element_size(&self) -> usize;

    /// Appends the whole elements in `bytes`, whose name is for the error message.
    fn read_into(&self, bytes: &[u8], name: &str, elements: &mut Vec<Self::Element>) -> Result;

    fn write_into(&self, elements: &[Self::Element], bytes: &mut [u8]);

    fn read(&self, bytes: &[u8], name: &str) -> Result<Vec<Self::Element>> {
        let mut elements = with_room(bytes.len() / self.element_size())?;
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
            self.add_multiple(&mut sum, scalar, element);
        }
        sum
    }
}
