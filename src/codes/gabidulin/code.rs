//! The code: its parameters, its points, and encoding.

use std::sync::OnceLock;

use super::checks::Checks;
use super::moore::Moore;
use crate::error::{Result, ensure};
use crate::field::Coordinates;
use crate::linalg::span;
use crate::memory::{Grow, Shared, gathered};
use crate::skew::Ring;

/// Past this many bytes in a row of a codeword, working out the checks can take many seconds, as
/// decoding one word then does. So it is left to the first decode, and an encoder never pays.
const MAX_PREPARED_ROW_SIZE: usize = 16 << 10;

/// From this many terms on, a dot product is worth its call.
const LONG_DOT: usize = 6;

#[derive(Clone)]
pub struct Parameters {
    /// n.
    pub length: usize,
    /// k_i for each interleaved row.
    pub dimensions: Shared<Vec<usize>>,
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
        Ok(Self { length, dimensions: Shared::new(dimensions)? })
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
    field: Shared<F>,
    twist: usize,
    pub parameters: Parameters,
    /// θ^i(points).
    generator: Moore<F>,
    /// Its transpose, if that is worth having: a dot product is reduced only once.
    columns: Option<Vec<F::Element>>,
    checks: OnceLock<Checks<F>>,
}

impl<F: Coordinates> Code<F> {
    /// With no points, they are y^0, …, y^(n−1).
    pub fn new(
        field: Shared<F>,
        twist: usize,
        parameters: Parameters,
        points: Option<Vec<F::Element>>,
    ) -> Result<Self> {
        let ring = Ring::new(&*field, twist);
        let (n, k) = (parameters.length, parameters.largest_dimension());
        ring.check_twist_is_coprime()?;
        let points = points.map_or_else(|| gathered((0..n).map(|j| field.monomial(j))), Ok)?;
        let rank = span::rank(&*field, &points, 1)?;
        ensure!(
            rank == n,
            Argument,
            "points has rank {rank}; all {n} must be independent over GF(q)"
        );

        let prepared = n * field.element_size() <= MAX_PREPARED_ROW_SIZE;
        let generator = Moore::new(ring, &points, if prepared { k } else { 1 })?;
        let columns = if k >= LONG_DOT { generator.columns(k)? } else { None };
        let code = Self { field, twist, parameters, generator, columns, checks: OnceLock::new() };
        if prepared {
            code.checks()?;
        }
        Ok(code)
    }

    pub(super) fn checks(&self) -> Result<&Checks<F>> {
        if let Some(checks) = self.checks.get() {
            return Ok(checks);
        }
        let checks = Checks::new(self.ring(), self.points(), self.parameters.largest_dimension())?;
        Ok(self.checks.get_or_init(|| checks))
    }

    pub fn ring(&self) -> Ring<'_, F> {
        Ring::new(&self.field, self.twist)
    }

    pub fn points(&self) -> &[F::Element] {
        self.generator.first_row()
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
            match self.columns.as_deref().filter(|_| k >= LONG_DOT) {
                Some(columns) => {
                    for (entry, column) in
                        row.iter_mut().zip(columns.chunks_exact(columns.len() / n))
                    {
                        *entry = self.field.dot(&message[..k], column);
                    }
                }
                None => self.generator.for_each_row(self.ring(), k, scratch, |i, conjugates| {
                    self.field.add_scaled(row, message[i], conjugates);
                })?,
            }
            message = &message[k..];
        }
        Ok(())
    }

    /// The k rows whose combinations are the words of an interleaved row with that dimension.
    pub fn generator_matrix(&self, k: usize) -> Result<Vec<F::Element>> {
        self.ring().moore_matrix(self.points(), 0, k)
    }

    /// The n − k rows whose dot product with every such word is zero.
    pub fn parity_check_matrix(&self, k: usize) -> Result<Vec<F::Element>> {
        let rows = self.parameters.length - k;
        self.ring().moore_matrix(self.checks()?.dual_points(), 1 - rows as i64, rows)
    }
}
