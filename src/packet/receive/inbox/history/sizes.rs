//! How many datagrams were sent, and so how many were lost.
//!
//! A generation's *size* is its count of datagrams. An outage also takes the packets that tell the count, and the
//! size is then guessed from the sender's other generations.

use super::History;

/// A guessed size need not be whole, so sizes are kept in this many parts of a datagram.
pub const PARTS: u16 = 16;
/// A sender's usual size is a running mean over about so many generations.
const SAMPLES: f32 = 16.0;

#[derive(Clone, Copy)]
pub struct Size {
    /// Never less than the indices of the datagrams show.
    parts: u16,
    is_certain: bool,
}

impl Size {
    pub fn guessed(parts: u16) -> Self {
        Self { parts, is_certain: false }
    }

    pub fn is_exactly(self, count: u32) -> bool {
        self.is_certain && u32::from(self.parts / PARTS) == count
    }
}

/// The mean size of a sender's recent generations, and their mean distance from that, in datagrams.
#[derive(Default)]
pub struct UsualSize {
    mean: f32,
    spread: f32,
    samples: f32,
}

impl UsualSize {
    fn sample(&mut self, size: usize) {
        self.samples = SAMPLES.min(self.samples + 1.0);
        self.mean += (size as f32 - self.mean) / self.samples;
        self.spread += ((size as f32 - self.mean).abs() - self.spread) / self.samples;
    }

    /// In `PARTS`.
    pub fn typical(&self) -> u16 {
        in_parts(self.mean)
    }

    /// A size that few generations are below, in `PARTS`.
    fn low(&self) -> u16 {
        in_parts(self.mean - 2.0 * self.spread)
    }
}

fn in_parts(size: f32) -> u16 {
    (size * f32::from(PARTS) + 0.5) as u16
}

impl History {
    pub fn lost(&self) -> u64 {
        let parts = self.sent - self.came_out + u128::from(PARTS / 2);
        u64::try_from(parts / u128::from(PARTS)).unwrap_or(u64::MAX)
    }

    /// Notes how many datagrams a generation had, unless one of them shows that it had more.
    pub fn set_count(&mut self, number: u64, count: usize) {
        let Some((at, record)) = self.position(number).zip(self.record(number)) else { return };
        if count >= self.shown(record) {
            if !self.records[record].is_certain {
                self.senders[at].usual.sample(count);
            }
            self.replace(record, Size { parts: count as u16 * PARTS, is_certain: true });
        }
    }

    /// After the latest sender's datagram with this index, which bears on its generation and on the one before.
    pub(super) fn revise_sizes(&mut self, number: u64, index: usize) {
        let (at, generation) = (self.senders.len() - 1, number as u32);
        let size = &mut self.records[self.senders[at].slot(generation)];
        // A datagram past the count shows that the count was wrong.
        size.is_certain &= index < usize::from(size.parts / PARTS);
        if index + 1 == self.shape.data_packets {
            self.set_count(number, index + 1);
        }
        for generation in [generation, generation.wrapping_sub(1)] {
            let records = [generation, generation.wrapping_add(1)];
            match records.map(|generation| self.senders[at].record(generation)) {
                [Some(own), Some(next)] => self.guess_end(at, own, !self.is_marked(next, 0)),
                [Some(newest), None] => self.guess(newest, 0),
                [None, _] => {}
            }
        }
    }

    /// The sender goes on to a later generation, with or without datagrams missing in between.
    pub(super) fn end_newest(&mut self, at: usize, has_gap_after: bool) {
        let record = self.senders[at].slot(self.senders[at].newest);
        let (shown, usual) = (self.shown(record), &mut self.senders[at].usual);
        // Without parity a short generation's count never comes, so its datagrams must do.
        let is_whole = !has_gap_after && self.shape.parity_packets == 0;
        if !self.records[record].is_certain && (is_whole || usual.samples == 0.0) {
            usual.sample(shown);
        }
        self.guess_end(at, record, has_gap_after);
    }

    /// For a generation that the sender has gone past. If the next lacks its first datagram, an outage has probably
    /// taken this one's end too. Otherwise only a count that is lost with the parity hints at a lost end.
    fn guess_end(&mut self, at: usize, record: usize, has_gap_after: bool) {
        let usual = &self.senders[at].usual;
        let parts = match has_gap_after || self.shown(record) == 0 {
            true => usual.typical(),
            false if self.shape.parity_packets > 0 => usual.low(),
            false => 0,
        };
        self.guess(record, parts);
    }

    /// What is certain, or shown by a datagram, overrules the guess.
    fn guess(&mut self, record: usize, parts: u16) {
        if !self.records[record].is_certain {
            self.replace(record, Size::guessed(parts.max(self.shown(record) as u16 * PARTS)));
        }
    }

    fn replace(&mut self, record: usize, new: Size) {
        let old = std::mem::replace(&mut self.records[record], new);
        self.sent = self.sent + u128::from(new.parts) - u128::from(old.parts);
    }
}
