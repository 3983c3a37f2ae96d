//! Gauss–Jordan elimination on the coefficients alone, which records how to do it to the payloads.
//!
//! Each independent packet is given the *slot* of its pivot column. The reduced row with pivot j
//! then says: source payload j, plus multiples of the sources that have no pivot, is a combination
//! of the packets in the slots. Its *recipe* holds both sets of factors in n bytes, since a column
//! is either a slot or without a pivot. It is stored with one added at j, so that an uncoded packet
//! has a recipe of zeros, and costs nothing.

use crate::error::Result;
use crate::field::{Gf256, first_nonzero};
use crate::memory::{Aligned, filled, with_room};

/// Rows are padded with zeros to whole vectors, of at least this many bytes.
const ALIGNMENT: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Empty,
    /// It holds the source packet of its own index.
    Uncoded,
    Coded,
}

pub struct Recipes {
    slots: Vec<Slot>,
    /// The coded slots, and the recipe of each.
    pivots: Vec<usize>,
    rows: Aligned,
    /// Which of those rows each coded slot has.
    row_of: Vec<usize>,
    /// The last column that has no pivot, plus one.
    open_end: usize,
    candidate: Vec<u8>,
    reduced: Vec<u8>,
}

impl Recipes {
    pub fn new(bytes: &Gf256, n: usize) -> Result<Self> {
        let stride =
            n.next_multiple_of(bytes.vector_width().min(n.next_power_of_two()).max(ALIGNMENT));
        Ok(Self {
            slots: filled(n, Slot::Empty)?,
            pivots: with_room(n)?,
            rows: Aligned::zeros(n * stride)?,
            row_of: filled(n, 0)?,
            open_end: n,
            candidate: filled(stride, 0)?,
            reduced: filled(stride, 0)?,
        })
    }

    pub fn clear(&mut self) {
        self.slots.fill(Slot::Empty);
        self.pivots.clear();
        self.open_end = self.slots.len();
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// Each coded slot, with its recipe.
    pub fn coded(&self) -> impl ExactSizeIterator<Item = (usize, &[u8])> {
        self.pivots.iter().copied().zip(self.rows.chunks_exact(self.reduced.len()))
    }

    /// A slot's recipe. That of an uncoded one has no bytes.
    pub fn of(&self, slot: usize) -> Option<&[u8]> {
        match self.slots[slot] {
            Slot::Empty => None,
            Slot::Uncoded => Some(&[]),
            Slot::Coded => {
                Some(&self.rows[self.row_of[slot] * self.reduced.len()..][..self.slots.len()])
            }
        }
    }

    /// Gives the slot for a packet, or else the combination of the slots that has its coefficients.
    #[inline(always)]
    pub fn add(&mut self, bytes: &Gf256, coefficients: &[u8]) -> std::result::Result<usize, &[u8]> {
        let (n, stride, count) = (self.slots.len(), self.reduced.len(), self.pivots.len());
        let is_own = |&slot: &usize| {
            coefficients[slot] == 1
                && self.slots[slot] == Slot::Empty
                && first_nonzero(&coefficients[slot + 1..]).is_none()
        };
        if let Some(slot) = first_nonzero(coefficients).filter(is_own) {
            // The recipes' factors of that source become those of the slot, as they are.
            self.slots[slot] = Slot::Uncoded;
            return Ok(slot);
        }
        if n < stride {
            self.candidate[..n].copy_from_slice(coefficients);
        }
        let row = if n < stride { &self.candidate } else { coefficients };
        bytes.reduce(&mut self.reduced, row, &self.rows[..count * stride], &self.pivots);

        while self.open_end > 0 && self.slots[self.open_end - 1] != Slot::Empty {
            self.open_end -= 1;
        }
        // The last columns first, which leaves the data's slots to uncoded packets that come late.
        let fits = |&column: &usize| self.slots[column] == Slot::Empty && self.reduced[column] != 0;
        let Some(pivot) = (0..self.open_end).rfind(fits) else {
            return Err(&self.reduced[..n]);
        };
        bytes.keep_row(&mut self.rows[..(count + 1) * stride], pivot, &mut self.reduced);
        self.slots[pivot] = Slot::Coded;
        self.row_of[pivot] = count;
        self.pivots.push(pivot);
        Ok(pivot)
    }
}
