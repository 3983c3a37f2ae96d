//! The data that the code and the checksum make of a space of packets.
//!
//! A decoder goes on from its last attempt, so each call must pass the same space, which may have grown, until
//! `forget`.

use super::intake::Intake;
use super::repair::{Effort, Repair, Repaired, repairer};
use super::space::Space;
use crate::error::Result;
use crate::field::Form;
use crate::memory::filled;
use crate::packet::format::{Codec, FrameKind};

pub struct Decoder {
    repairer: Box<dyn Repair>,
    opener: Opener,
    /// The space's dimension at the last attempt, and its rank when `has_new_rank` was last asked.
    dimension_tried: usize,
    rank_seen: usize,
    /// Whether the checksum has refused something that the packets gave.
    pub has_failed: bool,
    /// The first answer is final.
    answer: Option<Answer>,
}

#[derive(Clone, Copy)]
struct Answer {
    repaired: Repaired,
    /// Whether the data is in the slots, as it arrived, and not with the repairer.
    in_the_clear: bool,
}

impl Decoder {
    pub fn new(codec: &Codec, kind: FrameKind, effort: Effort) -> Result<Self> {
        let as_sent =
            filled(if codec.shape.is_rearranged() { codec.shape.frame_size() } else { 0 }, 0)?;
        Ok(Self {
            repairer: repairer(codec, effort)?,
            opener: Opener { kind, intake: Intake::new(codec.shape)?, as_sent, data_len: 0 },
            dimension_tried: 0,
            rank_seen: 0,
            has_failed: false,
            answer: None,
        })
    }

    pub fn forget(&mut self) {
        self.repairer.reset();
        (self.dimension_tried, self.rank_seen, self.has_failed, self.answer) = (0, 0, false, None);
    }

    /// Whether the rank has grown since this was last asked.
    pub fn has_new_rank(&mut self, space: &Space) -> bool {
        std::mem::replace(&mut self.rank_seen, space.rank()) < space.rank()
    }

    /// Says whether the decoder has the data.
    #[inline]
    pub fn decode(&mut self, space: &Space) -> Result<bool> {
        if self.answer.is_none() && space.has_enough() && space.dimension() > self.dimension_tried {
            self.answer = self.attempt(space)?;
            (self.dimension_tried, self.has_failed) = (space.dimension(), self.answer.is_none());
        }
        Ok(self.answer.is_some())
    }

    fn attempt(&mut self, space: &Space) -> Result<Option<Answer>> {
        let Self { repairer, opener, .. } = self;
        if space.spare() == 0
            && space.missing_data().next().is_none()
            && opener.confirm(space, &space.payloads)
        {
            return Ok(Some(Answer { repaired: Repaired { errors: Some(0) }, in_the_clear: true }));
        }
        // Running out of memory may leave the repairer's work half done.
        let repaired = repairer.attempt(space, &mut |word| opener.confirm(space, word));
        let repaired = repaired.inspect_err(|_| repairer.reset())?;
        Ok(repaired.map(|repaired| Answer { repaired, in_the_clear: false }))
    }

    /// After a successful `decode`.
    #[inline]
    pub fn data<'a>(&'a self, space: &'a Space) -> &'a [u8] {
        let frame = match self.answer {
            _ if space.codec.shape.is_rearranged() => &self.opener.as_sent,
            Some(Answer { in_the_clear: true, .. }) => &space.payloads,
            _ => self.repairer.data(),
        };
        &frame[..self.opener.data_len]
    }

    /// The errors that the answer took, if the way that found it tells, and the space has not grown since.
    pub fn errors(&self, space: &Space) -> Option<usize> {
        self.answer?.repaired.errors.filter(|_| space.dimension() == self.dimension_tried)
    }

    /// After a successful `decode`: all n source payloads.
    pub fn codeword(&mut self, space: &Space) -> &[u8] {
        let (codec, answer) = (&*space.codec, self.answer.as_mut().expect("an answer"));
        let data = &space.payloads[..codec.shape.frame_size()];
        let data = std::mem::take(&mut answer.in_the_clear).then_some(data);
        self.repairer.codeword(codec, data)
    }

    /// Whether a space of rank n has more extra rows than the parity can remove, whatever else arrives.
    pub fn is_overwhelmed(&mut self, space: &Space) -> Result<bool> {
        self.repairer.is_overwhelmed(space)
    }
}

/// Asks the checksum.
struct Opener {
    kind: FrameKind,
    intake: Intake,
    /// The frame as it was sent, if a word has it in another order.
    as_sent: Vec<u8>,
    /// Of the last frame that passed.
    data_len: usize,
}

impl Opener {
    fn confirm(&mut self, space: &Space, word: &[u8]) -> bool {
        let (codec, shape) = (&*space.codec, &space.codec.shape);
        let mut frame = &word[..shape.frame_size()];
        if shape.is_rearranged() {
            let bodies = self.as_sent.chunks_exact_mut(shape.packet_width());
            for (body, parts) in bodies.zip(frame.chunks_exact(shape.packet_width())) {
                self.intake.write_body(codec, Form::AsSent, body, parts);
            }
            frame = &self.as_sent;
        }
        let data = self.kind.open(space.generation, frame, codec.shape.sizes.data_packets);
        data.inspect(|data| self.data_len = data.len()).is_some()
    }
}
