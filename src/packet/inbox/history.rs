//! Which generations of which senders have given a datagram, so that none is opened a second time.
//!
//! Only a datagram that has passed its checksum, which covers the generation's number, gets in here. So a damaged
//! or made-up number never moves a sender's history.

use crate::error::Result;
use crate::memory::with_room;

const SENDERS: usize = 256;
/// It knows so many of a sender's generations, back from its newest.
pub const REMEMBERED: u32 = 1024;

/// The upper half of a generation's number names its sender, and the lower half counts.
pub fn sender_of(number: u64) -> u32 {
    (number >> 32) as u32
}

pub struct History {
    /// The one that was heard last is last.
    senders: Vec<Sender>,
    /// The gaps of those that it has forgotten.
    old_gaps: u64,
}

struct Sender {
    name: u32,
    newest: u32,
    /// A ring with a bit for each generation.
    marks: [u64; REMEMBERED as usize / 64],
    /// How many generations there are from its oldest to its newest, and how many of those were marked.
    span: u64,
    marked: u64,
}

impl History {
    pub fn new() -> Result<Self> {
        Ok(Self { senders: with_room(SENDERS)?, old_gaps: 0 })
    }

    fn position(&self, number: u64) -> Option<usize> {
        self.senders.iter().rposition(|sender| sender.name == sender_of(number))
    }

    pub fn knows_sender_of(&self, number: u64) -> bool {
        self.position(number).is_some()
    }

    /// Whether that generation has given a datagram, or is too old to tell.
    pub fn is_past(&self, number: u64) -> bool {
        self.position(number).is_some_and(|at| self.senders[at].is_past(number as u32))
    }

    /// Notes a generation's first datagram.
    pub fn mark(&mut self, number: u64) {
        let mut sender = match self.position(number) {
            Some(at) => self.senders.remove(at),
            None => Sender {
                name: sender_of(number),
                newest: number as u32,
                marks: [0; _],
                span: 1,
                marked: 0,
            },
        };
        sender.mark(number as u32);
        if self.senders.len() == SENDERS {
            self.old_gaps = self.old_gaps.saturating_add(self.senders.remove(0).gaps());
        }
        self.senders.push(sender);
    }

    /// The generations that have given nothing, between others that have.
    pub fn gaps(&self) -> u64 {
        self.senders.iter().map(Sender::gaps).fold(self.old_gaps, u64::saturating_add)
    }
}

impl Sender {
    /// `None` for one that is newer than the newest. The count may wrap round.
    fn age(&self, generation: u32) -> Option<u32> {
        u32::try_from(self.newest.wrapping_sub(generation) as i32).ok()
    }

    fn is_past(&self, generation: u32) -> bool {
        let (word, bit) = place(generation);
        self.age(generation).is_some_and(|age| age >= REMEMBERED || self.marks[word] & bit != 0)
    }

    fn mark(&mut self, generation: u32) {
        if self.age(generation).is_none() {
            let ahead = generation.wrapping_sub(self.newest);
            for (word, bit) in
                (0..ahead.min(REMEMBERED)).map(|back| place(generation.wrapping_sub(back)))
            {
                self.marks[word] &= !bit;
            }
            (self.newest, self.span) = (generation, self.span.saturating_add(ahead.into()));
        }
        let (age, (word, bit)) = (self.newest.wrapping_sub(generation), place(generation));
        if age < REMEMBERED {
            self.marks[word] |= bit;
        }
        (self.span, self.marked) = (self.span.max(u64::from(age) + 1), self.marked + 1);
    }

    fn gaps(&self) -> u64 {
        self.span.saturating_sub(self.marked)
    }
}

fn place(generation: u32) -> (usize, u64) {
    ((generation % REMEMBERED / 64) as usize, 1 << (generation % 64))
}
