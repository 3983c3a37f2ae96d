//! GF(q^m) for q > 2, as up to `N` scalars in a polynomial basis.
//!
//! A product is a convolution and Barrett's reduction, which is two more. Those two are short when
//! the modulus is y^m plus a short tail, as the default ones are.

use super::frobenius::{Tables, Tabulating};
use super::scalars::Scalars;
use crate::error::Result;
use crate::field::moduli::Residues;
use crate::field::{BaseField, Coordinates, Field, Scalar, invert_by_norm};
use crate::kernel::Rows;
use crate::memory::{Grow, Shared, copied};

/// Factors per matrix product in a convolution. `N` is at least this.
const BLOCK: usize = 32;

/// An element is its m coordinates, y^0 first, padded with zeros.
pub struct Extension<S: Scalars, const N: usize> {
    scalars: Shared<S>,
    degree: usize,
    modulus: Shared<Reducer<S::Stored>>,
    /// The images of y^0, y^1, ….
    tables: Tables<[S::Stored; N]>,
}

/// For the modulus f, without trailing zeros: y^m − f, and (y^(2m) div f) − y^m.
struct Reducer<T> {
    tail: Vec<T>,
    reciprocal: Vec<T>,
}

/// A product before reduction, with room for whole vectors past its end.
type Wide<T, const N: usize> = [[T; N]; 3];

impl<S: Scalars, const N: usize> Clone for Extension<S, N> {
    fn clone(&self) -> Self {
        let Self { scalars, degree, modulus, tables } = self;
        Self {
            scalars: scalars.clone(),
            degree: *degree,
            modulus: modulus.clone(),
            tables: tables.clone(),
        }
    }
}

impl<S: Scalars, const N: usize> Extension<S, N> {
    /// The residues modulo a monic polynomial.
    pub fn new(scalars: Shared<S>, coefficients: &[Scalar]) -> Result<Self> {
        let (m, zero) = (coefficients.len() - 1, S::ZERO);
        let mut tail = Vec::new();
        tail.try_extend(coefficients[..m].iter().map(|&a| S::store(scalars.base().neg(a))))?;
        tail.truncate(trimmed(&tail).len());

        // Long division of y^m·tail, which is what the first step leaves of y^(2m).
        let mut rest = [[zero; N]; 2];
        let rest = &mut rest.as_flattened_mut()[..2 * m];
        rest[m..][..tail.len()].copy_from_slice(&tail);
        for power in (0..m).rev() {
            let digit = rest[m + power].into();
            scalars.add_scaled(&mut rest[power..][..tail.len()], digit, &tail);
        }
        let modulus = Shared::new(Reducer { tail, reciprocal: copied(trimmed(&rest[m..]))? })?;
        Ok(Self { scalars, degree: m, modulus, tables: Tables::none(m)? })
    }

    /// The coordinates that a vector kernel should work on.
    fn padded(&self) -> usize {
        self.degree.next_multiple_of(S::VECTOR)
    }

    /// `sum += a·b` as polynomials, each of at most m coefficients.
    fn convolve(&self, sum: &mut Wide<S::Stored, N>, a: &[S::Stored], b: &[S::Stored]) {
        // With zeros on both sides of b, its windows from right to left are b, y·b, y²·b, ….
        let mut padded = [Self::ZERO; 4];
        let padded = padded.as_flattened_mut();
        padded[BLOCK..][..b.len()].copy_from_slice(b);
        for (factors, start) in a.chunks(BLOCK).zip((0..).step_by(BLOCK)) {
            let (count, width) =
                (factors.len(), (factors.len() + b.len() - 1).next_multiple_of(S::VECTOR));
            let shifts = Rows::strided(&padded[BLOCK + 1 - count..], count, width, 1).reversed();
            self.scalars.combine(&mut sum.as_flattened_mut()[start..][..width], factors, shifts);
        }
    }

    fn reduce(&self, mut product: Wide<S::Stored, N>) -> [S::Stored; N] {
        let m = self.degree;
        let mut estimate = [Self::ZERO; 3];
        let high = &product.as_flattened()[m..2 * m];
        estimate.as_flattened_mut()[m..2 * m].copy_from_slice(high);
        self.convolve(&mut estimate, &self.modulus.reciprocal, high);
        self.convolve(&mut product, &self.modulus.tail, &estimate.as_flattened()[m..2 * m]);
        product[0][m..].fill(S::ZERO);
        product[0]
    }
}

impl<S: Scalars, const N: usize> Field for Extension<S, N> {
    type Element = [S::Stored; N];
    const ZERO: Self::Element = [S::ZERO; N];

    fn degree(&self) -> usize {
        self.degree
    }

    fn one(&self) -> Self::Element {
        self.compose([1])
    }

    fn add(&self, mut a: Self::Element, b: Self::Element) -> Self::Element {
        for (a, &b) in a.iter_mut().zip(&b[..self.padded()]) {
            *a = self.scalars.add(*a, b);
        }
        a
    }

    fn neg(&self, a: Self::Element) -> Self::Element {
        match self.base().neg(1) {
            1 => a,
            minus_one => self.combination([minus_one], &[a]),
        }
    }

    fn mul(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        self.dot(&[a], &[b])
    }

    fn invert(&self, a: Self::Element) -> Self::Element {
        invert_by_norm(self, a)
    }

    fn frobenius(&self, elements: &mut [Self::Element], power: usize) {
        let (m, width) = (self.degree, self.padded());
        self.tables.split(power, |_, table| {
            let images = table.expect("every power of two has a table").as_flattened();
            for element in &mut *elements {
                let mut image = Self::ZERO;
                self.scalars.combine(
                    &mut image[..width],
                    &element[..m],
                    Rows::strided(images, m, width, N),
                );
                *element = image;
            }
        });
    }

    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        let mut sum = [Self::ZERO; 3];
        for (a, b) in a.iter().zip(b) {
            self.convolve(&mut sum, &a[..self.degree], &b[..self.degree]);
        }
        self.reduce(sum)
    }
}

impl<S: Scalars, const N: usize> Coordinates for Extension<S, N> {
    fn base(&self) -> &BaseField {
        self.scalars.base()
    }

    fn coordinate(&self, a: &Self::Element, index: usize) -> Scalar {
        a[index].into()
    }

    fn first_nonzero(&self, a: &Self::Element) -> Option<usize> {
        a[..self.degree].iter().position(|&coordinate| coordinate != S::ZERO)
    }

    fn add_multiple(&self, sums: &mut [Self::Element], scalar: Scalar, terms: &[Self::Element]) {
        for (sum, term) in sums.iter_mut().zip(terms).filter(|_| scalar != 0) {
            self.scalars.add_scaled(&mut sum[..self.padded()], scalar, &term[..self.padded()]);
        }
    }

    fn compose(&self, scalars: impl IntoIterator<Item = Scalar>) -> Self::Element {
        let mut element = Self::ZERO;
        element.iter_mut().zip(scalars).for_each(|(to, scalar)| *to = S::store(scalar));
        element
    }
}

impl<S: Scalars, const N: usize> Tabulating for Extension<S, N> {
    type Entry = Self::Element;

    fn tables(&mut self) -> &mut Tables<Self::Entry> {
        &mut self.tables
    }

    fn table(&self, images: Vec<Self::Element>) -> Result<Vec<Self::Entry>> {
        Ok(images)
    }
}

impl<S: Scalars, const N: usize> Residues for Extension<S, N> {
    fn is_unit(&self, a: Self::Element) -> bool {
        let (base, tail) = (self.base(), &self.modulus.tail);
        let (mut small, mut large) = ([a, Self::ZERO], [Self::ZERO; 2]);
        let (mut small, mut large) = (small.as_flattened_mut(), large.as_flattened_mut());
        large[..tail.len()].copy_from_slice(tail);
        large[self.degree] = S::store(base.neg(1));

        // Euclid's algorithm.
        let mut large_len = self.degree + 1;
        loop {
            let divisor = trimmed(&small[..large_len]);
            let Some(&leading) = divisor.last() else { return large_len == 1 };
            let factor = base.neg(base.invert(leading.into()));
            for end in (divisor.len()..=large_len).rev() {
                let digit = base.mul(factor, large[end - 1].into());
                self.scalars.add_scaled(&mut large[end - divisor.len()..end], digit, divisor);
            }
            large_len = divisor.len();
            (small, large) = (large, small);
        }
    }
}

fn trimmed<T: Copy + Into<Scalar>>(coefficients: &[T]) -> &[T] {
    let top = coefficients.iter().rposition(|&coefficient| coefficient.into() != 0);
    &coefficients[..top.map_or(0, |top| top + 1)]
}
