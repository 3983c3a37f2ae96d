//! The datagrams that wait for the caller, oldest first.

use std::collections::VecDeque;

use crate::error::Result;
use crate::memory::{copy_bytes, with_room};
use crate::packet::format::place::Address;

/// How a datagram's own packet has come.
#[derive(Clone, Copy)]
pub enum Came {
    Never,
    Damaged,
    Clean,
}

struct Label {
    address: Address,
    came: Came,
    len: usize,
}

pub struct Outbox {
    labels: VecDeque<Label>,
    /// A ring of `room` slots for the longest datagram. The oldest datagram is in slot `first`.
    slots: Vec<u8>,
    longest: usize,
    room: usize,
    first: usize,
}

impl Outbox {
    /// For so many datagrams of up to this length.
    pub fn new(room: usize, longest: usize) -> Result<Self> {
        let (labels, slots) = (with_room(room)?.into(), with_room(room.saturating_mul(longest))?);
        Ok(Self { labels, slots, longest, room, first: 0 })
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn has_room_for(&self, count: usize) -> bool {
        self.len() + count <= self.room
    }

    /// There must be room.
    pub fn push(&mut self, address: Address, came: Came, datagram: &[u8]) {
        let start = (self.first + self.len()) % self.room * self.longest;
        self.slots.resize(self.slots.len().max(start + self.longest), 0);
        copy_bytes(&mut self.slots[start..][..datagram.len()], datagram);
        self.labels.push_back(Label { address, came, len: datagram.len() });
    }

    pub fn peek(&self) -> Option<(Address, &[u8])> {
        let label = self.labels.front()?;
        Some((label.address, &self.slots[self.first * self.longest..][..label.len]))
    }

    pub fn pop(&mut self) -> Option<Came> {
        let label = self.labels.pop_front()?;
        // A caller that keeps up then only ever touches the first slots.
        self.first = if self.labels.is_empty() { 0 } else { (self.first + 1) % self.room };
        Some(label.came)
    }
}
