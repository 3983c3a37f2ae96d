//! GF(q) itself, for m = 1. An element is one scalar, and θ does nothing.

use crate::error::Result;
use crate::field::dynamic::Representation;
use crate::field::{BaseField, Coordinates, Field, Scalar};
use crate::memory::Shared;

pub struct Single(pub Shared<BaseField>);

impl Field for Single {
    type Element = u64;
    const ZERO: u64 = 0;

    fn degree(&self) -> usize {
        1
    }

    fn one(&self) -> u64 {
        1
    }

    fn add(&self, a: u64, b: u64) -> u64 {
        self.0.add(a as Scalar, b as Scalar).into()
    }

    fn neg(&self, a: u64) -> u64 {
        self.0.neg(a as Scalar).into()
    }

    fn mul(&self, a: u64, b: u64) -> u64 {
        self.0.mul(a as Scalar, b as Scalar).into()
    }

    fn invert(&self, a: u64) -> u64 {
        self.0.invert(a as Scalar).into()
    }

    fn frobenius(&self, _: &mut [u64], _: usize) {}

    fn add_scaled(&self, sums: &mut [u64], factor: u64, terms: &[u64]) {
        let pairs = sums.iter_mut().zip(terms);
        if self.0.degree() == 1 {
            pairs.for_each(|(sum, term)| *sum = self.0.modulo_p(*sum + factor * term).into());
        } else {
            pairs.for_each(|(sum, &term)| *sum = self.add(*sum, self.mul(factor, term)));
        }
    }
}

impl Coordinates for Single {
    fn base(&self) -> &BaseField {
        &self.0
    }

    fn coordinate(&self, a: &u64, _: usize) -> Scalar {
        *a as Scalar
    }

    fn first_nonzero(&self, a: &u64) -> Option<usize> {
        (*a != 0).then_some(0)
    }

    fn add_multiple(&self, sums: &mut [u64], scalar: Scalar, terms: &[u64]) {
        self.add_scaled(sums, scalar.into(), terms);
    }

    fn compose(&self, scalars: impl IntoIterator<Item = Scalar>) -> u64 {
        scalars.into_iter().next().unwrap_or(0).into()
    }
}

impl Representation for Single {
    fn tuned_for(&self, _: [usize; 2]) -> Result<Self> {
        Ok(Self(self.0.clone()))
    }
}
