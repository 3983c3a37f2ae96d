//! The correction for a few corrupt packets and one clean one to spare, from the residuals alone.
//!
//! The received word is the guess, which has no syndromes, plus each point's d at that point's locator. Its errors
//! are at r − 1 locators, and that of one point, the *witness*, is independent of those. At these r locators, just one
//! set of values cancels the syndromes of the other points: a matrix of elements times their d, with a column for each.
//!
//! That gives a codeword in any case. It is the received word without its errors if the witness's value comes out as
//! its own d. So every check of every interleaved row is made, with no pass over the word.

use super::Points;
use crate::error::Result;
use crate::field::is_zero;
use crate::kernel::Rows;
use crate::memory::{carve, copy_bytes};
use crate::packet::format::{Codec, Shape};
use crate::packet::repair::job::Job;
use crate::packet::repair::locations::Located;
use crate::packet::repair::word::{Word, add_values};

/// The most columns. With c of them the matrix takes (c + 1)·r²/2 products, and that for the syndromes takes 5r²/2.
pub fn most(shape: &Shape) -> usize {
    shape.parity_positions.min(4)
}

/// Whether this is cheaper than going by the syndromes, and the matrix fits in the word's memory.
pub fn pays<const N: usize>(job: Job<N>, points: &Points<N>) -> bool {
    let (shape, columns) = (job.shape(), points.len() - 1);
    (1..=most(shape)).contains(&columns)
        && columns * shape.parity_positions * N <= shape.positions() * shape.width()
}

/// What it takes of the word's.
pub fn scratch(codec: &Codec) -> usize {
    let (shape, r, width) = (&codec.shape, codec.shape.parity_positions, codec.shape.width());
    let needs = |columns: usize| {
        let for_adding = r * width + (columns + r) * shape.data_positions;
        columns * width + codec.planes().scratch_for([r, columns]).max(for_adding)
    };
    (1..=most(shape)).map(needs).max().unwrap_or(0)
}

/// Writes the data of that codeword, and says so. Or else the word's syndromes show which rows have failed.
pub fn correct<const N: usize>(
    job: Job<N>,
    word: &mut Word<N>,
    (points, witness): (&Points<N>, usize),
    located: Located<N>,
    scratch: &mut [[u8; N]],
) -> Result<bool> {
    let (codec, r, width) = (job.codec(), job.shape().parity_positions, job.shape().width());
    let columns = points.len() - 1;
    let point_of = |column: usize| column + usize::from(column >= witness);
    let locators = &mut scratch[..columns + r];
    let (known, unknown) = locators.split_at_mut(columns);
    let (residuals, room) = word.scratch.split_at_mut(columns * width);
    for (column, residual) in residuals.chunks_exact_mut(width).enumerate() {
        known[column] = points.locator(job, point_of(column), located.extra);
        copy_bytes(residual, points.get(job, point_of(column)).1);
    }
    unknown[0] = points.locator(job, witness, located.extra);
    unknown[1..].copy_from_slice(located.unknown);

    let matrix = carve(&mut &mut word.payloads[..], columns * r);
    word.inverse.tabulate(job, [unknown, known], matrix)?;
    let next_column = &mut |index: usize, column: &mut [u8]| {
        column.copy_from_slice(matrix[index * r..][..r].as_flattened());
    };
    codec.planes().multiply((&mut word.syndromes, residuals), next_column, room);
    // Next to the residuals, so that one pass adds them all.
    copy_bytes(&mut room[..r * width], &word.syndromes);
    let (mismatch, others) = word.syndromes.split_at_mut(width);
    codec.bytes().add_scaled(mismatch, 1, points.get(job, witness).1);
    if !is_zero(mismatch) {
        others.fill(0);
        return Ok(false);
    }

    let [payloads, _, scratch] = word.data_and_room();
    let data = &mut payloads[..job.shape().frame_size()];
    let (values, factors) = scratch.split_at_mut(locators.len() * width);
    copy_bytes(data, &points.guess()[..data.len()]);
    add_values(codec, data, Rows::packed(values, locators.len(), width), locators, factors);
    Ok(true)
}
