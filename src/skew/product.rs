//! Products, by Karatsuba's method where the factors are long.
//!
//! If θ has the order s, then x^s commutes with everything. So for a multiple h of s,
//!
//! ```text
//! (a₀ + a₁·x^h)·(b₀ + b₁·x^h) = a₀·b₀·(1 − x^h) + (a₀ + a₁)·(b₀ + b₁)·x^h + a₁·b₁·(x^h − 1)·x^h
//! ```
//!
//! holds as it does for plain polynomials. Two factors of n terms take O(n^1.59·s^0.41) operations. Up to s terms nothing
//! is gained.

use super::{Poly, Ring};
use crate::error::Result;
use crate::field::Field;
use crate::memory::Grow;

/// With fewer terms, the additions of a split cost about what it saves.
const SHORTEST_SPLIT: usize = 128;

impl<F: Field> Ring<'_, F> {
    pub fn mul(self, a: &[F::Element], b: &[F::Element]) -> Result<Poly<F>> {
        let mut product = Poly::zero();
        self.add_product(&mut product, a, b, &mut Vec::new())?;
        Ok(product)
    }

    /// `sum += a · b`.
    pub fn add_product(
        self,
        sum: &mut Poly<F>,
        a: &[F::Element],
        b: &[F::Element],
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        if a.is_empty() || b.is_empty() {
            return Ok(());
        }
        scratch.grow_to(self.product_scratch(a.len(), b.len()), F::ZERO)?;
        sum.edit(a.len() + b.len() - 1, |sum| self.add_whole_product(sum, [a, b], scratch))
    }

    /// Adds as many coefficients of a · b as `sum` has, which is no fewer than `a` has. `b` is overwritten.
    pub fn add_low_product(self, sum: &mut [F::Element], a: &[F::Element], b: &mut [F::Element]) {
        for (power, &factor) in a.iter().enumerate() {
            self.conjugate(b, i64::from(power > 0));
            self.field.add_scaled(&mut sum[power..], factor, b);
        }
    }

    /// `sum += a · b`, term by term. `b` is overwritten.
    fn add_short_product(self, sum: &mut [F::Element], a: &[F::Element], b: &mut [F::Element]) {
        // Low powers of the Frobenius map are the cheap ones, so go downwards if θ^−1 is the lower.
        if 2 * self.twist <= self.field.degree() {
            return self.add_low_product(sum, a, b);
        }
        self.conjugate(b, a.len() as i64);
        for (power, &factor) in a.iter().enumerate().rev() {
            self.conjugate(b, -1);
            self.field.add_scaled(&mut sum[power..], factor, b);
        }
    }

    /// Whether work on so many terms gains by a split.
    pub(super) fn is_long(self, terms: usize) -> bool {
        terms >= SHORTEST_SPLIT && terms > self.order()
    }

    /// Where to split so many terms, which are more than the order: in the middle, or at the next multiple of the order.
    pub(super) fn split_point(self, terms: usize) -> usize {
        terms.div_ceil(2).next_multiple_of(self.order())
    }

    /// The elements of scratch for factors of these lengths. Both factors are split only if the longer has at most 4/3 of the
    /// shorter's terms. Each such split takes twice its lower part, and that part is at most 2/3 of the whole.
    pub(super) fn product_scratch(self, a: usize, b: usize) -> usize {
        if self.is_long(a.min(b)) { 4 * a.max(b).min(2 * a.min(b)) } else { b }
    }

    /// `sum += a · b`, for factors that are not empty.
    pub(super) fn add_whole_product(
        self,
        sum: &mut [F::Element],
        [a, b]: [&[F::Element]; 2],
        scratch: &mut [F::Element],
    ) {
        if !self.is_long(a.len().min(b.len())) {
            let term = &mut scratch[..b.len()];
            term.copy_from_slice(b);
            return self.add_short_product(sum, a, term);
        }
        let half = self.split_point(a.len().max(b.len()));
        let [(a0, a1), (b0, b1)] = [a, b].map(|factor| factor.split_at(half.min(factor.len())));
        // The third product has two whole lower parts, so it only pays if the upper parts are half as long.
        if 2 * a1.len().min(b1.len()) < half {
            let [lower, upper] =
                if a.len() > b.len() { [[a0, b], [a1, b]] } else { [[a, b0], [a, b1]] };
            self.add_whole_product(sum, lower, scratch);
            return self.add_whole_product(&mut sum[half..], upper, scratch);
        }

        let (field, (own, scratch)) = (self.field, scratch.split_at_mut(2 * half));
        for (start, factors) in [(0, [a0, b0]), (2 * half, [a1, b1])] {
            let product = &mut own[..factors[0].len() + factors[1].len() - 1];
            product.fill(F::ZERO);
            self.add_whole_product(product, factors, scratch);
            sum[start..]
                .iter_mut()
                .zip(&*product)
                .for_each(|(to, &term)| *to = field.add(*to, term));
            sum[half..]
                .iter_mut()
                .zip(&*product)
                .for_each(|(to, &term)| *to = field.sub(*to, term));
        }
        for (both, (lower, upper)) in own.chunks_mut(half).zip([(a0, a1), (b0, b1)]) {
            both.copy_from_slice(lower);
            both.iter_mut().zip(upper).for_each(|(to, &term)| *to = field.add(*to, term));
        }
        self.add_whole_product(&mut sum[half..], [&own[..half], &own[half..]], scratch);
    }
}
