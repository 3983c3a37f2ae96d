//! The rank of an error in either model, not counting what its column erasures explain.
//!
//! Each column gets a *mark*: an element whose coordinates are the erased locations' scalars at that
//! column. The combinations of columns in which the marks cancel are those that no erasure touches.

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
    pub fn rank(
        &mut self,
        code: &Code<F>,
        shared: Side,
        error: &mut [F::Element],
        erasures: Erasures<F::Element>,
    ) -> Result<usize> {
        let (field, n, depth) =
            (code.ring().field, code.parameters.length, code.parameters.depth());
        if erasures.locations.is_empty() && (shared == Side::Values || depth == 1) {
            return Ok(span::echelon(field, error, 1));
        }
        if shared == Side::Locators {
            return Ok(unerased(field, error, n, erasures.locations, &mut self.columns)?.count());
        }
        self.values.clear();
        self.values.make_room(error.len())?;
        for (index, row) in error.chunks_exact(n).enumerate() {
            let locations = erasures.of_row(shared, index, depth).locations;
            self.values.extend(unerased(field, row, n, locations, &mut self.columns)?.flatten());
        }
        Ok(span::echelon(field, &mut self.values, 1))
    }
}

/// A basis of the combinations of the n columns of `rows` that none of the locations touches.
fn unerased<'a, F: Coordinates>(
    field: &F,
    rows: &[F::Element],
    n: usize,
    locations: &[Scalar],
    columns: &'a mut Vec<F::Element>,
) -> Result<impl Iterator<Item = &'a [F::Element]> + use<'a, F>> {
    let width = rows.len() / n + 1;
    columns.clear();
    columns.make_room(n * width)?;
    for j in 0..n {
        columns.push(field.compose(locations.chunks_exact(n).map(|location| location[j])));
        columns.extend(rows[j..].iter().step_by(n));
    }
    let rank = span::echelon(field, columns, width);
    let basis = columns.chunks_exact(width).take(rank);
    Ok(basis.filter(|column| column[0] == F::ZERO).map(|column| &column[1..]))
}
