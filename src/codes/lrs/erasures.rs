//! The parts of an error that are half known. Each belongs to one block.

use std::ops::Range;

use super::Parameters;
use crate::codes::syndromes::Side;
use crate::field::Scalar;

/// How many of each kind a block has.
#[derive(Clone, Copy, Default)]
pub struct Erased {
    pub values: usize,
    pub locations: usize,
}

/// They come block after block. What the rows share is given once; the other half is given for each row, the first
/// row's first.
#[derive(Clone, Copy)]
pub struct Erasures<'a, E> {
    /// For the first so many blocks. The others have none.
    pub counts: &'a [Erased],
    /// Row erasures: error values, at unknown locations.
    pub values: &'a [E],
    /// Column erasures: locations of a scalar for each position of the block, with unknown values.
    pub locations: &'a [Scalar],
}

/// Those of one block.
pub(super) struct Block<'a, E> {
    pub columns: Range<usize>,
    values: &'a [E],
    locations: &'a [Scalar],
    /// How much of each of those a row has.
    sizes: [usize; 2],
}

impl<'a, E: 'static> Erasures<'a, E> {
    pub const NONE: Self = Self { counts: &[], values: &[], locations: &[] };

    /// Those of each block.
    pub(super) fn by_block(
        mut self,
        parameters: &Parameters,
        shared: Side,
    ) -> impl Iterator<Item = Block<'a, E>> {
        let depth = parameters.depth();
        let rows = if shared == Side::Locators { [depth, 1] } else { [1, depth] };
        parameters.columns().map(move |columns| {
            let count = self.counts.split_off_first().copied().unwrap_or_default();
            let sizes = [count.values, count.locations * columns.len()];
            Block {
                values: self.values.split_off(..rows[0] * sizes[0]).expect("as many as counted"),
                locations: self
                    .locations
                    .split_off(..rows[1] * sizes[1])
                    .expect("as many as counted"),
                columns,
                sizes,
            }
        })
    }
}

impl<'a, E> Block<'a, E> {
    pub fn values(&self, row: usize) -> &'a [E] {
        of_row(self.values, self.sizes[0], row)
    }

    pub fn locations(&self, row: usize) -> &'a [Scalar] {
        of_row(self.locations, self.sizes[1], row)
    }
}

fn of_row<T>(all: &[T], size: usize, row: usize) -> &[T] {
    if all.len() == size { all } else { &all[row * size..][..size] }
}
