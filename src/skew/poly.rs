//! A skew polynomial as data. Arithmetic belongs to the [`Ring`](super::Ring).

use std::fmt;
use std::ops::Deref;

use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, copied};

/// The coefficients, x^0 first, the last never zero. Dereferences to that slice.
pub struct Poly<F: Field>(Vec<F::Element>);

impl<F: Field> Poly<F> {
    pub const fn zero() -> Self {
        Self(Vec::new())
    }

    pub fn new(coefficients: Vec<F::Element>) -> Self {
        let mut poly = Self(coefficients);
        poly.trim();
        poly
    }

    pub fn from_slice(coefficients: &[F::Element]) -> Result<Self> {
        Ok(Self::new(copied(coefficients)?))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Self::from_slice(self)
    }

    /// `None` for the zero polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The coefficient of the highest power; zero for the zero polynomial.
    pub fn leading_coefficient(&self) -> F::Element {
        self.0.last().copied().unwrap_or(F::ZERO)
    }

    /// Sets the polynomial to zero, and keeps its memory.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Makes room for this many coefficients.
    pub fn make_room(&mut self, len: usize) -> Result {
        self.0.make_room(len)
    }

    /// Lets `change` work on the coefficients, padded with zeros to at least `len`.
    pub fn edit(&mut self, len: usize, change: impl FnOnce(&mut [F::Element])) -> Result {
        if len > self.0.len() {
            self.pad(len)?;
        }
        change(&mut self.0);
        self.trim();
        Ok(())
    }

    /// Lets `change` work on the coefficients that are there.
    pub fn update(&mut self, change: impl FnOnce(&mut [F::Element])) {
        change(&mut self.0);
        self.trim();
    }

    #[inline(never)]
    fn pad(&mut self, len: usize) -> Result {
        self.0.try_reserve(len - self.0.len())?;
        self.0.resize(len, F::ZERO);
        Ok(())
    }

    #[inline(never)]
    fn trim(&mut self) {
        while self.0.last() == Some(&F::ZERO) {
            self.0.pop();
        }
    }
}

impl<F: Field> Deref for Poly<F> {
    type Target = [F::Element];

    fn deref(&self) -> &[F::Element] {
        &self.0
    }
}

impl<F: Field> Default for Poly<F> {
    fn default() -> Self {
        Self::zero()
    }
}

impl<F: Field> PartialEq for Poly<F> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<F: Field> fmt::Debug for Poly<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
