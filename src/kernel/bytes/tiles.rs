//! Covers rows of any length with *tiles*: a few rows by a few vectors, which stay in registers.
//!
//! # Safety
//! The processor has `V`'s instructions, and without AVX-512 the columns are at least one vector wide.

// Loops over indices are what the compiler keeps in registers.
#![allow(clippy::needless_range_loop)]

use std::ops::Range;

use super::vector::Vector;

/// A few rows that are worked out together.
pub trait Band {
    const ROWS: usize;

    /// Works out these columns.
    unsafe fn fill_tile<V: Vector, const C: usize>(&self, columns: Columns<C>);

    /// Works out all of these, and returns `ROWS`. The narrow tiles go first, so that a last vector that does not
    /// fit can move back over one of its own tile.
    #[inline(always)]
    unsafe fn fill<V: Vector>(&self, Range { start: mut at, end }: Range<usize>) -> usize {
        let has_room_for_four = Self::ROWS <= if V::AVX512 { 4 } else { 1 };
        while at < end {
            match (end - at).div_ceil(V::WIDTH) % 4 {
                1 | 3 => self.fill_tile::<V, 1>(Columns::take::<V>(&mut at, end)),
                0 if has_room_for_four => self.fill_tile::<V, 4>(Columns::take::<V>(&mut at, end)),
                _ => self.fill_tile::<V, 2>(Columns::take::<V>(&mut at, end)),
            }
        }
        Self::ROWS
    }
}

/// Where `C` vectors lie in a row. Only a lone one can be short.
#[derive(Clone, Copy)]
pub struct Columns<const C: usize> {
    starts: [usize; C],
    len: usize,
}

impl<const C: usize> Columns<C> {
    /// Those from `at` on, which moves past them.
    #[inline(always)]
    pub fn take<V: Vector>(at: &mut usize, end: usize) -> Self {
        let (mut starts, mut len) = ([*at; C], V::WIDTH);
        for c in 1..C {
            starts[c] = *at + c * V::WIDTH;
        }
        match C {
            1 => len = V::WIDTH.min(end - *at),
            _ => starts[C - 1] = starts[C - 1].min(end - V::WIDTH),
        }
        *at += C * V::WIDTH;
        Self { starts, len }
    }

    #[inline(always)]
    pub unsafe fn load<V: Vector>(self, row: *const u8) -> [V; C] {
        let mut vectors = [V::zero(); C];
        for c in 0..C {
            let from = row.add(self.starts[c]);
            vectors[c] = if C == 1 { V::load_first(from, self.len) } else { V::load(from) };
        }
        vectors
    }

    #[inline(always)]
    pub unsafe fn store<V: Vector>(self, vectors: [V; C], row: *mut u8) {
        for c in 0..C {
            let to = row.add(self.starts[c]);
            if C == 1 { vectors[c].store_first(to, self.len) } else { vectors[c].store(to) }
        }
    }
}
