//! The weight of an error in either model, not counting what its column erasures explain.
//!
//! Each column gets a *mark*: an element whose coordinates are the erased locations' scalars at that
//! column. The combinations of columns in which the marks cancel are those that no erasure touches.

use std::ops::Range;
use std::slice::ChunksExact;

use super::{Code, Erasures};
use crate::codes::syndromes::Side;
use crate::error::Result;
use crate::field::{Coordinates, Scalar};
use crate::linalg::span;
use crate::memory::Grow;

pub struct Distance<F: Coordinates> {
    columns: Vec<F::Element>,
    values: Vec<F::Element>,
}

impl<F: Coordinates> Default for Distance<F> {
    fn default() -> Self {
        Self { columns: Vec::new(), values: Vec::new() }
    }
}

impl<F: Coordinates> Distance<F> {
    /// The sum of the blocks' ranks.
    pub fn weight(
        &mut self,
        code: &Code<F>,
        shared: Side,
        error: &[F::Element],
        erasures: Erasures<F::Element>,
    ) -> Result<usize> {
        let (field, n, depth) =
            (code.ring().field, code.parameters.length, code.parameters.depth());
        let mut weight = 0;
        for block in erasures.by_block(&code.parameters, shared) {
            if shared == Side::Locators && depth > 1 {
                let part = (error.chunks_exact(n), block.columns.clone());
                weight += unerased(field, part, block.locations(0), &mut self.columns)?.count();
                continue;
            }
            self.values.clear();
            self.values.make_room(error.len())?;
            for (index, row) in error.chunks_exact(n).enumerate() {
                let part = (row.chunks_exact(n), block.columns.clone());
                match block.locations(index) {
                    [] => self.values.extend_from_slice(&row[part.1]),
                    erased => self
                        .values
                        .extend(unerased(field, part, erased, &mut self.columns)?.flatten()),
                }
            }
            weight += span::echelon(field, &mut self.values, 1);
        }
        Ok(weight)
    }
}

impl<F: Coordinates> Code<F> {
    pub fn weight(&self, shared: Side, word: &[F::Element]) -> Result<usize> {
        Distance::default().weight(self, shared, word, Erasures::NONE)
    }
}

/// A basis of the combinations of some columns of some rows that none of the locations touches.
fn unerased<'a, F: Coordinates>(
    field: &F,
    (rows, block): (ChunksExact<F::Element>, Range<usize>),
    locations: &[Scalar],
    columns: &'a mut Vec<F::Element>,
) -> Result<impl Iterator<Item = &'a [F::Element]> + use<'a, F>> {
    let (n, width) = (block.len(), rows.len() + 1);
    columns.clear();
    columns.make_room(n * width)?;
    for j in 0..n {
        columns.push(field.compose(locations.chunks_exact(n).map(|location| location[j])));
        columns.extend(rows.clone().map(|row| row[block.start + j]));
    }
    let rank = span::echelon(field, columns, width);
    let basis = columns.chunks_exact(width).take(rank);
    Ok(basis.filter(|column| column[0] == F::ZERO).map(|column| &column[1..]))
}
