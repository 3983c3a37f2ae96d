//! When a receiver gives up.
//!
//! Clean packets can always come, so no generation is beyond help for certain. But a caller must be told to
//! start again. The rule reads only the packets, and so does not depend on when the caller asks for the data.

use crate::error::Result;
use crate::field::{count_nonzero, merge_bits};
use crate::memory::filled;
use crate::packet::decode::{Decoder, Space};
use crate::packet::format::Shape;

/// Once the window is full, the search gets so many more packets to single out the damaged ones.
const PATIENCE: usize = 16;

pub struct Patience {
    /// Packets that disagreed with the packets in the slots, and how many of them gave no extra row.
    conflicts: usize,
    repeats: usize,
    /// A payload that is zero in the columns in which none did.
    bad_columns: Vec<u8>,
}

impl Patience {
    pub fn new(shape: Shape) -> Result<Self> {
        Ok(Self { conflicts: 0, repeats: 0, bad_columns: filled(shape.width(), 0)? })
    }

    pub fn reset(&mut self) {
        if self.conflicts > 0 {
            self.bad_columns.fill(0);
        }
        (self.conflicts, self.repeats) = (0, 0);
    }

    /// Takes note of a conflict that the decoder has just had, with a packet that is no copy.
    ///
    /// A generation is hopeless if the parity cannot help, and the search has had its chance. Extra rows are errors,
    /// and never go away. The parity removes no more of them than a decoder keeps, nor more than r that only
    /// one interleaved row shows, so within its bounds neither test is met. Bit errors on the last hop may meet
    /// the tests. But bit errors leave columns clean, and make as many extra rows as there are bad columns.
    pub fn is_hopeless(&mut self, space: &Space, decoder: &mut Decoder, is_new: bool) -> bool {
        let width = self.bad_columns.len();
        let parts = space.leftover.chunks_exact(width);
        parts.for_each(|part| merge_bits(&mut self.bad_columns, part));
        self.conflicts = self.conflicts.saturating_add(1);
        self.repeats = self.repeats.wrapping_add((!is_new).into());
        if self.conflicts < space.codec.shape.surplus() + PATIENCE || space.erasures() > 0 {
            return false;
        }
        let (extra, bad_columns) = (&space.extra, count_nonzero(&self.bad_columns));
        let is_dense = 8 * bad_columns > 7 * width;
        if extra.overflowed() {
            return is_dense;
        }
        // The other test is dear, so it waits for packets that have told nothing. If the test finds no
        // memory, there will be another.
        let is_due = !is_new && self.repeats.is_multiple_of(PATIENCE);
        is_due
            && (is_dense || extra.count() < bad_columns)
            && decoder.is_overwhelmed(space).unwrap_or(false)
    }
}
