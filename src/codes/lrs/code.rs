//! The code: its points, its representatives, and encoding.

use super::Parameters;
use super::checks::Checks;
use super::moore::Moore;
use super::representatives::{check_representatives, default_representatives};
use crate::codes::syndromes::Side;
use crate::error::{Result, ensure};
use crate::field::Coordinates;
use crate::linalg::span;
use crate::memory::{Grow, Lazy, Shared, gathered};
use crate::skew::{Operator, Ring};

/// Past this many bytes in a row of a codeword, working out the checks can take many seconds, as
/// decoding one word then does. So it is left to the first decode, and an encoder never pays.
const MAX_PREPARED_ROW_SIZE: usize = 16 << 10;
/// So it can past this length, however small the elements.
const MAX_PREPARED_LENGTH: usize = 1024;

/// From this many terms on, a dot product is worth its call.
const LONG_DOT: usize = 6;

pub struct Code<F: Coordinates> {
    field: Shared<F>,
    twist: usize,
    pub parameters: Parameters,
    /// The highest dimension that it can work with.
    highest: usize,
    /// The representatives and their inverses. Both are empty if the only one is 1.
    multipliers: [Vec<F::Element>; 2],
    /// D^i(points).
    generator: Moore<F>,
    /// Its transpose, if that is worth having: a dot product is reduced only once.
    columns: Option<Vec<F::Element>>,
    checks: Lazy<Checks<F>>,
}

/// What a code takes beside its sizes. Either list may be left to its default.
pub struct Choices<E> {
    /// By default y^0, y^1, … in each block.
    pub points: Option<Vec<E>>,
    pub representatives: Option<Vec<E>>,
    /// Whether it is to decode packets, for which rows take dimensions up to n.
    pub for_packets: bool,
}

impl<E> Choices<E> {
    pub fn gabidulin(points: Option<Vec<E>>) -> Self {
        Self { points, representatives: None, for_packets: false }
    }
}

impl<F: Coordinates> Code<F> {
    /// There are at most q − 1 blocks.
    pub fn new(
        field: Shared<F>,
        twist: usize,
        parameters: Parameters,
        choices: Choices<F::Element>,
    ) -> Result<Self> {
        let (ring, n, lengths) =
            (Ring::new(&*field, twist), parameters.length, &parameters.blocks[..]);
        ring.check_twist_is_coprime()?;
        let mut representatives = match choices.representatives {
            Some(given) => check_representatives(&*field, &given).map(|()| given)?,
            None => default_representatives(&*field, lengths.len())?,
        };
        if representatives == [field.one()] {
            representatives.clear();
        }
        let inverses = gathered(representatives.iter().map(|&a| field.invert(a)))?;
        let monomials = lengths.iter().flat_map(|&len| 0..len).map(|power| field.monomial(power));
        let points = choices.points.map_or_else(|| gathered(monomials), Ok)?;
        for (block, columns) in parameters.columns().enumerate() {
            let (len, rank) = (columns.len(), span::rank(&*field, &points[columns], 1)?);
            ensure!(
                rank == len,
                Argument,
                "points has rank {rank} in block {block}; all {len} must be independent over GF(q)"
            );
        }

        let highest = if choices.for_packets { n } else { parameters.largest_dimension() };
        let prepared =
            n * field.element_size() <= MAX_PREPARED_ROW_SIZE && n <= MAX_PREPARED_LENGTH;
        let operator = Operator { ring, lengths, multipliers: &representatives };
        let generator = Moore::new(operator, &points, if prepared { highest } else { 1 })?;
        let columns = if highest >= LONG_DOT { generator.columns(highest)? } else { None };
        let (multipliers, checks) = ([representatives, inverses], Lazy::new());
        let code =
            Self { field, twist, parameters, highest, multipliers, generator, columns, checks };
        if prepared {
            code.checks()?;
        }
        Ok(code)
    }

    pub(super) fn checks(&self) -> Result<&Checks<F>> {
        let operators = || [Side::Values, Side::Locators].map(|side| self.operator(side));
        self.checks.get_or_make(|| Checks::new(operators(), self.points(), self.highest))
    }

    /// What x does to a row of values, or of locators.
    pub(super) fn operator(&self, side: Side) -> Operator<'_, F> {
        let multipliers = &self.multipliers[usize::from(side == Side::Locators)];
        Operator { ring: self.ring(), lengths: &self.parameters.blocks, multipliers }
    }

    pub fn representative(&self, block: usize) -> F::Element {
        self.multipliers[0].get(block).copied().unwrap_or(self.field.one())
    }

    pub fn ring(&self) -> Ring<'_, F> {
        Ring::new(&self.field, self.twist)
    }

    pub fn points(&self) -> &[F::Element] {
        self.generator.first_row()
    }

    /// With the code's dimensions, or others up to its highest.
    pub fn encode(
        &self,
        dimensions: &[usize],
        mut message: &[F::Element],
        codeword: &mut Vec<F::Element>,
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        let (n, operator) = (self.parameters.length, || self.operator(Side::Values));
        codeword.refill(n * dimensions.len(), F::ZERO)?;
        for (row, &k) in codeword.chunks_exact_mut(n).zip(dimensions) {
            match self.columns.as_deref().filter(|_| k >= LONG_DOT) {
                Some(columns) => {
                    for (entry, column) in
                        row.iter_mut().zip(columns.chunks_exact(columns.len() / n))
                    {
                        *entry = self.field.dot(&message[..k], column);
                    }
                }
                None => self.generator.for_each_row(operator(), k, scratch, |i, powers| {
                    self.field.add_scaled(row, message[i], powers);
                })?,
            }
            message = &message[k..];
        }
        Ok(())
    }

    /// For a Gabidulin code: the k rows whose combinations are the words of an interleaved row with that dimension.
    pub fn generator_matrix(&self, k: usize) -> Result<Vec<F::Element>> {
        self.ring().moore_matrix(self.points(), 0, k)
    }

    /// The n − k rows whose dot product with every such word is zero.
    pub fn parity_check_matrix(&self, k: usize) -> Result<Vec<F::Element>> {
        let rows = self.parameters.length - k;
        self.ring().moore_matrix(self.checks()?.dual_points(), 1 - rows as i64, rows)
    }
}
