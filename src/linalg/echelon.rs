//! Gauss–Jordan elimination over GF(256), one row at a time.
//!
//! A row is a *head*, in which pivots are sought, and a *tail* that is carried along: a payload,
//! or a record of how the row was made. The rows kept are always fully reduced, so reducing a new
//! one is a single vector-matrix product and keeping it a single rank-one update.

use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{filled, with_room};

/// Rows are padded with zeros to a multiple of this, so that the kernel sees whole vectors.
const ALIGNMENT: usize = 32;

pub struct Echelon {
    head: usize,
    tail: usize,
    rows: Vec<u8>,
    pivots: Vec<usize>,
    /// The row on its way in.
    candidate: Vec<u8>,
    factors: Vec<u8>,
}

impl Echelon {
    /// Room for `capacity` rows. Nothing is allocated later.
    pub fn new(capacity: usize, head: usize, tail: usize) -> Result<Self> {
        let stride = (head + tail).next_multiple_of(ALIGNMENT);
        let (rows, pivots, factors) =
            (with_room(capacity * stride)?, with_room(capacity)?, with_room(capacity)?);
        Ok(Self { head, tail, rows, pivots, candidate: filled(stride, 0)?, factors })
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.pivots.clear();
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The pivot column of each row, in the order in which the rows were kept.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    pub fn heads(&self) -> Rows<'_> {
        Rows::strided(&self.rows, self.rank(), self.head, self.stride())
    }

    pub fn tails(&self) -> Rows<'_> {
        let tails = self.rows.get(self.head..).unwrap_or_default();
        Rows::strided(tails, self.rank(), self.tail, self.stride())
    }

    /// Starts a new row, and gives its head and tail, both zero, to be filled in.
    pub fn candidate(&mut self) -> (&mut [u8], &mut [u8]) {
        self.candidate.fill(0);
        self.candidate[..self.head + self.tail].split_at_mut(self.head)
    }

    /// Reduces the candidate by the rows kept. If that clears its head, gives what is left of its
    /// tail; otherwise it is independent, and may be kept.
    pub fn reduce(&mut self, bytes: &Gf256) -> Option<&[u8]> {
        self.factors.clear();
        self.factors.extend(self.pivots.iter().map(|&pivot| self.candidate[pivot]));
        let rows = Rows::packed(&self.rows, self.rank(), self.stride());
        bytes.mul_add(RowsMut::single(&mut self.candidate), Rows::single(&self.factors), rows);
        let (head, tail) = self.candidate[..self.head + self.tail].split_at(self.head);
        head.iter().all(|&byte| byte == 0).then_some(tail)
    }

    /// Keeps the candidate, which `reduce` found independent.
    pub fn keep(&mut self, bytes: &Gf256) {
        let (rank, stride) = (self.rank(), self.stride());
        let pivot = self.candidate.iter().position(|&byte| byte != 0).expect("an independent row");
        self.factors.clear();
        self.factors.extend(self.rows.chunks_exact(stride).map(|row| row[pivot]));

        self.rows.resize((rank + 1) * stride, 0);
        let (old, new) = self.rows.split_at_mut(rank * stride);
        bytes.add_scaled(new, bytes.invert(self.candidate[pivot]), &self.candidate);
        let old = RowsMut::packed(old, rank, stride);
        bytes.mul_add(old, Rows::column(&self.factors), Rows::single(new));
        self.pivots.push(pivot);
    }

    /// Becomes `recipes`, with each of its tails replaced by that combination of `ingredients`.
    pub fn combine(&mut self, bytes: &Gf256, recipes: &Self, ingredients: Rows) {
        let (rank, stride) = (recipes.rank(), self.stride());
        self.clear();
        if rank == 0 {
            return;
        }
        self.pivots.extend_from_slice(&recipes.pivots);
        self.rows.resize(rank * stride, 0);
        for (row, head) in self.rows.chunks_exact_mut(stride).zip(recipes.heads().iter()) {
            row[..self.head].copy_from_slice(head);
        }
        let tails = RowsMut::strided(&mut self.rows[self.head..], rank, self.tail, stride);
        let factors = &recipes.rows[recipes.head..];
        let factors = Rows::strided(factors, rank, ingredients.count(), recipes.stride());
        bytes.mul_add(tails, factors, ingredients);
    }

    fn stride(&self) -> usize {
        self.candidate.len()
    }
}
