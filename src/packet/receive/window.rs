//! The latest packets of a generation, as they came and oldest first, each with the guard's verdict.

use std::collections::VecDeque;

use twox_hash::XxHash3_64;

use crate::error::Result;
use crate::memory::{List, with_room};
use crate::packet::format::Shape;
use crate::packet::mend::{Verdict, list_of_packets};

/// A copy is known by a hash, for so many packets after the packet itself has gone.
const REMEMBERED: usize = 1024;

pub struct Window {
    shape: Shape,
    /// The row after the last is the *newcomer*.
    pub packets: List<Verdict>,
    /// All the packets that the window has kept since it was cleared.
    pub admitted: usize,
    /// The hashes of the packets that have gone, or were passed over.
    gone: VecDeque<u64>,
    /// The coefficients of each packet set one bit, so that few new packets need a search.
    marks: [u64; 16],
}

impl Window {
    pub fn new(shape: Shape) -> Result<Self> {
        let gone = with_room(REMEMBERED)?.into();
        Ok(Self { shape, packets: list_of_packets(shape)?, admitted: 0, gone, marks: [0; 16] })
    }

    pub fn clear(&mut self) {
        self.packets.clear();
        self.gone.clear();
        (self.admitted, self.marks) = (0, [0; 16]);
    }

    /// Whether the newcomer has come before. If not, `admit` or `pass_over` must follow.
    pub fn is_copy(&mut self) -> bool {
        let newcomer = self.packets.row(self.packets.len());
        let mark = XxHash3_64::oneshot(&newcomer[..self.shape.coefficients_size]);
        let (marks, bit) = (&mut self.marks[(mark >> 60) as usize], 1 << (mark % 64));
        std::mem::replace(marks, *marks | bit) & bit != 0
            && (self.packets.iter().any(|(packet, _)| packet == newcomer)
                || self.gone.contains(&XxHash3_64::oneshot(newcomer)))
    }

    /// Remembers the newcomer without keeping it, so that its copies are passed over too.
    pub fn pass_over(&mut self) {
        self.remember(self.packets.len());
    }

    fn remember(&mut self, packet: usize) {
        self.gone.truncate(REMEMBERED - 1);
        self.gone.push_front(XxHash3_64::oneshot(self.packets.row(packet)));
    }

    /// Keeps the newcomer, and gives the index of a packet that has had to go. That is the oldest. But on a bad link
    /// the sound packets must add up, so the oldest packet that was given up leaves, while there are many such.
    pub fn admit(&mut self, verdict: Verdict) -> Option<usize> {
        self.admitted = self.admitted.wrapping_add(1);
        let verdicts = &mut self.packets.labels;
        verdicts.push(verdict);
        (verdicts.len() > self.shape.window()).then_some(())?;
        let mut given_up = (0..verdicts.len()).filter(|&at| verdicts[at] == Verdict::GivenUp);
        let oldest =
            given_up.next().filter(|_| given_up.count() >= self.shape.surplus() / 2).unwrap_or(0);
        self.remember(oldest);
        self.packets.remove(oldest);
        Some(oldest)
    }
}
