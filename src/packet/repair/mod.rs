//! From the received space to the data: a file for each way, and [`Ways::attempt`], which tries
//! them, cheapest first.
//!
//! Every check of every interleaved row must hold before the checksum is asked. The checksum alone
//! would accept another generation whose data differs in fewer packets than the code can correct.

mod at_once;
mod budget;
mod correct;
mod few_missing;
mod follow;
mod job;
mod key_equation;
mod locations;
mod sample;
mod sparse;

use budget::Budget;
use few_missing::FewMissing;
use follow::{Follower, Progress};
use job::{Job, Tools};
use sample::Sample;
use sparse::{Pass, Sparse};

use super::audit::Damage;
use super::format::{Codec, FrameKind};
use super::space::{Slot, Space};
use crate::error::Result;
use crate::field::{Kummer, is_zero, with_element_size};
use crate::kernel::Rows;
use crate::memory::{boxed, filled};
use crate::skew::Ring;

/// Data that has passed every check and the checksum.
#[derive(Clone, Copy)]
pub struct Answer {
    pub data_len: usize,
    /// `None` if the way that found the data does not tell.
    pub damage: Option<Damage>,
    place: Place,
}

/// Where the data is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// In the slots, as it arrived.
    Slots,
    /// At the start of the repairer's word.
    Word,
    /// The same, and the parity follows it.
    Codeword,
}

pub enum Outcome {
    Decoded(Answer),
    NotYet,
    /// The damage is beyond the code, even should every clean packet arrive.
    Never,
}

/// A [`Repairer`] for whichever size of element the codec needs.
pub trait Repair: Send {
    /// Forgets all that it has worked out.
    fn reset(&mut self);

    /// The space has a rank of at least k, and has only grown since the last reset.
    fn repair(&mut self, space: &Space) -> Result<Outcome>;

    fn data<'a>(&'a self, space: &'a Space, answer: &Answer) -> &'a [u8];

    /// All n source payloads, and scratch for as many.
    fn codeword(&mut self, space: &Space, answer: &mut Answer) -> (&[u8], &mut [u8]);
}

pub fn repairer(codec: &Codec, kind: FrameKind) -> Result<Box<dyn Repair>> {
    with_element_size!(codec.field, N => Repairer::<N>::boxed(codec, kind))
}

struct Repairer<const N: usize> {
    field: Kummer<N>,
    ways: Ways<N>,
}

struct Ways<const N: usize> {
    stage: Stage,
    word: Vec<u8>,
    tools: Tools<N>,
    few_missing: FewMissing<N>,
    follower: Option<Follower<N>>,
    sparse: Sparse<N>,
    opener: Opener,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Untried,
    Trying,
    /// There are too many errors to locate in all rows together, whatever else arrives.
    SparseOnly,
}

impl<const N: usize> Repairer<N> {
    /// Not inlined, or the stack would have room for the largest size.
    #[inline(never)]
    fn boxed(codec: &Codec, kind: FrameKind) -> Result<Box<dyn Repair>> {
        let shape = codec.shape;
        let budget = Budget::new::<N>(codec);
        let ways = Ways {
            stage: Stage::Untried,
            word: filled(shape.positions() * shape.width(), 0)?,
            tools: Tools::new(codec, &budget)?,
            few_missing: FewMissing::new(shape)?,
            follower: budget.follows.then(|| Follower::new(shape)).transpose()?,
            sparse: Sparse::new(shape, budget.follows)?,
            opener: Opener {
                kind,
                merged: filled(if shape.parts == 2 { shape.frame_size() } else { 0 }, 0)?,
            },
        };
        Ok(boxed(Self { field: Kummer::new(codec.field.clone()), ways })?)
    }
}

impl<const N: usize> Repair for Repairer<N> {
    fn reset(&mut self) {
        self.ways.stage = Stage::Untried;
        self.ways.tools.key_equation.reset();
    }

    fn repair(&mut self, space: &Space) -> Result<Outcome> {
        let job = Job { space, ring: Ring::new(&self.field, 1) };
        Ok(match self.ways.attempt(job)? {
            Some(answer) => Outcome::Decoded(answer),
            None if self.ways.stage == Stage::SparseOnly
                && self.ways.sparse.is_beyond_help(job) =>
            {
                Outcome::Never
            }
            None => Outcome::NotYet,
        })
    }

    fn data<'a>(&'a self, space: &'a Space, answer: &Answer) -> &'a [u8] {
        let frame = match answer.place {
            _ if space.codec().halves.is_some() => &self.ways.opener.merged,
            Place::Slots => space.payloads(),
            Place::Word | Place::Codeword => &self.ways.word,
        };
        &frame[..answer.data_len]
    }

    fn codeword(&mut self, space: &Space, answer: &mut Answer) -> (&[u8], &mut [u8]) {
        let Ways { word, tools, follower, .. } = &mut self.ways;
        if answer.place == Place::Slots {
            word.copy_from_slice(space.payloads());
        }
        if answer.place != Place::Codeword {
            tools.complete(space.codec(), word);
        }
        answer.place = Place::Codeword;
        (word, follower.as_mut().map_or(&mut tools.scratch, |follower| &mut follower.guess))
    }
}

impl<const N: usize> Ways<N> {
    fn attempt(&mut self, job: Job<N>) -> Result<Option<Answer>> {
        let is_first = self.stage == Stage::Untried;
        if (is_first || self.follower.is_none())
            && let Some(answer) = self.start_afresh(job)?
        {
            return Ok(Some(answer));
        }
        if is_first {
            self.sparse.reset()?;
            self.stage = Stage::Trying;
        }
        if let Some(follower) = &mut self.follower {
            if is_first {
                follower.start(job, &mut self.word, &mut self.tools)?;
            }
            follower.catch_up(job, &mut self.tools)?;
        }
        if !is_first && let Some(answer) = self.follow(job)? {
            return Ok(Some(answer));
        }
        for pass in [Pass::ByColumns, Pass::ByRows] {
            if self.sparse.decode(
                pass,
                (job, self.follower.as_ref()),
                &mut self.word,
                &mut self.tools,
            )? && let Some(answer) =
                self.opener.confirm(job.space, &self.word, 0, Place::Codeword)
            {
                return Ok(Some(Answer { damage: None, ..answer }));
            }
        }
        // After a first attempt the follower is unlikely to succeed, but it knows when to give up.
        if is_first { self.follow(job) } else { Ok(None) }
    }

    fn follow(&mut self, job: Job<N>) -> Result<Option<Answer>> {
        if self.stage == Stage::Trying && !job.space.extra().overflowed() {
            let Some(follower) = &self.follower else { return Ok(None) };
            match follower.attempt(job, &mut self.word, &mut self.tools)? {
                Progress::Corrected(errors) => {
                    return Ok(self.opener.confirm(job.space, &self.word, errors, Place::Codeword));
                }
                Progress::NotYet => return Ok(None),
                Progress::Never => {}
            }
        }
        self.stage = Stage::SparseOnly;
        Ok(None)
    }

    /// If it finds no answer, it leaves the codeword through the base packets in the word, for a follower.
    fn start_afresh(&mut self, job: Job<N>) -> Result<Option<Answer>> {
        let Self { word, tools, .. } = self;
        let (space, exactly_k) = (job.space, job.surplus() == 0 && !job.space.extra().overflowed());
        let data_slots = &space.slots()[..job.shape().data_positions];
        if exactly_k
            && data_slots.iter().all(|&slot| slot == Slot::Uncoded)
            && let Some(answer) = self.opener.confirm(space, space.payloads(), 0, Place::Slots)
        {
            return Ok(Some(answer));
        }

        if space.extra().count() == 0 && FewMissing::pays(job, tools.scratch.len()) {
            self.few_missing.solve(job, word, tools)?;
            if exactly_k && let Some(answer) = self.opener.confirm(space, word, 0, Place::Word) {
                return Ok(Some(answer));
            }
            tools.complete(job.codec(), word);
            let residual = &mut tools.corrector.values[..job.shape().width()];
            let agrees = |slot| {
                space.write_residual(slot, word, residual);
                is_zero(residual)
            };
            if job.spare_slots().all(agrees) {
                return Ok(self.opener.confirm(space, word, 0, Place::Codeword));
            }
        }

        if space.spare() > 0
            && !space.extra().overflowed()
            && let Some(errors) = at_once::decode(job, word, tools, self.stage != Stage::Untried)?
            && let Some(answer) = self.opener.confirm(space, word, errors, Place::Codeword)
        {
            return Ok(Some(answer));
        }
        if exactly_k || self.follower.is_some() {
            tools.fill_in(job, word, job.outside_base())?;
        }
        Ok(if exactly_k { self.opener.confirm(space, word, 0, Place::Codeword) } else { None })
    }
}

/// Asks the checksum.
struct Opener {
    kind: FrameKind,
    /// For GF(2^16): the frame as it was sent, made from the halves of a word.
    merged: Vec<u8>,
}

impl Opener {
    /// The answer in a word that has passed the checks, if it passes the checksum too.
    fn confirm(
        &mut self,
        space: &Space,
        word: &[u8],
        errors: usize,
        place: Place,
    ) -> Option<Answer> {
        let (codec, width) = (space.codec(), space.codec().shape.width());
        let mut frame = &word[..codec.shape.frame_size()];
        if let Some(halves) = &codec.halves {
            for (words, pair) in
                self.merged.chunks_exact_mut(2 * width).zip(frame.chunks_exact(2 * width))
            {
                halves.merge(Rows::packed(pair, 2, width), words);
            }
            frame = &self.merged;
        }
        let data = self.kind.open(space.generation(), frame, codec.shape.sizes.data_packets)?;
        Some(Answer { data_len: data.len(), damage: Some(Damage::of(space, errors)), place })
    }
}
