//! A copy of some packets, in which the guard has cleaned each damaged one as it came, if that took little risk.

use super::estimate::{Estimate, list_of_packets};
use super::lanes::{Lanes, guard};
use super::trap::Trap;
use crate::error::Result;
use crate::memory::{boxed, copy_bytes};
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
    pub tally: Tally,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// Whether the trap has caught a packet, and whether one was given up after that.
    pub has_trapped: bool,
    has_given_up_since: bool,
    /// The packets that were given up, and how many of them have a lane that holds.
    given_up: usize,
    partly_right: usize,
}

impl Cleaned {
    pub fn boxed(codec: &Codec) -> Result<Box<Self>> {
        let trap = codec.guard.as_ref().map(|guard| Trap::new(codec, guard)).transpose()?;
        boxed(Self { packets: list_of_packets(codec.shape)?, trap, tally: Tally::default() })
    }

    pub fn clear(&mut self) {
        self.packets.clear();
        self.trap.iter_mut().for_each(Trap::clear);
        self.tally = Tally::default();
    }

    /// For each packet, whether it is sound.
    pub fn labels(&self) -> &[bool] {
        &self.packets.labels
    }

    pub fn count(&self, is_sound: bool) -> usize {
        self.labels().iter().filter(|&&label| label == is_sound).count()
    }

    /// Whether all damage seems to be corrupt packets that a relay has mixed in, with none on the last hop.
    pub fn is_trapping(&self) -> bool {
        let holds_all = self.trap.as_ref().is_some_and(|trap| trap.len() == self.tally.given_up);
        self.tally.has_trapped && !self.tally.has_given_up_since && holds_all
    }

    /// Whether nearly all packets that were given up fail in every lane, as they do if garbage is mixed into them.
    pub fn is_damaged_throughout(&self) -> bool {
        self.tally.partly_right < self.tally.given_up.div_ceil(8)
    }

    pub fn estimate(&mut self, codec: &Codec) -> &mut Estimate {
        self.trap.iter_mut().for_each(|trap| trap.settle(codec, &mut self.packets));
        &mut self.packets
    }

    /// Takes a damaged packet, which the lanes have just measured. The trap goes first, since the trap is the quicker.
    pub fn clean(&mut self, codec: &Codec, string: &[u8], lanes: &mut Lanes) -> Verdict {
        let Self { packets, trap, tally } = self;
        let trap = trap.as_mut().expect("a guard");
        if trap.catch(codec, lanes, string, packets) {
            tally.has_trapped = true;
            return Verdict::Trapped;
        }
        trap.settle(codec, packets);
        if let Some(changes) = lanes.find_all(codec) {
            let mended = packets.next_row();
            copy_bytes(mended, string);
            changes.iter().for_each(|&(at, value)| mended[at] ^= value);
            if !codec.is_stuck(mended) {
                let verdict = Verdict::Mended(codec.count_differences(mended, string));
                packets.labels.push(true);
                return verdict;
            }
        }
        trap.hold(codec, string);
        packets.push(string, false);
        let has_right_lane = (0..guard(codec).lanes()).any(|lane| !lanes.is_hit(codec, lane));
        tally.has_given_up_since = tally.has_trapped;
        tally.given_up = tally.given_up.saturating_add(1);
        tally.partly_right = tally.partly_right.saturating_add(has_right_lane.into());
        Verdict::GivenUp
    }
}
