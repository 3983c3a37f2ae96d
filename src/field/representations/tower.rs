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
use crate::linalg::span::reduced_echelon;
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
    pub fn new(base: Shared<BaseField>, m: usize, powers: Powers) -> Result<Self> {
        let (prime, r) =
            (Shared::new(BaseField::new(base.characteristic())?)?, base.degree() as usize);
        let gamma = Generator::<F>::find(&prime, (r, m), powers)?;
        Self::around(&gamma, [base, prime], m)
    }

    #[inline(never)]
    fn around(
        gamma: &Generator<F>,
        [base, prime]: [Shared<BaseField>; 2],
        m: usize,
    ) -> Result<Self> {
        let (mut flat, r) = (F::new(prime, &gamma.minimal_polynomial)?, base.degree() as usize);
        flat.add_basic_tables()?;
        flat.add_tables(&mut [r, r * m - r].into_iter())?;
        Ok(Self { base, degree: m, maps: Shared::new(gamma.maps(&flat)?)?, flat })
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

/// γ. The stages of its making are not inlined, so that they take turns on the stack.
struct Generator<F: Flat> {
    minimal_polynomial: Vec<Scalar>,
    /// The digits of each of its powers, and the combination of those that is each unit vector.
    digits: Vec<F::Element>,
    inverse: Vec<F::Element>,
}

impl<F: Flat> Generator<F> {
    #[inline(never)]
    fn find(prime: &Shared<BaseField>, (r, m): (usize, usize), powers: Powers) -> Result<Self> {
        // Until the minimal polynomial is known, any modulus gives the vectors.
        let (d, mut modulus) = (r * m, filled(r * m + 1, 1)?);
        let space = F::new(prime.clone(), &modulus)?;
        loop {
            let scalars = powers(d + 1)?;
            let pack = |power: &[Scalar]| space.pack(power.iter().copied(), r);
            let digits = gathered(scalars.chunks_exact(m).map(pack))?;
            if let Some(inverse) = inverse(&space, &digits[..d])? {
                let last = space.combination(coordinates(&space, &digits[d]), &inverse);
                let lower = modulus.iter_mut().zip(coordinates(&space, &last));
                lower.for_each(|(to, coefficient)| *to = prime.neg(coefficient));
                return Ok(Self { minimal_polynomial: modulus, digits, inverse });
            }
        }
    }

    #[inline(never)]
    fn maps(&self, flat: &F) -> Result<Maps<F::Entry>> {
        let of_unit = |index| flat.combination(flat.decompose(flat.unit(index)), &self.digits);
        let of_digit = |sum| flat.compose(coordinates(flat, sum));
        Ok(Maps {
            to_digits: flat.linear_map(&gathered((0..flat.degree()).map(of_unit))?)?,
            from_digits: flat.linear_map(&gathered(self.inverse.iter().map(of_digit))?)?,
        })
    }
}

fn coordinates<F: Flat>(space: &F, vector: &F::Element) -> impl Iterator<Item = Scalar> {
    (0..space.degree()).map(|index| space.coordinate(vector, index))
}

/// For each unit vector, the combination of the rows that gives it. `None` if they are dependent.
#[inline(never)]
fn inverse<F: Flat>(space: &F, rows: &[F::Element]) -> Result<Option<Vec<F::Element>>> {
    let mut pairs = filled(2 * rows.len(), F::ZERO)?;
    for (index, (pair, row)) in pairs.chunks_exact_mut(2).zip(rows).enumerate() {
        (pair[0], pair[1]) = (*row, space.unit(index));
    }
    reduced_echelon(space, &mut pairs, 2);
    let mut combinations = filled(rows.len(), F::ZERO)?;
    for pair in pairs.chunks_exact(2) {
        let Some(index) = space.first_nonzero(&pair[0]) else { return Ok(None) };
        let scale = space.base().invert(space.coordinate(&pair[0], index));
        space.add_multiple(&mut combinations[index..=index], scale, &pair[1..]);
    }
    Ok(Some(combinations))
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
