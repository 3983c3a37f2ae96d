//! Any representation, known only by the size of its elements.
//!
//! An algorithm is compiled once for each size, not for each representation. It reaches the arithmetic
//! through a table of functions, which costs little because it mostly hands over whole slices.

use bytemuck::{Pod, must_cast, must_cast_ref, must_cast_slice, must_cast_slice_mut};

use super::{BaseField, Coordinates, Field, Scalar};
use crate::error::Result;
use crate::memory::{Shared, boxed};

/// A field that can stand behind a [`Dynamic`].
pub trait Representation: Coordinates + Sized {
    /// The same field, faster at these powers of the Frobenius map.
    fn tuned_for(&self, powers: [usize; 2]) -> Result<Self>;
}

/// A field by the 64-bit words in an element.
#[derive(Clone)]
pub enum BySize {
    Words1(Shared<Dynamic<1>>),
    Words2(Shared<Dynamic<2>>),
    Words4(Shared<Dynamic<4>>),
    Words8(Shared<Dynamic<8>>),
    Words32(Shared<Dynamic<32>>),
    Words64(Shared<Dynamic<64>>),
}

pub struct Dynamic<const W: usize> {
    field: Box<dyn Operations<W>>,
    degree: usize,
    one: [u64; W],
    /// In characteristic 2, every representation adds that way.
    adds_by_xor: bool,
}

/// What `Field` and `Coordinates` have of the same names.
trait Operations<const W: usize>: Send + Sync {
    fn invert(&self, a: &[u64; W]) -> [u64; W];
    fn frobenius(&self, elements: &mut [[u64; W]], power: usize);
    fn add_scaled(&self, sums: &mut [[u64; W]], factor: &[u64; W], terms: &[[u64; W]]);
    fn scale(&self, elements: &mut [[u64; W]], factor: &[u64; W]);
    fn dot(&self, a: &[[u64; W]], b: &[[u64; W]]) -> [u64; W];
    fn base(&self) -> &BaseField;
    fn coordinate(&self, a: &[u64; W], index: usize) -> Scalar;
    fn first_nonzero(&self, a: &[u64; W]) -> Option<usize>;
    fn add_multiple(&self, sums: &mut [[u64; W]], scalar: Scalar, terms: &[[u64; W]]);
    fn clear_coordinate(&self, vectors: &mut [[u64; W]], pivot: &[[u64; W]], at: (usize, usize));
    fn read_into(&self, bytes: &[u8], name: &str, elements: &mut [[u64; W]]) -> Result;
    fn write_into(&self, elements: &[[u64; W]], bytes: &mut [u8]);
    fn compose(&self, scalars: &mut dyn Iterator<Item = Scalar>) -> [u64; W];
    fn tuned_for(&self, powers: [usize; 2]) -> Result<Shared<Dynamic<W>>>;
}

/// Keeps those names apart from the field's own.
struct Cast<F>(F);

impl<const W: usize, F: Representation<Element: Pod>> Operations<W> for Cast<F> {
    fn invert(&self, a: &[u64; W]) -> [u64; W] {
        must_cast(self.0.invert(must_cast(*a)))
    }
    fn frobenius(&self, elements: &mut [[u64; W]], power: usize) {
        self.0.frobenius(must_cast_slice_mut(elements), power);
    }
    fn add_scaled(&self, sums: &mut [[u64; W]], factor: &[u64; W], terms: &[[u64; W]]) {
        self.0.add_scaled(must_cast_slice_mut(sums), must_cast(*factor), must_cast_slice(terms));
    }
    fn scale(&self, elements: &mut [[u64; W]], factor: &[u64; W]) {
        self.0.scale(must_cast_slice_mut(elements), must_cast(*factor));
    }
    fn dot(&self, a: &[[u64; W]], b: &[[u64; W]]) -> [u64; W] {
        must_cast(self.0.dot(must_cast_slice(a), must_cast_slice(b)))
    }
    fn base(&self) -> &BaseField {
        self.0.base()
    }
    fn coordinate(&self, a: &[u64; W], index: usize) -> Scalar {
        self.0.coordinate(must_cast_ref(a), index)
    }
    fn first_nonzero(&self, a: &[u64; W]) -> Option<usize> {
        self.0.first_nonzero(must_cast_ref(a))
    }
    fn add_multiple(&self, sums: &mut [[u64; W]], scalar: Scalar, terms: &[[u64; W]]) {
        self.0.add_multiple(must_cast_slice_mut(sums), scalar, must_cast_slice(terms));
    }
    fn clear_coordinate(&self, vectors: &mut [[u64; W]], pivot: &[[u64; W]], at: (usize, usize)) {
        self.0.clear_coordinate(must_cast_slice_mut(vectors), must_cast_slice(pivot), at);
    }
    fn read_into(&self, bytes: &[u8], name: &str, elements: &mut [[u64; W]]) -> Result {
        self.0.read_into(bytes, name, must_cast_slice_mut(elements))
    }
    fn write_into(&self, elements: &[[u64; W]], bytes: &mut [u8]) {
        self.0.write_into(must_cast_slice(elements), bytes);
    }
    fn compose(&self, scalars: &mut dyn Iterator<Item = Scalar>) -> [u64; W] {
        must_cast(self.0.compose(scalars))
    }
    fn tuned_for(&self, powers: [usize; 2]) -> Result<Shared<Dynamic<W>>> {
        Dynamic::new(self.0.tuned_for(powers)?)
    }
}

impl<const W: usize> Dynamic<W> {
    /// It does not compile for a field whose elements have another size.
    pub fn new(field: impl Representation<Element: Pod>) -> Result<Shared<Self>> {
        Shared::new(Self {
            degree: field.degree(),
            one: must_cast(field.one()),
            adds_by_xor: field.base().characteristic() == 2,
            field: boxed(Cast(field))?,
        })
    }

    pub fn tuned_for(&self, powers: [usize; 2]) -> Result<Shared<Self>> {
        self.field.tuned_for(powers)
    }

    #[inline(never)]
    fn plus_multiple(&self, a: [u64; W], negative: bool, b: [u64; W]) -> [u64; W] {
        let mut sum = [a];
        self.add_multiple(&mut sum, if negative { self.base().neg(1) } else { 1 }, &[b]);
        sum[0]
    }
}

impl<const W: usize> Field for Dynamic<W> {
    type Element = [u64; W];
    const ZERO: [u64; W] = [0; W];

    fn degree(&self) -> usize {
        self.degree
    }
    fn one(&self) -> [u64; W] {
        self.one
    }
    fn add(&self, a: [u64; W], b: [u64; W]) -> [u64; W] {
        if W <= 2 && self.adds_by_xor {
            return std::array::from_fn(|index| a[index] ^ b[index]);
        }
        self.plus_multiple(a, false, b)
    }
    fn sub(&self, a: [u64; W], b: [u64; W]) -> [u64; W] {
        if self.adds_by_xor { self.add(a, b) } else { self.plus_multiple(a, true, b) }
    }
    fn neg(&self, a: [u64; W]) -> [u64; W] {
        if self.adds_by_xor { a } else { self.plus_multiple(Self::ZERO, true, a) }
    }
    fn mul(&self, a: [u64; W], b: [u64; W]) -> [u64; W] {
        self.field.dot(&[a], &[b])
    }
    fn invert(&self, a: [u64; W]) -> [u64; W] {
        self.field.invert(&a)
    }
    fn frobenius(&self, elements: &mut [[u64; W]], power: usize) {
        self.field.frobenius(elements, power);
    }
    fn add_scaled(&self, sums: &mut [[u64; W]], factor: [u64; W], terms: &[[u64; W]]) {
        if factor != Self::ZERO {
            self.field.add_scaled(sums, &factor, terms);
        }
    }
    fn scale(&self, elements: &mut [[u64; W]], factor: [u64; W]) {
        self.field.scale(elements, &factor);
    }
    fn dot(&self, a: &[[u64; W]], b: &[[u64; W]]) -> [u64; W] {
        self.field.dot(a, b)
    }
}

impl<const W: usize> Coordinates for Dynamic<W> {
    fn base(&self) -> &BaseField {
        self.field.base()
    }
    fn coordinate(&self, a: &[u64; W], index: usize) -> Scalar {
        self.field.coordinate(a, index)
    }
    fn first_nonzero(&self, a: &[u64; W]) -> Option<usize> {
        self.field.first_nonzero(a)
    }
    fn add_multiple(&self, sums: &mut [[u64; W]], scalar: Scalar, terms: &[[u64; W]]) {
        self.field.add_multiple(sums, scalar, terms);
    }
    fn clear_coordinate(&self, vectors: &mut [[u64; W]], pivot: &[[u64; W]], at: (usize, usize)) {
        self.field.clear_coordinate(vectors, pivot, at);
    }
    fn read_into(&self, bytes: &[u8], name: &str, elements: &mut [[u64; W]]) -> Result {
        self.field.read_into(bytes, name, elements)
    }
    fn write_into(&self, elements: &[[u64; W]], bytes: &mut [u8]) {
        self.field.write_into(elements, bytes);
    }
    fn compose(&self, scalars: impl IntoIterator<Item = Scalar>) -> [u64; W] {
        self.field.compose(&mut scalars.into_iter())
    }
}
