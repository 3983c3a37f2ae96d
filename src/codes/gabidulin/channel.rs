//! Errors of an exact rank, drawn uniformly. The order of the draws is part of the data format.

use crate::codes::syndromes::Side;
use crate::error::{Result, ensure};
use crate::field::{Coordinates, Random};
use crate::linalg::span;

/// `depth` rows of `length` elements.
pub fn draw_error<F: Coordinates>(
    field: &F,
    random: &mut Random,
    shared: Side,
    (depth, length): (usize, usize),
    rank: usize,
) -> Result<Vec<F::Element>> {
    // Shared values are the shared locations of one long row.
    let (rows, columns) =
        if shared == Side::Values { (1, depth * length) } else { (depth, length) };
    let most = columns.min(rows * field.degree());
    ensure!(rank <= most, Argument, "rank is {rank}; errors of this shape have at most {most}");

    let mut values = Vec::new();
    while span::rank(field, &values, rows)? < rank {
        values = random.elements(field, rank * rows)?;
    }
    let error = span::mix(field, random, (&values, rows), columns)?;
    span::columns(&error, columns)
}
