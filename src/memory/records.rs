//! Rows of bytes that each have a label, in room that is reserved once and touched only as far as it is used.

use std::collections::VecDeque;

use super::{copy_bytes, with_room};
use crate::error::Result;

/// A list whose rows lie one after the other.
pub struct List<Label> {
    size: usize,
    /// There may be more than the labels have rows.
    bytes: Vec<u8>,
    pub labels: Vec<Label>,
}

impl<Label: Copy> List<Label> {
    /// For so many rows of this size.
    pub fn new(room: usize, size: usize) -> Result<Self> {
        Ok(Self { size, bytes: with_room(room * size)?, labels: with_room(room)? })
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn clear(&mut self) {
        self.labels.clear();
    }

    /// The row after the last. That row holds anything, and joins the list when it gets a label.
    #[inline]
    pub fn next_row(&mut self) -> &mut [u8] {
        let end = (self.len() + 1) * self.size;
        if self.bytes.len() < end {
            self.bytes.resize(end, 0);
        }
        &mut self.bytes[end - self.size..end]
    }

    pub fn push(&mut self, row: &[u8], label: Label) {
        copy_bytes(self.next_row(), row);
        self.labels.push(label);
    }

    pub fn remove(&mut self, index: usize) {
        self.bytes
            .copy_within((index + 1) * self.size..self.labels.len() * self.size, index * self.size);
        self.labels.remove(index);
    }

    /// Appends the rows of another list that come after its own.
    pub fn catch_up(&mut self, other: &Self) {
        other.iter().skip(self.len()).for_each(|(row, label)| self.push(row, label));
    }

    pub fn row(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.size..][..self.size]
    }

    pub fn row_mut(&mut self, index: usize) -> &mut [u8] {
        &mut self.bytes[index * self.size..][..self.size]
    }

    /// The size of a row, and all the rows.
    pub fn packed(&self) -> (usize, &[u8]) {
        (self.size, &self.bytes[..self.len() * self.size])
    }

    /// The latest so many rows.
    pub fn latest_mut(&mut self, count: usize) -> &mut [u8] {
        &mut self.bytes[(self.labels.len() - count) * self.size..self.labels.len() * self.size]
    }

    pub fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&[u8], Label)> + ExactSizeIterator + Clone {
        self.bytes.chunks_exact(self.size).zip(self.labels.iter().copied())
    }

    /// The rows that have this label.
    pub fn those(&self, label: Label) -> impl DoubleEndedIterator<Item = &[u8]> + Clone
    where
        Label: PartialEq,
    {
        self.iter().filter(move |&(_, own)| own == label).map(|(row, _)| row)
    }
}

/// First in, first out. The rows lie in a ring.
pub struct Queue<Label> {
    size: usize,
    room: usize,
    /// The oldest row's place in the ring.
    first: usize,
    bytes: Vec<u8>,
    pub labels: VecDeque<Label>,
}

impl<Label> Queue<Label> {
    /// For so many rows of this size.
    pub fn new(room: usize, size: usize) -> Result<Self> {
        let (bytes, labels) = (with_room(room.saturating_mul(size))?, with_room(room)?.into());
        Ok(Self { size, room, first: 0, bytes, labels })
    }

    /// How many more rows fit.
    pub fn free(&self) -> usize {
        self.room - self.labels.len()
    }

    /// Gives the new row, which holds anything. There must be room.
    pub fn push(&mut self, label: Label) -> &mut [u8] {
        let start = self.start(self.labels.len());
        self.labels.push_back(label);
        self.bytes.resize(self.bytes.len().max(start + self.size), 0);
        &mut self.bytes[start..][..self.size]
    }

    pub fn pop(&mut self) -> Option<Label> {
        // A caller that keeps up then only ever touches the first rows.
        self.first = if self.labels.len() <= 1 { 0 } else { (self.first + 1) % self.room };
        self.labels.pop_front()
    }

    /// The oldest has the index 0.
    pub fn row(&self, index: usize) -> &[u8] {
        &self.bytes[self.start(index)..][..self.size]
    }

    fn start(&self, index: usize) -> usize {
        (self.first + index) % self.room * self.size
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn both_keep_the_rows_that_a_plain_queue_does() {
        let (rng, mut plain) = (&mut seeded(1), VecDeque::new());
        let (mut list, mut queue) = (List::new(5, 3).unwrap(), Queue::new(5, 3).unwrap());
        for label in 0..1000 {
            if queue.free() > 0 && rng.random() {
                plain.push_back((rng.random::<[u8; 3]>(), label));
                list.push(&plain.back().unwrap().0, label);
                queue.push(label).copy_from_slice(&plain.back().unwrap().0);
            } else if let Some((_, oldest)) = plain.pop_front() {
                list.remove(0);
                assert_eq!(queue.pop(), Some(oldest));
            }
            assert!(list.iter().eq(plain.iter().map(|(row, label)| (&row[..], *label))));
            assert!(plain.iter().enumerate().all(|(index, (row, _))| queue.row(index) == row));
        }
    }
}
