//! What every way of repair reads.

use crate::field::Kummer;
use crate::packet::format::{Codec, Shape};
use crate::packet::space::{Slot, Space};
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
