//! The sizes of a code, and what follows from them.

use std::ops::Range;

use crate::error::{Result, ensure};
use crate::memory::{Shared, filled};

#[derive(Clone)]
pub struct Parameters {
    /// n.
    pub length: usize,
    /// The length of each block.
    pub blocks: Shared<Vec<usize>>,
    /// k_i for each interleaved row.
    pub dimensions: Shared<Vec<usize>>,
}

impl Parameters {
    /// With one block.
    pub fn new(length: usize, dimensions: Vec<usize>, m: usize) -> Result<Self> {
        ensure!(
            (1..=m).contains(&length),
            Argument,
            "length is {length}; it must be from 1 to the field's degree, {m}"
        );
        Self::with_blocks(filled(1, length)?, dimensions, m)
    }

    pub fn with_blocks(blocks: Vec<usize>, dimensions: Vec<usize>, m: usize) -> Result<Self> {
        for (index, &len) in blocks.iter().enumerate() {
            ensure!(
                (1..=m).contains(&len),
                Argument,
                "block_lengths[{index}] is {len}; it must be from 1 to the field's degree, {m}"
            );
        }
        let length = blocks.iter().sum();
        for (index, &k) in dimensions.iter().enumerate() {
            ensure!(
                (1..=length).contains(&k),
                Argument,
                "dimensions[{index}] is {k}; it must be from 1 to the length, {length}"
            );
        }
        Ok(Self { length, blocks: Shared::new(blocks)?, dimensions: Shared::new(dimensions)? })
    }

    /// The positions of each block.
    pub fn columns(&self) -> impl Iterator<Item = Range<usize>> {
        self.blocks
            .iter()
            .scan(0, |start, &len| Some(std::mem::replace(start, *start + len)..*start))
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

    /// Every error up to this weight is corrected.
    pub fn sure_radius(&self) -> usize {
        (self.distance() - 1) / 2
    }

    pub fn max_radius(&self) -> usize {
        max_radius(self.length, &self.dimensions)
    }

    /// The most random dimensions that may be injected into the shots beside so many lost: Σ_i (n − k_i − lost).
    pub fn max_injected(&self, lost: usize) -> Option<usize> {
        (lost < self.distance())
            .then(|| self.depth() * (self.length - lost) - self.message_length())
    }
}

/// The largest t ≤ n − max k_i with Σ_i (n − k_i − t) ≥ t: as many equations as unknowns.
pub fn max_radius(length: usize, dimensions: &[usize]) -> usize {
    let syndromes = || dimensions.iter().map(|k| length - k);
    (syndromes().sum::<usize>() / (dimensions.len() + 1)).min(syndromes().min().unwrap_or(0))
}
