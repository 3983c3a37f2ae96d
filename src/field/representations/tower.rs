//! GF(q^m) for q = p^r, held as the same field over GF(p), where products are fast.
//!
//! Almost any element γ has a minimal polynomial of degree r·m over GF(p). The polynomials modulo that
//! are the *flat* field, whose y is γ. Only coordinates over GF(q) need the way back. Each is r digits,
//! and the r·m digits of an element are a linear function of it, which is tabulated both ways.

use std::slice::from_mut;

use super::frobenius::Tabulating;
use crate::error::Result;
use crate::field::dynamic::Representation;
use crate::field::{BaseField, Coordinates, Field, Scalar};
use crate::memory::{Shared, filled, gathered};

/// A field over GF(p). Its elements also serve as plain vectors of digits, by their `coordinate`s.
pub trait Flat: Tabulating {
    /// The residues modulo a monic polynomial.
    fn new(prime: Shared<BaseField>, modulus: &[Scalar]) -> Result<Self>;

    /// The vector of some scalars' digits, so many of each.
    fn pack(&self, scalars: impl IntoIterator<Item = Scalar>, digits: usize) -> Self::Element;

    fn unpack(&self, vector: &Self::Element, index: usize, digits: usize) -> Scalar;

    /// The table of the map that takes each unit vector to its image.
    fn linear_map(&self, images: &[Self::Element]) -> Result<Vec<Self::Entry>>;

    fn map(&self, table: &[Self::Entry], vectors: &mut [Self::Element]);

    fn unit(&self, index: usize) -> Self::Element {
        self.pack((0..=index).map(|at| Scalar::from(at == index)), 1)
    }
}

/// Gives the scalars of so many powers of a new random element, from its zeroth on.
pub type Powers<'a> = &'a mut dyn FnMut(usize) -> Result<Vec<Scalar>>;

pub struct Tower<F: Flat> {
    base: Shared<BaseField>,
    /// m.
    degree: usize,
    flat: F,
    maps: Shared<Maps<F::Entry>>,
}

struct Maps<T> {
    to_digits: Vec<T>,
    from_digits: Vec<T>,
}

impl<F: Flat> Tower<F> {
    #[inline(never)]
    pub fn new(base: Shared<BaseField>, m: usize, powers: Powers) -> Result<Self> {
        let (prime, r) =
            (Shared::new(BaseField::new(base.characteristic())?)?, base.degree() as usize);
        // Until the minimal polynomial is known, any modulus gives the vectors.
        let (d, mut modulus) = (r * m, filled(r * m + 1, 1)?);
        let space = F::new(prime.clone(), &modulus)?;
        let (digits, inverse) = loop {
            let scalars = powers(d + 1)?;
            let pack = |power: &[Scalar]| space.pack(power.iter().copied(), r);
            let digits = gathered(scalars.chunks_exact(m).map(pack))?;
            if let Some(inverse) = inverse(&space, &digits[..d])? {
                break (digits, inverse);
            }
        };
        let last = space.combination(coordinates(&space, digits[d]), &inverse);
        modulus.iter_mut().zip(coordinates(&space, last)).for_each(|(to, c)| *to = prime.neg(c));

        let flat = F::new(prime, &modulus)?.with_basic_tables()?.with_tables([r, d - r])?;
        let of_unit = |index| flat.combination(flat.decompose(flat.unit(index)), &digits);
        let of_digit = |&sum: &F::Element| flat.compose(coordinates(&flat, sum));
        let maps = Maps {
            to_digits: flat.linear_map(&gathered((0..d).map(of_unit))?)?,
            from_digits: flat.linear_map(&gathered(inverse.iter().map(of_digit))?)?,
        };
        Ok(Self { base, degree: m, flat, maps: Shared::new(maps)? })
    }

    /// r.
    fn digits(&self) -> usize {
        self.base.degree() as usize
    }

    fn to_digits(&self, mut a: F::Element) -> F::Element {
        self.flat.map(&self.maps.to_digits, from_mut(&mut a));
        a
    }
}

fn coordinates<F: Flat>(space: &F, vector: F::Element) -> impl Iterator<Item = Scalar> {
    (0..space.degree()).map(move |index| space.coordinate(&vector, index))
}

/// For each unit vector, the combination of the rows that gives it, by Gauss–Jordan elimination.
/// `None` if they are dependent.
#[inline(never)]
fn inverse<F: Flat>(space: &F, rows: &[F::Element]) -> Result<Option<Vec<F::Element>>> {
    let prime = space.base();
    let mut pairs =
        gathered(rows.iter().enumerate().map(|(index, &row)| [row, space.unit(index)]))?;
    for column in 0..pairs.len() {
        let has_it = |[row, _]: &[F::Element; 2]| space.coordinate(row, column) != 0;
        let Some(offset) = pairs[column..].iter().position(has_it) else { return Ok(None) };
        pairs.swap(column, column + offset);
        let scale = prime.invert(space.coordinate(&pairs[column][0], column));
        let [pivot, negated] = [scale, prime.neg(scale)]
            .map(|scale| pairs[column].map(|vector| space.combination([scale], &[vector])));
        space.clear_coordinate(pairs.as_flattened_mut(), &negated, (0, column));
        pairs[column] = pivot;
    }
    gathered(pairs.iter().map(|[_, combination]| *combination)).map(Some)
}

impl<F: Flat> Field for Tower<F> {
    type Element = F::Element;
    const ZERO: F::Element = F::ZERO;

    fn degree(&self) -> usize {
        self.degree
    }

    fn one(&self) -> F::Element {
        self.flat.one()
    }

    fn add(&self, a: F::Element, b: F::Element) -> F::Element {
        self.flat.add(a, b)
    }

    fn neg(&self, a: F::Element) -> F::Element {
        self.flat.neg(a)
    }

    fn mul(&self, a: F::Element, b: F::Element) -> F::Element {
        self.flat.mul(a, b)
    }

    fn invert(&self, a: F::Element) -> F::Element {
        self.flat.invert(a)
    }

    fn frobenius(&self, elements: &mut [F::Element], power: usize) {
        self.flat.frobenius(elements, power * self.digits());
    }

    fn add_scaled(&self, sums: &mut [F::Element], factor: F::Element, terms: &[F::Element]) {
        self.flat.add_scaled(sums, factor, terms);
    }

    fn scale(&self, elements: &mut [F::Element], factor: F::Element) {
        self.flat.scale(elements, factor);
    }

    fn dot(&self, a: &[F::Element], b: &[F::Element]) -> F::Element {
        self.flat.dot(a, b)
    }
}

impl<F: Flat> Coordinates for Tower<F> {
    fn base(&self) -> &BaseField {
        &self.base
    }

    fn coordinate(&self, a: &F::Element, index: usize) -> Scalar {
        self.flat.unpack(&self.to_digits(*a), index, self.digits())
    }

    fn first_nonzero(&self, a: &F::Element) -> Option<usize> {
        Some(self.flat.first_nonzero(&self.to_digits(*a))? / self.digits())
    }

    fn add_multiple(&self, sums: &mut [F::Element], scalar: Scalar, terms: &[F::Element]) {
        if u32::from(scalar) < self.base.characteristic() {
            self.flat.add_multiple(sums, scalar, terms);
        } else {
            self.flat.add_scaled(sums, self.compose([scalar]), terms);
        }
    }

    fn write_into(&self, elements: &[F::Element], bytes: &mut [u8]) {
        for (&element, bytes) in elements.iter().zip(bytes.chunks_exact_mut(self.element_size())) {
            let digits = self.to_digits(element);
            let scalars =
                (0..self.degree).map(|index| self.flat.unpack(&digits, index, self.digits()));
            self.base.write(scalars, bytes);
        }
    }

    fn compose(&self, scalars: impl IntoIterator<Item = Scalar>) -> F::Element {
        let mut element = self.flat.pack(scalars, self.digits());
        self.flat.map(&self.maps.from_digits, from_mut(&mut element));
        element
    }
}

impl<F: Flat> Representation for Tower<F> {
    fn tuned_for(&self, powers: [usize; 2]) -> Result<Self> {
        let flat = self.flat.tuned_for(powers.map(|power| power * self.digits()))?;
        Ok(Self { base: self.base.clone(), degree: self.degree, flat, maps: self.maps.clone() })
    }
}
