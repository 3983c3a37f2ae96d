//! One set of packets, and the data that the code and the checksum make of them.

use super::format::{Codec, Coefficients, FrameKind};
use super::intake::{Form, Intake};
pub use super::repair::Effort;
use super::repair::{Repair, Repaired, repairer};
use super::space::{Arrival, Space};
use crate::error::Result;
use crate::memory::{Shared, copy_bytes, filled};

pub struct Decoder {
    space: Space,
    repairer: Box<dyn Repair>,
    intake: Intake,
    opener: Opener,
    /// Whether a packet has told anything new since the last attempt.
    grown: bool,
    /// Whether the checksum has refused something that the packets gave.
    has_failed: bool,
    /// The rank when `has_new_rank` was last asked.
    rank_seen: usize,
    /// The first answer is final.
    answer: Option<Answer>,
}

#[derive(Clone, Copy)]
struct Answer {
    repaired: Repaired,
    /// Whether the data is in the slots, as it arrived, and not with the repairer.
    in_the_clear: bool,
}

/// Looks at a decoder that may have something new, and says whether the search is over.
pub type Judge<'a> = &'a mut dyn FnMut(&mut Decoder) -> Result<bool>;

/// Which of a collector's decoders has ended a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finder {
    Main,
    Trial,
    AsTheyCame,
}

impl Decoder {
    pub fn new(codec: Shared<Codec>, kind: FrameKind, effort: Effort) -> Result<Self> {
        let as_sent =
            filled(if codec.shape.is_rearranged() { codec.shape.frame_size() } else { 0 }, 0)?;
        Ok(Self {
            repairer: repairer(&codec, effort)?,
            intake: Intake::new(codec.shape)?,
            opener: Opener { kind, as_sent, data_len: 0 },
            grown: false,
            has_failed: false,
            rank_seen: 0,
            answer: None,
            space: Space::new(codec)?,
        })
    }

    pub fn codec(&self) -> &Codec {
        self.space.codec()
    }

    pub fn space(&self) -> &Space {
        &self.space
    }

    /// In the user's packets.
    pub fn rank(&self) -> usize {
        self.space.rank() >> (self.codec().shape.parts - 1)
    }

    /// Whether the rank has reached k.
    #[inline]
    pub fn has_enough(&self) -> bool {
        self.space.rank() >= self.codec().shape.data_positions
    }

    /// Fewer packets than this give nothing.
    pub fn fewest_packets(&self) -> usize {
        match self.opener.kind {
            FrameKind::Whole => self.codec().shape.sizes.data_packets,
            FrameKind::Datagrams => 1,
        }
    }

    /// Whether the rank has grown since this was last asked.
    pub fn has_new_rank(&mut self) -> bool {
        std::mem::replace(&mut self.rank_seen, self.space.rank()) < self.space.rank()
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub fn mark_failed(&mut self) {
        self.has_failed = true;
    }

    pub fn start(&mut self, generation: u64) {
        self.space.start(generation);
        self.repairer.reset();
        (self.grown, self.has_failed, self.rank_seen, self.answer) = (false, false, 0, None);
    }

    /// Starts the same generation again.
    pub fn clear(&mut self) {
        self.start(self.space.generation());
    }

    /// The payload has no guard, and at least the bytes that the code covers.
    #[inline(never)]
    pub fn add(&mut self, coefficients: &Coefficients, payload: &[u8]) -> Result<Arrival> {
        let packet = self.intake.parts(self.space.codec(), coefficients, payload);
        let arrival = self.space.add(packet)?;
        self.grown |= is_news(arrival);
        Ok(arrival)
    }

    pub fn add_string(&mut self, string: &[u8]) -> Result<Arrival> {
        let packet = self.intake.parts_of_string(self.space.codec(), string);
        let arrival = self.space.add(packet)?;
        self.grown |= is_news(arrival);
        Ok(arrival)
    }

    /// Adds strings until it has enough. The others are left in the iterator.
    pub fn add_enough(&mut self, strings: &mut dyn Iterator<Item = &[u8]>) -> Result {
        while !self.has_enough() {
            let Some(string) = strings.next() else { break };
            self.add_string(string)?;
        }
        Ok(())
    }

    /// Says whether it has the data.
    #[inline]
    pub fn decode(&mut self) -> Result<bool> {
        if self.grown && self.answer.is_none() && self.has_enough() {
            self.answer = self.attempt()?;
            (self.grown, self.has_failed) = (false, self.answer.is_none());
        }
        Ok(self.answer.is_some())
    }

    fn attempt(&mut self) -> Result<Option<Answer>> {
        let Self { space, repairer, opener, intake, .. } = self;
        if space.spare() == 0
            && space.missing_data().next().is_none()
            && opener.confirm(space, intake, space.payloads())
        {
            return Ok(Some(Answer { repaired: Repaired { errors: Some(0) }, in_the_clear: true }));
        }
        // Running out of memory may leave the repairer's work half done.
        let repaired = repairer.attempt(space, &mut |word| opener.confirm(space, intake, word));
        let repaired = repaired.inspect_err(|_| repairer.reset())?;
        Ok(repaired.map(|repaired| Answer { repaired, in_the_clear: false }))
    }

    /// Once it has decoded.
    #[inline]
    pub fn data(&self) -> &[u8] {
        let frame = match self.answer {
            _ if self.codec().shape.is_rearranged() => &self.opener.as_sent,
            Some(Answer { in_the_clear: true, .. }) => self.space.payloads(),
            _ => self.repairer.data(),
        };
        &frame[..self.opener.data_len]
    }

    /// The errors that it took, if they are known and no packet has told anything new since.
    pub fn errors(&self) -> Option<usize> {
        self.answer?.repaired.errors.filter(|_| !self.grown)
    }

    /// Once it has decoded: the space, and all n source payloads.
    pub fn codeword(&mut self) -> (&Space, &[u8]) {
        let (codec, answer) = (self.space.codec(), self.answer.as_mut().expect("an answer"));
        let data = &self.space.payloads()[..codec.shape.frame_size()];
        let data = std::mem::take(&mut answer.in_the_clear).then_some(data);
        (&self.space, self.repairer.codeword(codec, data))
    }

    /// Whether it has more extra rows than the parity can remove, whatever else arrives. The rank is n.
    pub fn is_overwhelmed(&mut self) -> Result<bool> {
        self.repairer.is_overwhelmed(&self.space)
    }

    /// Writes a source's body as elimination alone gives it, errors and all, if it does, and says so.
    pub fn write_isolated(&mut self, index: usize, body: &mut [u8]) -> bool {
        let (space, first) = (&self.space, index * self.codec().shape.parts);
        let write = |part, out: &mut [u8]| space.write_isolated(first + part, out);
        self.intake.gather_body(space.codec(), Form::AsSent, body, &write)
    }

    /// Writes the packet that raised the rank to `index` + 1, as a string without a guard.
    pub fn write_string(&mut self, index: usize, string: &mut [u8]) {
        let (space, codec) = (&self.space, self.space.codec());
        let slots = &space.arrivals()[index * codec.shape.parts..][..codec.shape.parts];
        let (head, body) = string.split_at_mut(codec.coefficients_size());
        space.write_coefficients(slots, head);
        self.intake.gather_body(codec, Form::OfString, body, &|part, out| {
            copy_bytes(out, space.payload(slots[part]));
            true
        });
    }
}

fn is_news(arrival: Arrival) -> bool {
    matches!(arrival, Arrival::Independent | Arrival::Conflicting { is_new: true })
}

/// Asks the checksum.
struct Opener {
    kind: FrameKind,
    /// The frame as it was sent, if a word has it in another order.
    as_sent: Vec<u8>,
    /// Of the last frame that passed.
    data_len: usize,
}

impl Opener {
    fn confirm(&mut self, space: &Space, intake: &mut Intake, word: &[u8]) -> bool {
        let (codec, shape) = (space.codec(), &space.codec().shape);
        let mut frame = &word[..shape.frame_size()];
        if shape.is_rearranged() {
            let bodies = self.as_sent.chunks_exact_mut(shape.packet_width());
            for (body, parts) in bodies.zip(frame.chunks_exact(shape.packet_width())) {
                intake.write_body(codec, Form::AsSent, body, parts);
            }
            frame = &self.as_sent;
        }
        let data = self.kind.open(space.generation(), frame, codec.shape.sizes.data_packets);
        data.inspect(|data| self.data_len = data.len()).is_some()
    }
}
