//! Takes errors whose values are known out of all rows jointly, in the manner of Kötter.
//!
//! Each is a vector z with an element for each row, in one block. A matrix Q of skew polynomials that vanishes on all
//! of them takes a codeword to one whose rows have higher dimensions, by one in all for each independent z. Q is kept
//! as its *steps*: the lowest row that does not vanish, the *pivot*, cancels the others' values, and is then multiplied
//! by the x − c that cancels its own. So δ errors take O(δ·ℓ) memory, and O(δ·ℓ·n) operations on a word.

use super::Code;
use crate::codes::syndromes::Side;
use crate::error::Result;
use crate::field::Coordinates;
use crate::memory::Grow;

pub struct KnownValues<F: Coordinates> {
    /// Those of the rows after all steps.
    pub dimensions: Vec<usize>,
    pivots: Vec<usize>,
    /// For each step, the multiple of the pivot that it adds to each row. The pivot's is −c.
    multiples: Vec<F::Element>,
    scratch: Vec<F::Element>,
}

impl<F: Coordinates> KnownValues<F> {
    pub fn new() -> Self {
        Self {
            dimensions: Vec::new(),
            pivots: Vec::new(),
            multiples: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn start(&mut self, code: &Code<F>) -> Result {
        self.pivots.clear();
        self.multiples.clear();
        self.dimensions.assign(&code.parameters.dimensions)
    }

    /// How many were independent.
    pub fn count(&self) -> usize {
        self.pivots.len()
    }

    /// Takes in an error of this block, which it overwrites. Says whether every dimension is still at most n.
    pub fn push(
        &mut self,
        code: &Code<F>,
        block: usize,
        values: &mut [F::Element],
    ) -> Result<bool> {
        let (ring, field) = (code.ring(), code.ring().field);
        let times_x = |value| field.mul(ring.theta(value, 1), code.representative(block));
        for (&pivot, multiples) in self.pivots.iter().zip(self.multiples.chunks_exact(values.len()))
        {
            let share = values[pivot];
            values[pivot] = times_x(share);
            field.add_scaled(values, share, multiples);
        }
        let candidates = (0..values.len()).filter(|&row| values[row] != F::ZERO);
        let Some(pivot) = candidates.min_by_key(|&row| self.dimensions[row]) else {
            return Ok(true);
        };
        let share = values[pivot];
        values[pivot] = times_x(share);
        field.scale(values, field.neg(field.invert(share)));
        self.multiples.try_append(values)?;
        self.pivots.try_push(pivot)?;
        self.dimensions[pivot] += 1;
        Ok(self.dimensions[pivot] <= code.parameters.length)
    }

    /// Applies Q to each column of a word.
    pub fn apply(&mut self, code: &Code<F>, word: &mut [F::Element]) -> Result {
        let Self { dimensions, pivots, multiples, scratch } = self;
        let n = code.parameters.length;
        for (&pivot, multiples) in pivots.iter().zip(multiples.chunks_exact(dimensions.len())) {
            let own = &mut word[pivot * n..][..n];
            scratch.assign(own)?;
            code.operator(Side::Values).apply(own, 1);
            for (row, &multiple) in word.chunks_exact_mut(n).zip(multiples) {
                code.ring().field.add_scaled(row, multiple, scratch);
            }
        }
        Ok(())
    }

    /// Turns Q·f into f by undoing the steps, and says whether there is such an f. Each row is n coefficients.
    pub fn divide(&mut self, code: &Code<F>, rows: &mut [F::Element]) -> Result<bool> {
        let Self { dimensions, pivots, multiples, scratch: quotient } = self;
        let (ring, field, n) = (code.ring(), code.ring().field, code.parameters.length);
        for (&pivot, multiples) in pivots.iter().zip(multiples.chunks_exact(dimensions.len())).rev()
        {
            // Coefficient i of (x − c)·f is θ(f_(i−1)) − c·f_i.
            let (product, mut higher) = (&mut rows[pivot * n..][..dimensions[pivot]], F::ZERO);
            let without =
                |coefficient, higher| field.sub(coefficient, field.mul(multiples[pivot], higher));
            quotient.refill(product.len() - 1, F::ZERO)?;
            for (lower, &coefficient) in quotient.iter_mut().zip(&product[1..]).rev() {
                higher = ring.inverse().theta(without(coefficient, higher), 1);
                *lower = higher;
            }
            if without(product[0], higher) != F::ZERO {
                return Ok(false);
            }
            product[..quotient.len()].copy_from_slice(quotient);
            dimensions[pivot] -= 1;
            for (index, (row, &multiple)) in rows.chunks_exact_mut(n).zip(multiples).enumerate() {
                if index != pivot {
                    field.add_scaled(row, field.neg(multiple), quotient);
                }
            }
        }
        Ok(true)
    }
}
