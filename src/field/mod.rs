//! Finite fields F = GF(q^m): one trait, and a few representations of it.

mod any;
mod base;
mod binary_polynomial;
mod coordinates;
mod dynamic;
mod gf256;
mod kummer;
mod logarithms;
mod moduli;
mod network;
mod random;
mod representations;

use std::fmt::Debug;

pub use any::AnyField;
pub(crate) use any::with_field;
pub use base::{BaseField, Scalar};
pub use coordinates::Coordinates;
pub use dynamic::BySize;
pub use gf256::{ByteField, Gf256, count_nonzero, first_nonzero, is_zero, merge_bits};
pub(crate) use kummer::with_element_size;
pub use kummer::{Kummer, KummerTables, Planes};
pub use logarithms::{Logarithms, MODULO_11D};
pub use network::{Form, Network, Symbols, identify};
pub use random::Random;

/// A field of degree m over its *scalars* GF(q).
///
/// Algorithms spend their time in the slice operations, so that is where a representation delays
/// reductions and uses vector instructions. Slices of unequal length are cut to the shorter.
pub trait Field: Send + Sync + 'static {
    type Element: Copy + Eq + Debug + Send + Sync;
    const ZERO: Self::Element;

    /// The degree m.
    fn degree(&self) -> usize;

    fn one(&self) -> Self::Element;

    fn add(&self, a: Self::Element, b: Self::Element) -> Self::Element;

    fn neg(&self, a: Self::Element) -> Self::Element;

    fn sub(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        self.add(a, self.neg(b))
    }

    fn mul(&self, a: Self::Element, b: Self::Element) -> Self::Element;

    /// The inverse of a non-zero element.
    fn invert(&self, a: Self::Element) -> Self::Element;

    /// Raises each element to q^power, for a power below m.
    fn frobenius(&self, elements: &mut [Self::Element], power: usize);

    /// `sums[i] += factor · terms[i]`.
    fn add_scaled(
        &self,
        sums: &mut [Self::Element],
        factor: Self::Element,
        terms: &[Self::Element],
    ) {
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum = self.add(*sum, self.mul(factor, term));
        }
    }

    /// `elements[i] *= factor`.
    fn scale(&self, elements: &mut [Self::Element], factor: Self::Element) {
        for element in elements {
            *element = self.mul(factor, *element);
        }
    }

    /// `Σ a[i] · b[i]`.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        a.iter().zip(b).fold(Self::ZERO, |sum, (&a, &b)| self.add(sum, self.mul(a, b)))
    }
}

/// Joins all conjugates of `a` but itself by a sum or a product, in O(log m) steps (Itoh and Tsujii). `None` if m is 1.
fn join_other_conjugates<F: Field>(
    field: &F,
    a: F::Element,
    join: impl Fn(&F, F::Element, F::Element) -> F::Element,
) -> Option<F::Element> {
    let conjugate = |mut a: F::Element, power: usize| {
        field.frobenius(std::slice::from_mut(&mut a), power);
        a
    };
    // `run` joins the conjugates 1..=2^bit, and `joined` as many as are done.
    let (count, mut run, mut joined) = (field.degree() - 1, a, None);
    for bit in 0..usize::BITS - count.leading_zeros() {
        run = match bit {
            0 => conjugate(a, 1),
            _ => join(field, run, conjugate(run, 1 << (bit - 1))),
        };
        if count >> bit & 1 == 1 {
            joined = Some(joined.map_or(run, |done| join(field, run, conjugate(done, 1 << bit))));
        }
    }
    joined
}

/// The product of all conjugates of `a` but itself. Times `a` it gives the norm, a scalar, so it is the inverse of `a` up to
/// that scalar.
fn other_conjugates<F: Field>(field: &F, a: F::Element) -> F::Element {
    join_other_conjugates(field, a, F::mul).unwrap_or(field.one())
}

/// The product of all m conjugates.
pub fn norm<F: Coordinates>(field: &F, a: F::Element) -> Scalar {
    field.decompose(field.mul(a, other_conjugates(field, a))).next().expect("a coordinate")
}

/// The sum of all m conjugates.
pub fn trace<F: Coordinates>(field: &F, a: F::Element) -> Scalar {
    let others = join_other_conjugates(field, a, F::add).unwrap_or(F::ZERO);
    field.decompose(field.add(a, others)).next().expect("a coordinate")
}

fn invert_by_norm<F: Coordinates>(field: &F, a: F::Element) -> F::Element {
    let others = other_conjugates(field, a);
    let norm = field.coordinate(&field.mul(a, others), 0);
    field.combination([field.base().invert(norm)], &[others])
}
