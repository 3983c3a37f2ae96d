//! Which datagrams of which senders have come out, so that none comes twice, and how many never did.
//!
//! Only a datagram that has passed its checksum, which covers the generation's number, gets in here. So a damaged
//! or made-up number never moves a sender's history.

mod sizes;

use std::ops::Range;

use sizes::{PARTS, Size, UsualSize};

use crate::error::Result;
use crate::memory::with_room;
use crate::packet::format::Sizes;
use crate::packet::send::sender_of;

const SENDERS: usize = 256;
/// So many of a sender's generations are remembered, back from its newest.
pub const REMEMBERED: u32 = 1024;

pub struct History {
    shape: Sizes,
    /// In the order of their latest datagrams.
    senders: Vec<Sender>,
    /// Each sender has a ring of `REMEMBERED` *records*. A record is a generation's size, and a mark for each of its
    /// k places.
    records: Vec<Size>,
    marks: Vec<u8>,
    /// The sizes of all generations so far, forgotten ones too, and their datagrams that came out. Both are in `PARTS`.
    sent: u128,
    came_out: u128,
}

struct Sender {
    name: u32,
    /// The lower half of its newest generation's number.
    newest: u32,
    /// How many generations, back from the newest, have a record, and where the ring of those records starts.
    span: u32,
    ring: usize,
    usual: UsualSize,
}

/// What the history has to say of a generation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// No datagram of it has come out.
    Unknown,
    Begun,
    Complete,
    /// The generation is too far behind its sender's newest to tell.
    TooOld,
}

impl History {
    pub fn new(shape: Sizes) -> Result<Self> {
        let records = SENDERS * REMEMBERED as usize;
        Ok(Self {
            shape,
            senders: with_room(SENDERS)?,
            records: with_room(records)?,
            marks: with_room(records * shape.data_packets.div_ceil(8))?,
            sent: 0,
            came_out: 0,
        })
    }

    pub fn knows_sender_of(&self, number: u64) -> bool {
        self.position(number).is_some()
    }

    pub fn standing(&self, number: u64) -> Standing {
        let Some(record) = self.record(number) else {
            let age = self.position(number).and_then(|at| self.senders[at].age(number as u32));
            return if age >= Some(REMEMBERED) { Standing::TooOld } else { Standing::Unknown };
        };
        match self.marks[self.marks_of(record)].iter().map(|marks| marks.count_ones()).sum() {
            0 => Standing::Unknown,
            count if self.records[record].is_exactly(count) => Standing::Complete,
            _ => Standing::Begun,
        }
    }

    /// Whether this datagram has come out.
    pub fn has(&self, number: u64, index: usize) -> bool {
        self.record(number).is_some_and(|record| self.is_marked(record, index))
    }

    /// Notes a datagram that has not come out before, of a generation that is not too old. Gives the name of a
    /// sender that was forgotten to make room.
    pub fn mark(&mut self, number: u64, index: usize) -> Option<u32> {
        let forgotten = self.move_sender_to_the_end(number);
        let (at, generation) = (self.senders.len() - 1, number as u32);
        let record = self.record(number).unwrap_or_else(|| self.extend_to(at, generation, index));
        let marks = self.marks_of(record);
        self.marks[marks][index / 8] |= 1 << (index % 8);
        self.came_out += u128::from(PARTS);
        self.revise_sizes(number, index);
        forgotten
    }

    fn position(&self, number: u64) -> Option<usize> {
        self.senders.iter().rposition(|sender| sender.name == sender_of(number))
    }

    fn record(&self, number: u64) -> Option<usize> {
        self.senders[self.position(number)?].record(number as u32)
    }

    fn marks_of(&self, record: usize) -> Range<usize> {
        let len = self.shape.data_packets.div_ceil(8);
        record * len..(record + 1) * len
    }

    fn is_marked(&self, record: usize, index: usize) -> bool {
        self.marks[self.marks_of(record)][index / 8] >> (index % 8) & 1 == 1
    }

    /// One more than the highest index that has come out.
    fn shown(&self, record: usize) -> usize {
        let marks = &self.marks[self.marks_of(record)];
        let last = marks.iter().rposition(|&marks| marks != 0);
        last.map_or(0, |last| 8 * last + marks[last].ilog2() as usize + 1)
    }

    /// Starts the record of another generation. What the earlier one there has lost stays counted.
    fn open(&mut self, record: usize, size: u16) {
        let marks = self.marks_of(record);
        self.marks[marks].fill(0);
        self.records[record] = Size::guessed(size);
        self.sent += u128::from(size);
    }

    /// A new sender starts with a record of this generation. Gives the name of the sender whose ring it took.
    fn move_sender_to_the_end(&mut self, number: u64) -> Option<u32> {
        if let Some(at) = self.position(number) {
            self.senders[at..].rotate_left(1);
            return None;
        }
        let forgotten = (self.senders.len() == SENDERS).then(|| self.senders.remove(0));
        let ring = forgotten.as_ref().map_or(self.records.len(), |sender| sender.ring);
        if forgotten.is_none() {
            self.records.resize(ring + REMEMBERED as usize, Size::guessed(0));
            self.marks.resize(self.marks_of(self.records.len()).start, 0);
        }
        let (name, newest) = (sender_of(number), number as u32);
        let sender = Sender { name, newest, span: 1, ring, usual: UsualSize::default() };
        self.open(sender.slot(newest), 0);
        self.senders.push(sender);
        forgotten.map(|sender| sender.name)
    }

    /// Gives a sender a record for this generation, whose first datagram to come out has this index, and for each
    /// generation on the way to it.
    fn extend_to(&mut self, at: usize, generation: u32, index: usize) -> usize {
        let Sender { newest, span, .. } = self.senders[at];
        if let Some(age) = self.senders[at].age(generation) {
            self.senders[at].span = age + 1;
            self.open_missed(at, span..age + 1);
        } else {
            let ahead = generation.wrapping_sub(newest);
            self.end_newest(at, ahead > 1 || index > 0);
            let sender = &mut self.senders[at];
            (sender.newest, sender.span) = (generation, REMEMBERED.min(span + ahead));
            self.open_missed(at, 1..ahead);
            self.open(self.senders[at].slot(generation), 0);
        }
        self.senders[at].slot(generation)
    }

    /// For a sender's generations of these ages, which have had no record. Some may be too old to get one.
    fn open_missed(&mut self, at: usize, ages: Range<u32>) {
        let (size, newest) = (self.senders[at].usual.typical(), self.senders[at].newest);
        for age in ages.start..ages.end.min(REMEMBERED) {
            self.open(self.senders[at].slot(newest.wrapping_sub(age)), size);
        }
        self.sent += u128::from(size) * u128::from(ages.end.saturating_sub(REMEMBERED));
    }
}

impl Sender {
    /// `None` for a generation that is newer than the newest. The lower half of a number may wrap round.
    fn age(&self, generation: u32) -> Option<u32> {
        u32::try_from(self.newest.wrapping_sub(generation) as i32).ok()
    }

    /// Where a generation's record is, if it has one.
    fn record(&self, generation: u32) -> Option<usize> {
        (self.age(generation)? < self.span).then(|| self.slot(generation))
    }

    fn slot(&self, generation: u32) -> usize {
        self.ring + (generation % REMEMBERED) as usize
    }
}
