//! Traps corrupt packets that were mixed into others (Silva, Kschischang and Kötter call it error trapping).
//!
//! A packet's syndromes depend on its error alone, so a combination whose syndromes cancel is clean. With t
//! corrupt packets mixed into all, the syndromes have rank t. The first t packets stay in the trap, and each
//! later one gives a clean one. The combinations are *owed* until someone reads the packets, since many at once
//! take half the time.

use super::estimate::Estimate;
use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Relations;
use crate::memory::{List, filled};
use crate::packet::format::{Codec, Guard, MAX_CORRUPT};
use crate::packet::mend::lanes::{Lanes, guard};

/// The bits that must cancel without being made to, in the lanes that were hit.
const SPARE_BITS: usize = 16;
/// A long guard's syndromes take much room, so the trap holds only as many packets as have this many bytes of them.
const SYNDROME_BYTES: usize = 1 << 20;
/// The most combinations that the trap owes. A window has room for more packets.
const MOST_OWED: usize = 32;

pub struct Trap {
    relations: Relations,
    /// Packets whose syndromes are independent.
    held: List<()>,
    room: usize,
    /// The combinations that are owed, and for each the factors of the held packets.
    owed: usize,
    factors: Vec<u8>,
    /// Whether the relations have just found the last packet's syndromes independent.
    is_new: bool,
    /// Whether `spans_a_lane` has been asked of the held packets, and syndromes for that question.
    is_vetted: bool,
    probe: Vec<u8>,
}

impl Trap {
    pub fn new(codec: &Codec, guard: &Guard) -> Result<Self> {
        let width = Relations::width(codec, guard.syndromes_size());
        let room = (SYNDROME_BYTES / width).clamp(16, MAX_CORRUPT).min(width / codec.unit());
        Ok(Self {
            relations: Relations::new(codec, guard.syndromes_size(), room)?,
            held: List::new(room, codec.shape.string_size())?,
            room,
            owed: 0,
            factors: filled(MOST_OWED * room * codec.unit(), 0)?,
            is_new: false,
            is_vetted: false,
            probe: filled(guard.syndromes_size(), 0)?,
        })
    }

    pub fn clear(&mut self) {
        self.relations.clear();
        self.held.clear();
        self.owed = 0;
    }

    /// The packets that the trap holds.
    pub fn len(&self) -> usize {
        self.held.len()
    }

    /// Says whether a damaged packet, which has these lanes, can be made into a clean one. If so, the packet joins the
    /// estimate, and the trap owes it the rest of that combination.
    pub fn catch(
        &mut self,
        codec: &Codec,
        lanes: &Lanes,
        string: &[u8],
        packets: &mut Estimate,
    ) -> bool {
        self.is_new = !self.relations.cancel(codec, lanes.syndromes());
        if self.is_new || !self.has_spare_bits(codec, lanes) {
            return false;
        }
        let start = self.owed * self.len() * codec.unit();
        self.relations.write_factors(&mut self.factors[start..]);
        if !std::mem::replace(&mut self.is_vetted, true) && self.spans_a_lane(codec) {
            self.clear();
            return self.catch(codec, lanes, string, packets);
        }
        packets.push(string, true);
        self.owed += 1;
        if self.owed == MOST_OWED {
            self.settle(codec, packets);
        }
        true
    }

    /// Adds what the trap owes to the caught packets, which are the latest of the estimate.
    pub fn settle(&mut self, codec: &Codec, packets: &mut Estimate) {
        let owed = std::mem::take(&mut self.owed);
        if owed > 0 {
            let caught = RowsMut::packed(packets.latest_mut(owed), owed, codec.shape.string_size());
            let factors = Rows::packed(&self.factors, owed, self.len() * codec.unit());
            codec.combine(caught, factors, self.held.rows());
        }
    }

    /// Takes the packet that `catch` has just refused, if nothing else could mend it. The trap must owe nothing.
    pub fn hold(&mut self, codec: &Codec, string: &[u8]) {
        if self.len() < self.room && self.is_new {
            self.relations.keep(codec, self.len());
            self.held.push(string, ());
            self.is_vetted = false;
        } else {
            // The trap is full of errors that have nothing in common, and would stay so.
            self.clear();
        }
    }

    /// Whether the held packets cancel any error in some lane. Bit errors beneath corruption can make them do so.
    fn spans_a_lane(&mut self, codec: &Codec) -> bool {
        (0..guard(codec).lanes()).any(|lane| {
            self.probe[lane] = 1;
            let cancels = self.relations.cancel(codec, &self.probe);
            self.probe[lane] = 0;
            cancels
        })
    }

    fn has_spare_bits(&self, codec: &Codec, lanes: &Lanes) -> bool {
        let (guard, is_hit) = (guard(codec), |lane: &usize| lanes.is_hit(codec, *lane));
        let needed = |pivots: usize| SPARE_BITS + pivots * codec.network.symbol_bits().min(8);
        let mut bits = 0;
        for lane in (0..guard.lanes()).filter(is_hit) {
            bits += 8 * guard.checks(lane);
            // Then it does not matter in which lanes the pivots are.
            if bits >= needed(self.len() * codec.unit()) {
                return true;
            }
        }
        let pivots = self.relations.pivots(codec).map(|byte| byte % guard.lanes());
        bits >= needed(pivots.filter(is_hit).count())
    }
}
