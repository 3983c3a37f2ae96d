//! The space that the received packets span, in reduced form.
//!
//! Elimination leaves up to n rows with a pivot among the coefficients, which make a *word* of the
//! code, and [`ExtraRows`]. Each missing pivot is an *erasure*: an error whose location is known.
//!
//! At first only the coefficients are eliminated, and the payloads wait untouched. The first decode
//! *settles* them in one matrix product, which is the fastest way. Packets that come after that are
//! eliminated whole, so no work is done twice.

mod extra_rows;

use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::filled;
use crate::packet::format::{Codec, Shape};
pub use extra_rows::ExtraRows;

pub struct Space {
    shape: Shape,
    /// Until settled: coefficients, then which combination of the waiting payloads goes with them.
    recipes: Echelon,
    /// Once settled: coefficients, then the payload.
    reduced: Echelon,
    settled: bool,
    pub extra: ExtraRows,
    scratch: Vec<u8>,
}

impl Space {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, width) = (shape.packets(), shape.width());
        Ok(Self {
            shape,
            recipes: Echelon::new(n, n, n)?,
            reduced: Echelon::new(n, n, width)?,
            settled: false,
            extra: ExtraRows::new(shape)?,
            scratch: filled(width, 0)?,
        })
    }

    pub fn clear(&mut self) {
        self.recipes.clear();
        self.extra.clear();
        self.settled = false;
    }

    /// The number of pivots.
    pub fn rank(&self) -> usize {
        if self.settled { self.reduced.rank() } else { self.recipes.rank() }
    }

    pub fn erasures(&self) -> usize {
        self.shape.packets() - self.rank()
    }

    /// Adds a packet, and says whether the space grew. `waiting` has room for n payloads, and must
    /// be left alone until they are settled.
    pub fn add(
        &mut self,
        codec: &Codec,
        coefficients: &[u8],
        payload: &[u8],
        waiting: &mut [u8],
    ) -> Result<bool> {
        let (bytes, width, rank) = (&*codec.bytes, self.shape.width(), self.rank());
        let payload = &payload[..width];
        if self.settled {
            let (head, tail) = self.reduced.candidate();
            head.copy_from_slice(coefficients);
            tail.copy_from_slice(payload);
            let Some(leftover) = self.reduced.reduce(bytes) else {
                self.reduced.keep(bytes);
                return Ok(true);
            };
            self.scratch.copy_from_slice(leftover);
        } else {
            let (head, recipe) = self.recipes.candidate();
            head.copy_from_slice(coefficients);
            // This packet's own place, should it be kept. With all n taken, it cannot be.
            if let Some(own) = recipe.get_mut(rank) {
                *own = 1;
            }
            let Some(recipe) = self.recipes.reduce(bytes) else {
                self.recipes.keep(bytes);
                waiting[rank * width..][..width].copy_from_slice(payload);
                return Ok(true);
            };
            self.scratch.copy_from_slice(payload);
            let (recipe, waiting) =
                (Rows::single(&recipe[..rank]), Rows::packed(waiting, rank, width));
            bytes.mul_add(RowsMut::single(&mut self.scratch), recipe, waiting);
        }
        self.extra.add(bytes, &mut self.scratch)
    }

    pub fn settle(&mut self, codec: &Codec, waiting: &[u8]) {
        if !self.settled {
            let waiting = Rows::packed(waiting, self.rank(), self.shape.width());
            self.reduced.combine(&codec.bytes, &self.recipes, waiting);
            self.settled = true;
        }
    }

    /// Once settled: writes each pivot's payload at its position, and zeros at the others.
    pub fn write_word(&self, word: &mut [u8]) {
        let mut word = RowsMut::packed(word, self.shape.packets(), self.shape.width());
        self.missing().for_each(|position| word.row(position).fill(0));
        for (&position, payload) in self.reduced.pivots().iter().zip(self.reduced.tails().iter()) {
            word.row(position).copy_from_slice(payload);
        }
    }

    /// Once settled: where each missing source payload is wrong in the word. That is at its own
    /// position, and in each row that could not be cleared of it.
    pub fn erasure_locators<const N: usize>(&self) -> impl Iterator<Item = [u8; N]> {
        self.missing().map(|missing| {
            let mut locator = [0; N];
            locator[missing] = 1;
            for (&position, head) in self.reduced.pivots().iter().zip(self.reduced.heads().iter()) {
                locator[position] = head[missing];
            }
            locator
        })
    }

    fn missing(&self) -> impl Iterator<Item = usize> {
        let mut present = [false; 256];
        self.reduced.pivots().iter().for_each(|&position| present[position] = true);
        (0..self.shape.packets()).filter(move |&position| !present[position])
    }
}
