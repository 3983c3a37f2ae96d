//! The guard's turn: with the solved columns put in, a lane has few errors left, and it knows where.
//! And a packet whose lane holds has none there, which leaves the checks to the others.

use super::estimate::Work;
use super::table::Table;
use crate::codes::reed_solomon::by_chance;
use crate::error::Result;
use crate::memory::{copy_bytes, filled, with_room};
use crate::packet::format::{Codec, Guard};
use crate::packet::lanes::{Group, Lanes, SURE};
use crate::packet::window::Window;

pub struct GuardsTurn {
    lanes: Lanes,
    group: Group,
    count: usize,
    /// For each packet and lane, whether that failed its checks when it was last looked at.
    failing: Vec<bool>,
    /// For each lane, room for as many unsolved positions as it has checks, and how many it has.
    unsolved: Vec<u8>,
    counts: Vec<usize>,
    /// With corrupt packets mixed into the others, a lane is wrong throughout, and a guess only adds errors.
    pub is_wary: bool,
}

impl GuardsTurn {
    pub fn new(codec: &Codec, guard: &Guard) -> Result<Self> {
        let (room, count) = (Window::room(codec.shape), guard.lanes());
        Ok(Self {
            lanes: Lanes::new(guard)?,
            group: Group::new(codec, guard, room)?,
            count,
            failing: with_room(room * count)?,
            unsolved: filled(guard.syndromes_size(), 0)?,
            counts: filled(count, 0)?,
            is_wary: false,
        })
    }

    pub fn passes(&self, packet: usize) -> bool {
        !self.failing[packet * self.count..][..self.count].contains(&true)
    }

    pub fn count_failing(&self) -> usize {
        self.failing.iter().filter(|&&fails| fails).count()
    }

    /// Mends each lane alone, given the bytes that are not solved. Says whether it has changed one.
    pub fn mend_lanes(&mut self, work: &mut Work, open: impl Iterator<Item = usize>) -> bool {
        let (codec, count, room) = (work.codec, self.count, self.unsolved.len() / self.count);
        self.counts.fill(0);
        for place in open {
            let (lane, position) = (place % count, (place / count) as u8);
            if self.counts[lane] < room {
                self.unsolved[lane * room + self.counts[lane]] = position;
            }
            self.counts[lane] += 1;
        }
        self.failing.clear();
        let (mut changed, most_risk) = (false, if self.is_wary { SURE } else { work.most_risk });
        for packet in 0..work.packets() {
            let is_clean = work.estimate.is_sound[packet]
                || self.lanes.measure(codec, work.estimate.strings().row(packet));
            for lane in 0..count {
                let mut fails = !is_clean && self.lanes.is_hit(codec, lane);
                if fails {
                    let suspect = self.unsolved[lane * room..][..room].get(..self.counts[lane]);
                    let (string, suspect) =
                        (work.estimate.string_mut(packet), suspect.unwrap_or_default());
                    if let Some(risk) = self.lanes.mend(codec, string, lane, suspect, most_risk) {
                        work.estimate.risks[packet] += risk;
                        (fails, changed) = (false, true);
                    }
                }
                self.failing.push(fails);
            }
            work.estimate.is_sound[packet] = self.passes(packet);
        }
        changed
    }

    /// Solves the columns of each lane in which no more packets fail than there are checks.
    pub fn erase_failing(&self, work: &mut Work, table: &mut Table, is_dense: bool) -> bool {
        let (codec, unit, mut solved) = (work.codec, work.codec.unit(), false);
        for first in (0..self.count).step_by(unit) {
            let fails = |&packet: &usize| {
                self.failing[packet * self.count + first..][..unit].contains(&true)
            };
            let failing = (0..work.packets()).filter(fails);
            let Some(free) = table.checks().checked_sub(failing.clone().count()) else { continue };
            // With no check left over, dense damage from a wrong coefficient in another lane would pass unseen.
            let risk =
                if free == 0 { 1.0 } else { by_chance(8 + free * codec.network.symbol_bits()) };
            if (usize::from(is_dense)..table.checks()).contains(&free) && risk <= work.most_risk {
                if { failing }.all(|packet| table.erase(codec, packet).is_some()) {
                    table.survey(codec);
                    table.withhold(|place| place % self.count / unit != first / unit);
                    solved |= table.solve(work.estimate);
                }
                table.release_all();
            }
        }
        solved
    }

    /// Mends what the packets that fail have in common, which is from before the last hop.
    pub fn mend_together(&mut self, work: &mut Work) -> Result<bool> {
        let (lanes, mut changed) = (self.failing.chunks_exact(self.count), false);
        let all = work.estimate.strings().iter().enumerate().zip(lanes);
        let failing = all.filter(|(_, lanes)| lanes.contains(&true)).map(|(packet, _)| packet);
        self.group.mend(work.codec, failing, true)?;
        for (packet, string) in self.group.mended(work.codec) {
            copy_bytes(work.estimate.string_mut(packet), string);
            changed = true;
        }
        Ok(changed)
    }
}
