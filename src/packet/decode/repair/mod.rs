//! From the received space to a codeword, with the parity: a file for each way, and here the order in which
//! they are tried, cheapest first.
//!
//! Every check of every interleaved row must hold before the checksum is asked. The checksum alone
//! would accept another generation whose data differs in fewer packets than the code can correct.

mod at_once;
mod few_missing;
mod follow;
mod interpolate;
mod job;
mod key_equation;
mod locations;
mod rows;
mod sample;
mod uncoded;
mod word;

pub use rows::MOST_SHIFTS;

use at_once::AtOnce;
use few_missing::FewMissing;
use follow::Follower;
use job::{Confirm, Job};
use rows::RowByRow;
use uncoded::Uncoded;
use word::Word;

use super::space::Space;
use crate::error::Result;
use crate::field::{Kummer, with_element_size};
use crate::memory::{boxed, copy_bytes, filled};
use crate::packet::format::Codec;
use crate::skew::Ring;

/// A codeword that has passed the checksum.
#[derive(Clone, Copy)]
pub struct Repaired {
    /// The independent errors beside the erasures and the extra rows, if the way that found it tells.
    pub errors: Option<usize>,
}

/// The ways of one codec. Each call's space has a rank of at least k, and has only grown since the last reset.
pub trait Repair: Send {
    /// Forgets all that the repair has worked out.
    fn reset(&mut self);

    fn attempt(&mut self, space: &Space, confirm: Confirm) -> Result<Option<Repaired>>;

    /// After a success: the k data payloads, and perhaps more.
    fn data(&self) -> &[u8];

    /// All n payloads: of that success, or else of this data.
    fn codeword(&mut self, codec: &Codec, data: Option<&[u8]>) -> &[u8];

    /// Whether the extra rows are more than the parity can remove, whatever else arrives.
    fn is_overwhelmed(&mut self, space: &Space) -> Result<bool>;
}

/// How much a decoder tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Everything,
    /// Only the way that suits the damage. That is enough for a set of packets that is itself a guess,
    /// and gets no second attempt.
    Likeliest,
}

pub fn repairer(codec: &Codec, effort: Effort) -> Result<Box<dyn Repair>> {
    let (n, width) = (codec.shape.positions(), codec.shape.width());
    match codec.shape.parity_positions {
        0 => Ok(boxed(NoParity { word: filled(n * width, 0)?, factors: filled(n * n, 0)? })?),
        _ => with_element_size!(codec.field, N => Repairer::<N>::boxed(codec, effort)),
    }
}

/// Every word is a codeword.
struct NoParity {
    word: Vec<u8>,
    factors: Vec<u8>,
}

impl Repair for NoParity {
    fn reset(&mut self) {}

    fn attempt(&mut self, space: &Space, confirm: Confirm) -> Result<Option<Repaired>> {
        space.write_word(&mut self.word, &mut self.factors);
        Ok(confirm(&self.word).then_some(Repaired { errors: Some(0) }))
    }

    fn data(&self) -> &[u8] {
        &self.word
    }

    fn codeword(&mut self, _: &Codec, data: Option<&[u8]>) -> &[u8] {
        data.inspect(|data| copy_bytes(&mut self.word, data));
        &self.word
    }

    fn is_overwhelmed(&mut self, space: &Space) -> Result<bool> {
        Ok(space.extra.overflowed())
    }
}

/// For elements of `N` bytes.
struct Repairer<const N: usize> {
    field: Kummer<N>,
    ways: Ways<N>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Untried,
    Failed,
    Following,
}

struct Ways<const N: usize> {
    effort: Effort,
    stage: Stage,
    word: Word<N>,
    at_once: AtOnce<N>,
    few_missing: FewMissing<N>,
    /// Boxed, so that the constructor keeps to the bound on the stack.
    follower: Box<Follower<N>>,
    uncoded: Option<Uncoded>,
    rows: RowByRow<N>,
}

impl<const N: usize> Repairer<N> {
    /// Not inlined, or the stack would have room for the largest size.
    #[inline(never)]
    fn boxed(codec: &Codec, effort: Effort) -> Result<Box<dyn Repair>> {
        let shape = codec.shape;
        let scratch = [FewMissing::<N>::scratch(codec), RowByRow::<N>::scratch(codec)];
        let ways = Ways {
            effort,
            stage: Stage::Untried,
            word: Word::new(codec, &scratch)?,
            at_once: AtOnce::new(shape)?,
            few_missing: FewMissing::new(shape)?,
            follower: boxed(Follower::new(shape)?)?,
            uncoded: Uncoded::new(codec)?,
            rows: RowByRow::new(codec)?,
        };
        Ok(boxed(Self { field: Kummer::new(codec.field.clone()), ways })?)
    }
}

impl<const N: usize> Repair for Repairer<N> {
    fn reset(&mut self) {
        self.ways.stage = Stage::Untried;
        self.ways.at_once.equation.reset();
    }

    fn attempt(&mut self, space: &Space, confirm: Confirm) -> Result<Option<Repaired>> {
        let job = Job { space, ring: Ring::new(&self.field, 1) };
        match self.ways.stage {
            Stage::Untried => self.ways.first_attempt(job, confirm),
            _ => self.ways.next_attempt(job, confirm),
        }
    }

    fn data(&self) -> &[u8] {
        &self.ways.word.payloads
    }

    fn codeword(&mut self, codec: &Codec, data: Option<&[u8]>) -> &[u8] {
        data.inspect(|data| copy_bytes(&mut self.ways.word.data_only()[..data.len()], data));
        self.ways.word.complete(codec)
    }

    fn is_overwhelmed(&mut self, space: &Space) -> Result<bool> {
        self.ways.at_once.is_overwhelmed(Job { space, ring: Ring::new(&self.field, 1) })
    }
}

impl<const N: usize> Ways<N> {
    fn first_attempt(&mut self, job: Job<N>, confirm: Confirm) -> Result<Option<Repaired>> {
        self.stage = Stage::Failed;
        if job.space.spare() == 0 {
            self.guess(job)?;
            let repaired = self.confirmed(Some(0), confirm);
            if repaired.is_none() && self.effort == Effort::Everything {
                self.follow(job)?;
            }
            return Ok(repaired);
        }
        if job.space.extra.count() == 0 && FewMissing::pays(job) {
            self.guess(job)?;
            if self.few_missing.all_agree(job, &mut self.word) {
                return Ok(self.confirmed(Some(0), confirm));
            }
        }
        // Both of the ways below are sure within the code's bound, so the likelier one may go first.
        let looks_sparse = job.space.extra.is_sparse();
        if looks_sparse {
            let repaired = self.mend_sparse(job, true, confirm)?;
            if repaired.is_some() || self.effort == Effort::Likeliest {
                return Ok(repaired);
            }
        }
        let errors = self.at_once.decode(job, &mut self.word)?;
        match self.confirmed(errors, confirm) {
            None if !looks_sparse => self.mend_sparse(job, true, confirm),
            repaired => Ok(repaired),
        }
    }

    fn next_attempt(&mut self, job: Job<N>, confirm: Confirm) -> Result<Option<Repaired>> {
        if self.stage == Stage::Failed {
            self.guess(job)?;
            self.follow(job)?;
        }
        let errors =
            self.follower.attempt(job, &mut self.word, &mut self.at_once.equation.finder)?;
        match self.confirmed(errors, confirm) {
            None if job.space.spare() > 0 => {
                let rows_may_decode = self.rows.is_hopeful(job, &self.follower)?;
                self.mend_sparse(job, rows_may_decode, confirm)
            }
            repaired => Ok(repaired),
        }
    }

    /// Makes the word the codeword through the base packets.
    fn guess(&mut self, job: Job<N>) -> Result {
        if interpolate::applies(job.space) {
            interpolate::solve(job.space, self.word.data_and_room());
            Ok(())
        } else if FewMissing::pays(job) {
            self.few_missing.solve(job, &mut self.word)
        } else {
            self.word.read(job, job.shape().parity_positions);
            self.word.fill_in(job, job.space.outside_base()).map(drop)
        }
    }

    /// Starts the follower from that codeword.
    fn follow(&mut self, job: Job<N>) -> Result {
        self.stage = Stage::Following;
        self.rows.reset()?;
        self.follower.start(job, &mut self.word)
    }

    /// By the columns of uncoded packets, and if there is hope, by interleaved rows.
    fn mend_sparse(
        &mut self,
        job: Job<N>,
        by_rows: bool,
        confirm: Confirm,
    ) -> Result<Option<Repaired>> {
        let Self { word, at_once, follower, uncoded, rows, .. } = self;
        let mut is_found = uncoded.as_mut().is_some_and(|way| way.mend(job, word, confirm));
        if !is_found && by_rows {
            match self.stage {
                Stage::Following => follower.read(job, word),
                _ => word.read(job, job.shape().parity_positions),
            }
            is_found = rows.decode(job, word, &mut at_once.equation)? && confirm(&word.payloads);
        }
        Ok(is_found.then_some(Repaired { errors: None }))
    }

    /// The result of a way that has made the word a codeword after so many errors, or has failed.
    fn confirmed(&self, errors: Option<usize>, confirm: Confirm) -> Option<Repaired> {
        errors.filter(|_| confirm(&self.word.payloads)).map(|_| Repaired { errors })
    }
}
