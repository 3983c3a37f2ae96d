//! What every way of repair reads, and the tools that they share.

use super::correct::Corrector;
use super::key_equation::KeyEquation;
use super::locations::Locations;
use super::sample::Sample;
use crate::error::Result;
use crate::field::Kummer;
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
        let (k, slots) = (self.shape().data_packets, self.space.slots());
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
    pub basis: Koetter<Kummer<N>>,
    pub key_equation: KeyEquation<N>,
    pub locations: Locations<N>,
    pub corrector: Corrector<N>,
}

impl<const N: usize> Tools<N> {
    /// With room for a surplus of so many points, and a sample of so many rows.
    pub fn new(codec: &Codec, points: usize, rows: usize) -> Result<Self> {
        let kept = (codec.shape.packets() + codec.shape.most_corrupt()) * codec.shape.width();
        Ok(Self {
            // Without parity there is nothing to locate.
            sample: Sample::new(if points == 0 { 0 } else { codec.shape.depth })?,
            basis: Koetter::with_room(points, rows + 1, kept / 2)?,
            key_equation: KeyEquation::new(codec.shape, rows)?,
            locations: Locations::new(codec.shape)?,
            corrector: Corrector::new(codec)?,
        })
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
        self.corrector.start(job, word, self.locations.unknown.len());
        self.corrector.remove(job, word, &self.locations.unknown)
    }

    /// Corrects the received word at the locations that were found, and says whether that gave a
    /// codeword. Unless told to `measure`, the corrector has the word's syndromes, and there are no
    /// extra rows.
    pub fn correct(&mut self, job: Job<N>, word: &mut [u8], measure: bool) -> Result<bool> {
        let Locations { unknown, extra, .. } = &self.locations;
        if measure {
            self.corrector.add(job, word, job.space.extra().rows(), extra);
            self.corrector.measure(job, word, 0..unknown.len());
        }
        self.corrector.remove(job, word, unknown)
    }
}
