//! The interleaved rows in which errors are looked for.
//!
//! All rows have their errors at the same locations, so a few usually show them, however long the
//! payload is. Only rows that show damage are taken.

use super::job::Job;
use crate::error::Result;
use crate::field::merge_bits;
use crate::memory::{filled, with_room};
use crate::packet::format::Shape;

/// Planes looked at together, so that they make whole vectors at any depth.
const RUN: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Row {
    Clean,
    Damaged,
    Taken,
}

/// There are fewer than 2¹⁶ rows.
pub struct Sample {
    rows: Vec<Row>,
    damaged: Vec<u16>,
    taken: Vec<u16>,
    /// Some planes. After `survey`, the first has a byte for each row that is not zero if the row was hit.
    hit: Vec<u8>,
}

impl Sample {
    pub fn new(depth: usize) -> Result<Self> {
        let (rows, hit) = (filled(depth, Row::Clean)?, filled(RUN * depth, 0)?);
        Ok(Self { rows, damaged: with_room(depth)?, taken: with_room(depth)?, hit })
    }

    /// The most rows that a sample comes to with everyday damage.
    pub fn room(shape: Shape) -> usize {
        shape.depth.min(3 * (shape.parity_positions + shape.everyday_corrupt()).max(3))
    }

    pub fn clear(&mut self) {
        let marked = self.damaged.drain(..).chain(self.taken.drain(..));
        marked.for_each(|row| self.rows[usize::from(row)] = Row::Clean);
    }

    pub fn len(&self) -> usize {
        self.taken.len()
    }

    pub fn rows(&self) -> &[u16] {
        &self.taken
    }

    pub fn first_damaged(&self) -> Option<usize> {
        self.damaged.first().map(|&row| row.into())
    }

    /// A payload's elements in the rows taken.
    pub fn of<const N: usize>(&self, job: Job<N>, payload: &[u8]) -> impl Iterator<Item = [u8; N]> {
        self.taken.iter().map(move |&row| job.codec().planes().element(payload, row.into()))
    }

    pub fn of_extra_row<const N: usize>(
        &self,
        job: Job<N>,
        index: usize,
    ) -> impl Iterator<Item = [u8; N]> {
        self.of(job, job.space.extra.rows().row(index))
    }

    /// Remembers the rows in which a payload, which would be zeros without damage, is not.
    pub fn note(&mut self, payload: &[u8]) {
        if self.damaged.len() == self.rows.len() {
            return;
        }
        self.survey(payload);
        for row in 0..self.rows.len() {
            if self.hit[row] != 0 && self.rows[row] == Row::Clean {
                self.rows[row] = Row::Damaged;
                self.damaged.push(row as u16);
            }
        }
    }

    /// Takes rows that were noted, until the sample has so many.
    pub fn grow_to(&mut self, wanted: usize) {
        for index in 0..self.damaged.len() {
            if self.len() >= wanted {
                break;
            }
            self.take(self.damaged[index].into());
        }
    }

    /// Takes rows in which a correction left these syndromes, and says whether there were new ones.
    /// The sample doubles, unless it is large enough to show all errors that `surplus` packets can.
    pub fn take_failed(&mut self, syndromes: &[u8], surplus: usize) -> bool {
        let before = self.len();
        let wanted = (2 * before.min(surplus)).max(before + 1);
        self.survey(syndromes);
        for row in 0..self.rows.len() {
            if self.hit[row] != 0 && self.len() < wanted {
                self.take(row);
            }
        }
        self.len() > before
    }

    /// Takes the rows that hold these bytes of a payload.
    pub fn take_bytes(&mut self, places: &[usize]) {
        places.iter().for_each(|place| self.take(place % self.rows.len()));
    }

    fn take(&mut self, row: usize) {
        if std::mem::replace(&mut self.rows[row], Row::Taken) != Row::Taken {
            self.taken.push(row as u16);
        }
    }

    fn survey(&mut self, payloads: &[u8]) {
        self.hit.fill(0);
        payloads.chunks(self.hit.len()).for_each(|planes| merge_bits(&mut self.hit, planes));
        let (first, others) = self.hit.split_at_mut(self.rows.len());
        others.chunks(first.len()).for_each(|plane| merge_bits(first, plane));
    }
}
