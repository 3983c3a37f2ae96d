//! The interleaved rows in which errors are looked for.
//!
//! All rows have their errors at the same locations, so a few usually show them, however long the
//! payload is. The sample grows only when it proves too small, and then by rows that show damage.

use crate::error::Result;
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::Shape;
use crate::packet::format::planes::is_zero;

pub struct Sample {
    rows: Vec<usize>,
    taken: Vec<bool>,
}

impl Sample {
    pub fn new(shape: Shape) -> Result<Self> {
        Ok(Self { rows: with_room(shape.everyday().1)?, taken: filled(shape.depth, false)? })
    }

    pub fn clear(&mut self) {
        self.rows.drain(..).for_each(|row| self.taken[row] = false);
    }

    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// Doubles the sample, or takes it to `at_least` rows, as far as there are new rows in which
    /// some payloads are not zero. Draws on the first of the `evidence` that has any.
    ///
    /// Says whether it grew. If not, the rows outside it are zero throughout the evidence.
    pub fn widen(&mut self, evidence: &[&[u8]], at_least: usize) -> Result<bool> {
        let (before, depth) = (self.rows.len(), self.taken.len());
        let wanted = at_least.max(2 * before).clamp(1, depth);
        self.rows.make_room(wanted)?;
        for payloads in evidence.iter().filter(|payloads| !is_zero(payloads)) {
            for plane in payloads.chunks_exact(depth) {
                if self.rows.len() == wanted {
                    break;
                }
                if !is_zero(plane) {
                    self.take_from(plane, wanted);
                }
            }
            if self.rows.len() > before {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take_from(&mut self, plane: &[u8], wanted: usize) {
        let before = self.rows.len();
        let new = (0..plane.len()).filter(|&row| plane[row] != 0 && !self.taken[row]);
        self.rows.extend(new.take(wanted - before));
        self.rows[before..].iter().for_each(|&row| self.taken[row] = true);
    }
}
