//! A copy of some packets, in which the guard has cleaned each damaged one as it came, if that took little risk.

use super::estimate::Estimate;
use super::lanes::{Lanes, guard};
use super::trap::Trap;
use crate::error::Result;
use crate::memory::{boxed, copy_bytes, filled};
use crate::packet::format::Codec;

/// What became of a packet when it came.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Clean,
    /// Alone, in so many bytes.
    Mended(usize),
    /// With the trap's corrupt packets taken out, the packet is a clean combination.
    Trapped,
    GivenUp,
}

pub struct Cleaned {
    /// The latest packets lack what the trap owes them, until `estimate`.
    packets: Estimate,
    trap: Option<Trap>,
    /// Whether the trap has caught a packet, and whether one was given up after that.
    pub has_trapped: bool,
    has_given_up_since: bool,
    /// The packets that were given up, and how many of them have a lane that holds.
    given_up: usize,
    partly_right: usize,
    scratch: Vec<u8>,
}

impl Cleaned {
    pub fn boxed(codec: &Codec) -> Result<Box<Self>> {
        boxed(Self {
            packets: Estimate::new(codec.shape)?,
            trap: codec.guard.as_ref().map(|guard| Trap::new(codec, guard)).transpose()?,
            has_trapped: false,
            has_given_up_since: false,
            given_up: 0,
            partly_right: 0,
            scratch: filled(codec.shape.string_size(), 0)?,
        })
    }

    pub fn clear(&mut self) {
        self.packets.clear();
        self.trap.iter_mut().for_each(Trap::clear);
        (self.has_trapped, self.has_given_up_since) = (false, false);
        (self.given_up, self.partly_right) = (0, 0);
    }

    pub fn len(&self) -> usize {
        self.packets.len()
    }

    pub fn count_sound(&self) -> usize {
        self.packets.those(true).count()
    }

    pub fn count_damaged(&self) -> usize {
        self.len() - self.count_sound()
    }

    /// Whether all damage seems to be corrupt packets that a relay has mixed in, with none on the last hop.
    pub fn is_trapping(&self) -> bool {
        let holds_all = self.trap.as_ref().is_some_and(|trap| trap.len() == self.given_up);
        self.has_trapped && !self.has_given_up_since && holds_all
    }

    /// Whether nearly all packets that were given up fail in every lane, as they do if garbage is mixed into them.
    pub fn is_damaged_throughout(&self) -> bool {
        self.partly_right < self.given_up.div_ceil(8)
    }

    pub fn estimate(&mut self, codec: &Codec) -> &Estimate {
        self.settle(codec);
        &self.packets
    }

    /// Takes a packet as it is.
    pub fn push(&mut self, codec: &Codec, string: &[u8], is_sound: bool) {
        self.settle(codec);
        self.packets.push(string, is_sound);
    }

    /// Takes a damaged packet, which the lanes have just measured. The trap goes first, since it is the quicker.
    pub fn clean(&mut self, codec: &Codec, string: &[u8], lanes: &mut Lanes) -> Verdict {
        let trap = self.trap.as_mut().expect("a guard");
        if trap.catch(codec, lanes) {
            self.packets.push(string, true);
            self.has_trapped = true;
            if trap.is_due() {
                self.settle(codec);
            }
            return Verdict::Trapped;
        }
        trap.settle(codec, &mut self.packets);
        if let Some(changes) = lanes.find_all(codec) {
            copy_bytes(&mut self.scratch, string);
            changes.iter().for_each(|&(at, value)| self.scratch[at] ^= value);
            if !codec.is_stuck(&self.scratch) {
                self.packets.push(&self.scratch, true);
                return Verdict::Mended(codec.count_differences(&self.scratch, string));
            }
        }
        trap.hold(codec, string);
        self.packets.push(string, false);
        self.has_given_up_since = self.has_trapped;
        let has_right_lane = (0..guard(codec).lanes()).any(|lane| !lanes.is_hit(codec, lane));
        self.given_up = self.given_up.saturating_add(1);
        self.partly_right = self.partly_right.saturating_add(has_right_lane.into());
        Verdict::GivenUp
    }

    pub fn remove(&mut self, codec: &Codec, packet: usize) {
        self.settle(codec);
        self.packets.remove(packet);
    }

    fn settle(&mut self, codec: &Codec) {
        self.trap.iter_mut().for_each(|trap| trap.settle(codec, &mut self.packets));
    }
}
