//! The *base* of a space of rank k or more: the k packets that a first guess goes through. They are the uncoded
//! data, and then the others in the order of arrival.

use super::{Slot, Space};

impl Space {
    /// How far the rank is past k.
    pub fn spare(&self) -> usize {
        self.rank() - self.codec.shape.data_positions
    }

    /// How many more dimensions than k it has, extra rows included.
    pub fn surplus(&self) -> usize {
        self.spare() + self.extra.count()
    }

    /// The data positions that have not come uncoded.
    pub fn missing_data(&self) -> impl Iterator<Item = usize> {
        (0..self.codec.shape.data_positions).filter(|&j| self.slots()[j] != Slot::Uncoded)
    }

    /// The slots that are taken and do not hold uncoded data, in the order of arrival.
    pub fn other_slots(&self) -> impl DoubleEndedIterator<Item = usize> {
        let (k, slots) = (self.codec.shape.data_positions, self.slots());
        self.arrivals.iter().copied().filter(move |&slot| slot >= k || slots[slot] != Slot::Uncoded)
    }

    /// The slots that are taken, and not in the base.
    pub fn spare_slots(&self) -> impl Iterator<Item = usize> {
        self.other_slots().rev().take(self.spare())
    }

    /// The r slots that are not in the base, the empty ones first.
    pub fn outside_base(&self) -> impl Iterator<Item = usize> {
        self.empty_slots().chain(self.spare_slots())
    }
}
