//! Errors of an exact weight, drawn uniformly. The order of the draws is part of the data format.

use super::wide::Wide;
use super::{Code, Parameters};
use crate::codes::syndromes::Side;
use crate::error::{Result, ensure};
use crate::field::{Coordinates, Random};
use crate::linalg::span;
use crate::memory::{filled, gathered, with_room};

/// The most blocks times weight, for the table from which the ranks are drawn.
const MOST_COUNTS: usize = 1 << 22;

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

impl<F: Coordinates> Code<F> {
    /// A word of this sum-rank weight.
    pub fn draw_error(
        &self,
        random: &mut Random,
        shared: Side,
        weight: usize,
    ) -> Result<Vec<F::Element>> {
        let (field, parameters) = (self.ring().field, &self.parameters);
        let (n, depth) = (parameters.length, parameters.depth());
        let ranks =
            draw_ranks(parameters, (field.base().order(), field.degree()), random, shared, weight)?;
        let mut error = filled(depth * n, F::ZERO)?;
        for (columns, rank) in parameters.columns().zip(ranks) {
            let block = draw_error(field, random, shared, (depth, columns.len()), rank)?;
            for (row, part) in error.chunks_exact_mut(n).zip(block.chunks_exact(columns.len())) {
                row[columns.clone()].copy_from_slice(part);
            }
        }
        Ok(error)
    }
}

/// A rank for each block in turn, in proportion to the number of errors that have it.
fn draw_ranks(
    parameters: &Parameters,
    (q, m): (u32, usize),
    random: &mut Random,
    shared: Side,
    weight: usize,
) -> Result<Vec<usize>> {
    let (blocks, depth) = (&parameters.blocks, parameters.depth());
    let shape =
        |len: usize| if shared == Side::Values { (m, depth * len) } else { (depth * m, len) };
    let most: usize = blocks.iter().map(|&len| shape(len).0.min(shape(len).1)).sum();
    ensure!(
        weight <= most,
        Argument,
        "weight is {weight}; errors of this code have at most {most}"
    );
    ensure!(
        blocks.len().saturating_mul(weight) <= MOST_COUNTS,
        Limit,
        "weight is {weight}; times the {} blocks it may be at most {MOST_COUNTS}",
        blocks.len()
    );
    let of_block =
        |len: usize| gathered(Wide::matrices(q, shape(len).0, shape(len).1).take(weight + 1));

    // Row b has the number of errors of each weight in the blocks from b on.
    let width = weight + 1;
    let mut counts = filled((blocks.len() + 1) * width, Wide::ZERO)?;
    counts[blocks.len() * width] = Wide::ONE;
    for (block, &len) in blocks.iter().enumerate().rev() {
        let (own, (row, later)) = (of_block(len)?, counts[block * width..].split_at_mut(width));
        for (total, count) in row.iter_mut().enumerate() {
            *count = ways(&own, &later[..=total]).fold(Wide::ZERO, |sum, term| sum + term);
        }
    }
    let (mut ranks, mut left) = (with_room(blocks.len())?, weight);
    for (block, &len) in blocks[..blocks.len() - 1].iter().enumerate() {
        let (own, all) = (of_block(len)?, counts[block * width + left]);
        let shares =
            ways(&own, &counts[(block + 1) * width..][..=left]).map(|term| term.share_of(all));
        // Rounding may leave the last possible rank a little more than its share.
        let (mut drawn, mut rank) = (random.fraction(), 0);
        for (candidate, share) in shares.enumerate().filter(|&(_, share)| share > 0.0) {
            if drawn >= 0.0 {
                (drawn, rank) = (drawn - share, candidate);
            }
        }
        ranks.push(rank);
        left -= rank;
    }
    ranks.push(left);
    Ok(ranks)
}

/// For each rank of one block, the errors in which the later blocks make up the highest weight that is given.
fn ways(own: &[Wide], later: &[Wide]) -> impl Iterator<Item = Wide> {
    own.iter().zip(later.iter().rev()).map(|(&own, &later)| own * later)
}
