//! Takes out packets that went wrong throughout on the last hop, with no parity at all.
//!
//! The combinations of the checks that are free of dense damage have no share of such a packet, which
//! singles it out. The other checks are then equations in those packets' errors. Packets whose errors
//! are multiples of each other, as when the same coefficient is wrong in two, hide each other.

use crate::error::Result;
use crate::field::is_zero;
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{filled, with_room};
use crate::packet::space::{Checks, Space};

const MOST: usize = Checks::MOST;

pub struct BadPackets {
    packets: Vec<usize>,
    /// Each one's shares in the checks that hold the dense damage, and which one it is.
    equations: Echelon,
    /// n rows: the multiple of each check that is the bad packets' error at that position of the word.
    blame: Vec<u8>,
    /// n rows: what an error in each slot adds to that, through the checks.
    side_effects: Vec<u8>,
}

impl BadPackets {
    pub fn new(n: usize) -> Result<Self> {
        Ok(Self {
            packets: with_room(MOST)?,
            equations: Echelon::new(MOST, MOST, MOST)?,
            blame: filled(n * MOST, 0)?,
            side_effects: filled(n * n, 0)?,
        })
    }

    /// Finds the packets whose dense damage these checks hold.
    /// `free_shares` has each packet's shares in the combinations that are free of it.
    pub fn identify(&mut self, space: &Space, dense: &[usize], free_shares: Rows) {
        let (bytes, checks, n) = (space.codec().bytes(), space.checks(), space.slots().len());
        self.packets.clear();
        self.equations.clear();
        let packets = if dense.is_empty() { 0 } else { n + checks.count() };
        for packet in (0..packets).filter(|&at| free_shares.iter().all(|row| row[at] == 0)) {
            let (shares, which) = self.equations.candidate();
            dense.iter().for_each(|&check| shares[check] = checks.share(check, packet));
            if is_zero(shares) {
                continue;
            }
            which[self.packets.len()] = 1;
            if self.equations.reduce(bytes).is_some() {
                // The checks cannot tell it from the others, so none is sure.
                self.packets.clear();
                self.equations.clear();
                return;
            }
            self.equations.keep(bytes);
            self.packets.push(packet);
        }
        if self.packets.is_empty() {
            return;
        }

        self.blame.fill(0);
        for (&check, factors) in self.equations.pivots().iter().zip(self.equations.tails().iter()) {
            for (&slot, &factor) in self.packets.iter().zip(factors).filter(|(slot, _)| **slot < n)
            {
                for (position, multiple) in space.spread(slot) {
                    self.blame[position * MOST + check] ^= bytes.mul(factor, multiple);
                }
            }
        }
        let blame = Rows::strided(&self.blame, n, checks.count(), MOST);
        bytes.mul_into(RowsMut::packed(&mut self.side_effects, n, n), blame, checks.shares());
    }

    /// The shares of the packets found, in reduced form.
    pub fn shares(&self) -> &Echelon {
        &self.equations
    }

    /// Takes their errors out of the word.
    pub fn remove(&self, space: &Space, word: &mut [u8]) {
        if self.packets.is_empty() {
            return;
        }
        let (shape, checks) = (space.codec().shape, space.checks());
        let blame = Rows::strided(&self.blame, shape.positions(), checks.count(), MOST);
        let word = RowsMut::packed(word, shape.positions(), shape.width());
        space.codec().bytes().mul_add(word, blame, checks.payloads());
    }

    /// The multiple of another packet's error that `remove` puts at each position of the word.
    pub fn side_effects(&self, space: &Space, packet: usize) -> impl Iterator<Item = u8> {
        let n = space.slots().len();
        let column = match packet.checked_sub(n) {
            None => self.side_effects[packet..].iter().step_by(n),
            Some(check) => self.blame[check..].iter().step_by(MOST),
        };
        column.take(if self.packets.is_empty() { 0 } else { n }).copied()
    }
}
