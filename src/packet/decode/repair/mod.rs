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

use few_missing::FewMissing;
use follow::Follower;
use job::Job;
use key_equation::KeyEquation;
use locations::RootFinder;
use rows::RowByRow;
use sample::Sample;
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

/// Says whether the data at the start of a word passes the checksum.
pub type Confirm<'a> = &'a mut dyn FnMut(&[u8]) -> bool;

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
    /// Only the way that suits the damage. That is enough for a set of packets that is itself a guess.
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
        Ok(space.extra().overflowed())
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
    sample: Sample,
    equation: KeyEquation<N>,
    finder: RootFinder<N>,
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
            sample: Sample::new(shape.depth)?,
            equation: KeyEquation::new(shape, Sample::room(shape))?,
            finder: RootFinder::new(shape)?,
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
        self.ways.equation.reset();
        self.ways.word.inverse.forget();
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
        let job = Job { space, ring: Ring::new(&self.field, 1) };
        at_once::is_overwhelmed(job, &mut self.ways.sample, &mut self.ways.equation)
    }
}

impl<const N: usize> Ways<N> {
    fn first_attempt(&mut self, job: Job<N>, confirm: Confirm) -> Result<Option<Repaired>> {
        self.stage = Stage::Failed;
        if job.space.spare() == 0 {
            self.guess(job)?;
            let repaired = self.confirmed(Some(0), confirm);
            return if repaired.is_some() { Ok(repaired) } else { self.follow(job).map(|()| None) };
        }
        if job.space.extra().count() == 0 && FewMissing::pays(job) {
            self.guess(job)?;
            if self.few_missing.all_agree(job, &mut self.word) {
                return Ok(self.confirmed(Some(0), confirm));
            }
        }
        // Both of these are sure within the code's bound, so the likelier one may go first.
        let looks_sparse = job.space.extra().is_sparse();
        if looks_sparse {
            let repaired = self.mend_sparse_damage(job, true, confirm)?;
            if repaired.is_some() || self.effort == Effort::Likeliest {
                return Ok(repaired);
            }
        }
        let Self { word, sample, equation, finder, .. } = self;
        let errors = at_once::decode(job, word, sample, equation, finder)?;
        match self.confirmed(errors, confirm) {
            None if !looks_sparse => self.mend_sparse_damage(job, true, confirm),
            repaired => Ok(repaired),
        }
    }

    fn next_attempt(&mut self, job: Job<N>, confirm: Confirm) -> Result<Option<Repaired>> {
        if self.stage == Stage::Failed {
            self.guess(job)?;
            self.follow(job)?;
        }
        let errors = self.follower.attempt(job, &mut self.word, &mut self.finder)?;
        match self.confirmed(errors, confirm) {
            None if job.space.spare() > 0 => {
                let rows_may_decode = self.rows.is_hopeful(job, &self.follower)?;
                self.mend_sparse_damage(job, rows_may_decode, confirm)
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
            self.word.fill_in(job, job.space.outside_base()).map(drop)
        }
    }

    /// Starts the follower from that.
    fn follow(&mut self, job: Job<N>) -> Result {
        self.stage = Stage::Following;
        self.rows.reset()?;
        self.follower.start(job, &mut self.word)
    }

    fn mend_sparse_damage(
        &mut self,
        job: Job<N>,
        by_rows: bool,
        confirm: Confirm,
    ) -> Result<Option<Repaired>> {
        let found = self.mend_columns(job, confirm) || by_rows && self.mend_rows(job, confirm)?;
        Ok(found.then_some(Repaired { errors: None }))
    }

    fn mend_rows(&mut self, job: Job<N>, confirm: Confirm) -> Result<bool> {
        let Self { word, equation, finder, rows, follower, .. } = self;
        match self.stage {
            Stage::Following => follower.read(job, word),
            _ => word.read(job, job.shape().parity_positions),
        }
        Ok(rows.decode(job, word, equation, finder)? && confirm(&word.payloads))
    }

    fn mend_columns(&mut self, job: Job<N>, confirm: Confirm) -> bool {
        let Some(uncoded) = self.uncoded.as_mut().filter(|_| Uncoded::applies(job.space)) else {
            return false;
        };
        let mut mends = |uncoded: &mut Uncoded, word: &mut Word<N>| {
            word.read(job, job.shape().parity_positions);
            uncoded.decode(job.codec(), &word.syndromes, &mut word.payloads)
                && confirm(&word.payloads)
        };
        uncoded.start(job.space);
        mends(uncoded, &mut self.word)
            || uncoded.give_up_worst(job.codec(), &self.word.syndromes)
                && mends(uncoded, &mut self.word)
    }

    /// The result of a way that has made the word a codeword after so many errors, or has failed.
    fn confirmed(&self, errors: Option<usize>, confirm: Confirm) -> Option<Repaired> {
        errors.filter(|_| confirm(&self.word.payloads)).map(|_| Repaired { errors })
    }
}
