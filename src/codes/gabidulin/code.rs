//! The code: its parameters, and the linear maps between messages, words and syndromes.
//!
//! With h the dual points, the *transform* of a row r is T_e = Σ_j θ^(−e)(h_j)·r_j for e < n. For
//! a codeword its first n − k terms are zero, so there they are the syndromes of the error. Its
//! last k terms are a triangular function of the message f:
//!
//! ```text
//! T_e = Σ_i f_i · θ^(−e)(P_(e+i)),    P_v = Σ_j h_j · θ^v(point j),
//! ```
//!
//! where P_v is 0 for v < n − 1 and 1 for v = n − 1.

use std::sync::Arc;

use super::moore::Moore;
use crate::error::{Result, ensure};
use crate::field::Coordinates;
use crate::linalg::span;
use crate::memory::{Grow, collected, copied};
use crate::skew::{NewtonBasis, Ring};

#[derive(Clone)]
pub struct Parameters {
    /// n.
    pub length: usize,
    /// k_i for each interleaved row.
    pub dimensions: Arc<Vec<usize>>,
}

impl Parameters {
    pub fn new(length: usize, dimensions: Vec<usize>, m: usize) -> Result<Self> {
        ensure!(
            (1..=m).contains(&length),
            Argument,
            "length is {length}; it must be from 1 to the field's degree, {m}"
        );
        for (index, &k) in dimensions.iter().enumerate() {
            ensure!(
                (1..=length).contains(&k),
                Argument,
                "dimensions[{index}] is {k}; it must be from 1 to the length, {length}"
            );
        }
        Ok(Self { length, dimensions: Arc::new(dimensions) })
    }

    pub fn depth(&self) -> usize {
        self.dimensions.len()
    }

    /// The elements in a message.
    pub fn message_length(&self) -> usize {
        self.dimensions.iter().sum()
    }

    pub fn largest_dimension(&self) -> usize {
        self.dimensions.iter().copied().max().unwrap_or(0)
    }

    pub fn distance(&self) -> usize {
        self.length - self.largest_dimension() + 1
    }

    /// Every error up to this rank is corrected.
    pub fn sure_radius(&self) -> usize {
        (self.distance() - 1) / 2
    }

    /// The largest t ≤ n − max k_i with Σ_i (n − k_i − t) ≥ t: as many equations as unknowns.
    pub fn max_radius(&self) -> usize {
        let syndromes = self.depth() * self.length - self.message_length();
        (syndromes / (self.depth() + 1)).min(self.distance() - 1)
    }
}

pub struct Code<F: Coordinates> {
    field: Arc<F>,
    twist: usize,
    pub parameters: Parameters,
    /// θ^i(points).
    generator: Moore<F>,
    /// θ^(−e)(h).
    checks: Moore<F>,
    /// θ^(−e)(P_n, P_(n+1), …), from e = n − max k_i on.
    overlaps: Moore<F>,
}

impl<F: Coordinates> Code<F> {
    /// With no points, they are y^0, …, y^(n−1).
    pub fn new(
        field: Arc<F>,
        twist: usize,
        parameters: Parameters,
        points: Option<Vec<F::Element>>,
    ) -> Result<Self> {
        let ring = Ring::new(&*field, twist);
        let (n, k) = (parameters.length, parameters.largest_dimension());
        ring.check_twist_is_coprime()?;
        let points = points.map_or_else(|| collected((0..n).map(|j| Ok(field.monomial(j)))), Ok)?;
        let rank = span::rank(&*field, &points, 1)?;
        ensure!(
            rank == n,
            Argument,
            "points has rank {rank}; all {n} must be independent over GF(q)"
        );

        let (mut newton, mut duals) = (NewtonBasis::default(), Vec::new());
        newton.rebuild(ring, &points)?;
        newton.dual_points(ring, &mut duals)?;

        let (mut conjugates, mut overlaps) = (copied(&points)?, Vec::new());
        for v in n..n + k - 1 {
            ring.conjugate(&mut conjugates, if v == n { n as i64 } else { 1 });
            overlaps.try_push(field.dot(&duals, &conjugates))?;
        }
        ring.conjugate(&mut overlaps, k as i64 - n as i64);
        Ok(Self {
            generator: Moore::new(ring, &points, k)?,
            checks: Moore::new(ring.inverse(), &duals, n)?,
            overlaps: Moore::new(ring.inverse(), &overlaps, k)?,
            field,
            twist,
            parameters,
        })
    }

    pub fn ring(&self) -> Ring<'_, F> {
        Ring::new(&self.field, self.twist)
    }

    pub fn points(&self) -> &[F::Element] {
        self.generator.first_row()
    }

    /// h. The locator of a location B is Σ_j B_j·h_j.
    pub(super) fn dual_points(&self) -> &[F::Element] {
        self.checks.first_row()
    }

    pub fn encode(
        &self,
        mut message: &[F::Element],
        codeword: &mut Vec<F::Element>,
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        let Parameters { length: n, dimensions } = &self.parameters;
        codeword.refill(n * dimensions.len(), F::ZERO)?;
        for (row, &k) in codeword.chunks_exact_mut(*n).zip(dimensions.iter()) {
            self.generator.for_each_row(self.ring(), k, scratch, |i, conjugates| {
                self.field.add_scaled(row, message[i], conjugates);
            })?;
            message = &message[k..];
        }
        Ok(())
    }

    /// The transform of each row of a word.
    pub(super) fn transform(
        &self,
        word: &[F::Element],
        transform: &mut Vec<F::Element>,
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        let n = self.parameters.length;
        transform.refill(word.len(), F::ZERO)?;
        self.checks.for_each_row(self.ring().inverse(), n, scratch, |e, check| {
            for (terms, row) in transform.chunks_exact_mut(n).zip(word.chunks_exact(n)) {
                terms[e] = self.field.dot(check, row);
            }
        })
    }

    /// Turns the last k terms of a codeword's transform, latest first, into the k of its message.
    pub(super) fn solve_message(
        &self,
        terms: &mut [F::Element],
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        let (field, most) = (&*self.field, self.parameters.largest_dimension());
        self.overlaps.for_each_row(self.ring().inverse(), most, scratch, |row, overlaps| {
            if let Some((term, known)) =
                terms.get_mut(most - 1 - row..).and_then(<[_]>::split_first_mut)
            {
                *term = field.sub(*term, field.dot(known, overlaps));
            }
        })
    }
}
