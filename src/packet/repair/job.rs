//! What every way of repair reads, and the tools that they share.

use super::budget::{Budget, ROW_SHARES};
use super::correct::{Corrector, add_values};
use super::few_missing::FewMissing;
use super::key_equation::KeyEquation;
use super::locations::Locations;
use super::sample::Sample;
use super::sparse::Sparse;
use crate::error::Result;
use crate::field::Kummer;
use crate::memory::{Grow, filled};
use crate::packet::format::{Codec, Shape};
use crate::packet::space::{Slot, Space};
use crate::reduce::Koetter;
use crate::skew::Ring;

/// A received space of rank k or more.
#[derive(Clone, Copy)]
pub struct Job<'a, const N: usize> {
    pub space: &'a Space,
    pub ring: Ring<'a, Kummer<N>>,
}

impl<'a, const N: usize> Job<'a, N> {
    pub fn codec(self) -> &'a Codec {
        self.space.codec()
    }

    pub fn shape(self) -> &'a Shape {
        &self.codec().shape
    }

    /// How many more dimensions than k the space has, extra rows included.
    pub fn surplus(self) -> usize {
        self.space.spare() + self.space.extra().count()
    }

    /// The slots that do not hold uncoded data, in the order of arrival. The *base* is the uncoded
    /// data, and the first of these: k packets in all.
    pub fn other_slots(self) -> impl DoubleEndedIterator<Item = usize> {
        let (k, slots) = (self.shape().data_positions, self.space.slots());
        let arrivals = self.space.arrivals().iter().copied();
        arrivals.filter(move |&slot| slot >= k || slots[slot] != Slot::Uncoded)
    }

    /// The slots that are taken, and not in the base.
    pub fn spare_slots(self) -> impl Iterator<Item = usize> {
        self.other_slots().rev().take(self.space.spare())
    }

    /// The r slots that are not in the base.
    pub fn outside_base(self) -> impl Iterator<Item = usize> {
        self.space.empty_slots().chain(self.spare_slots())
    }
}

pub struct Tools<const N: usize> {
    pub sample: Sample,
    pub basis: Koetter<N>,
    /// Another, if the first is a follower's, for decoding single interleaved rows.
    pub row_basis: Option<Koetter<N>>,
    pub key_equation: KeyEquation<N>,
    /// In a sample for that.
    pub most_rows: usize,
    pub locations: Locations<N>,
    pub corrector: Corrector<N>,
    /// Any step may overwrite it, and none leaves anything there for another.
    pub scratch: Vec<u8>,
}

impl<const N: usize> Tools<N> {
    /// With room for everyday damage.
    pub fn new(codec: &Codec, budget: &Budget) -> Result<Self> {
        let (shape, r, m) = (codec.shape, codec.shape.parity_positions, codec.shape.degree);
        let rows = if r == 0 { 0 } else { Sample::room(shape.depth, r + shape.everyday_corrupt()) };
        let room = match budget.follows {
            true => [r + shape.everyday_corrupt(), rows + 1, m],
            false => [shape.everyday_corrupt().max(r), rows, m],
        };
        let row_basis = budget.follows.then(|| Koetter::with_room([r, 1, m], ROW_SHARES));
        Ok(Self {
            // Without parity there is nothing to locate.
            sample: Sample::new(if r == 0 { 0 } else { shape.depth })?,
            basis: Koetter::with_room(room, budget.shares)?,
            row_basis: row_basis.transpose()?,
            key_equation: KeyEquation::new(shape, rows.min(budget.rows))?,
            most_rows: budget.rows,
            locations: Locations::new(shape, room[0])?,
            corrector: Corrector::new(codec, budget.triangle)?,
            scratch: filled(
                budget.scratch.max(Self::least_scratch(codec, rows.min(budget.rows))),
                0,
            )?,
        })
    }

    /// The scratch that all the steps can do with, on a sample of so many rows.
    pub fn least_scratch(codec: &Codec, rows: usize) -> usize {
        let (shape, r) = (codec.shape, codec.shape.parity_positions);
        // While errors are located, it holds the sample's syndromes or the follower's check throughout.
        let held = (r + 1) * rows * N;
        let weights = (r + shape.most_corrupt()).max(3 * r) * N;
        let locating = held + Locations::<N>::scratch(codec).max(held).max(weights);
        locating.max(Corrector::<N>::scratch(codec)).max(Sparse::<N>::scratch(shape))
    }

    /// More than this saves no time.
    pub fn helpful_scratch(codec: &Codec) -> usize {
        let (planes, r) = (codec.planes(), codec.shape.parity_positions);
        FewMissing::<N>::helpful_scratch(codec).max(planes.helpful_scratch(r))
    }

    /// Gets ready to solve the key equation on the sample as it is now.
    pub fn make_room_for_sample(&mut self, codec: &Codec) -> Result {
        self.scratch.grow_to(Self::least_scratch(codec, self.sample.len()), 0)?;
        self.key_equation.make_room(codec.shape, self.sample.len())
    }

    /// Writes the word of the received space, and computes its first so many syndromes.
    pub fn start(&mut self, job: Job<N>, word: &mut [u8], checks: usize) {
        job.space.write_word(word, &mut self.scratch);
        let taken = job.space.first_taken()..job.shape().positions();
        self.corrector.measure(job, (word, taken), 0..checks, &mut self.scratch);
    }

    /// Computes the first so many syndromes of the word as it is now.
    pub fn measure(&mut self, job: Job<N>, word: &[u8], checks: usize) {
        self.corrector.measure(
            job,
            (word, 0..job.shape().positions()),
            0..checks,
            &mut self.scratch,
        );
    }

    /// Computes the word's parity from its data.
    pub fn complete(&mut self, codec: &Codec, word: &mut [u8]) {
        self.corrector.complete(codec, word, &mut self.scratch);
    }

    /// Writes the received word, taking these slots to be all that is wrong with it. Says whether
    /// that gave a codeword.
    pub fn fill_in(
        &mut self,
        job: Job<N>,
        word: &mut [u8],
        slots: impl Iterator<Item = usize>,
    ) -> Result<bool> {
        self.locations.of_slots(job, slots)?;
        self.start(job, word, self.locations.unknown.len());
        self.correct(job, word, false)
    }

    /// Corrects the received word at the locations that were found, and says whether that gave a
    /// codeword. Unless told to `measure`, the corrector has the word's syndromes, and there are no
    /// extra rows.
    pub fn correct(&mut self, job: Job<N>, word: &mut [u8], measure: bool) -> Result<bool> {
        if measure {
            let extra = (job.space.extra().rows(), &self.locations.extra[..]);
            add_values(job.codec(), word, extra, &mut self.scratch);
            self.measure(job, word, self.locations.unknown.len());
        }
        self.corrector.remove(job, word, &self.locations.unknown, &mut self.scratch)
    }
}
