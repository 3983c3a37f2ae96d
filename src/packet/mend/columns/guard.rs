//! The guard's turn: with the solved columns put in, a lane has few errors left, and their places are known.
//! And a packet whose lane holds has none there, which leaves the checks to the others.

use super::table::Table;
use super::work::Work;
use crate::codes::reed_solomon::{LONGEST_WORD, by_chance};
use crate::error::Result;
use crate::memory::{filled, with_room};
use crate::packet::format::{Codec, Guard};
use crate::packet::mend::lanes::{Lanes, SURE, charge_for_measuring, guard, steps_to_decode};

pub struct GuardsTurn {
    lanes: Lanes,
    /// The lanes of a packet.
    count: usize,
    /// For each packet and lane, whether that failed its checks at the last look.
    failing: Vec<bool>,
    /// For each lane, room for as many unsolved positions as it has checks, and how many the lane has.
    unsolved: Vec<u8>,
    counts: Vec<usize>,
    /// Room for the open columns of one lane, or in GF(2^16) of a pair.
    columns: Vec<usize>,
    /// With corrupt packets mixed into the others, a lane is wrong throughout, and a guess only adds errors.
    pub is_wary: bool,
}

impl GuardsTurn {
    pub fn new(codec: &Codec, guard: &Guard) -> Result<Self> {
        let (room, count) = (codec.shape.window(), guard.lanes());
        Ok(Self {
            lanes: Lanes::new(guard)?,
            count,
            failing: with_room(room * count)?,
            unsolved: filled(guard.syndromes_size(), 0)?,
            counts: filled(count, 0)?,
            columns: with_room(2 * LONGEST_WORD)?,
            is_wary: false,
        })
    }

    pub fn passes(&self, packet: usize) -> bool {
        !self.failing[packet * self.count..][..self.count].contains(&true)
    }

    pub fn count_failing(&self) -> usize {
        self.failing.iter().filter(|&&fails| fails).count()
    }

    /// Mends each lane alone, given the bytes that are not solved. Says whether a lane was changed.
    pub fn mend_lanes(&mut self, work: &mut Work, open: impl Iterator<Item = usize>) -> bool {
        let (codec, count, room) = (work.codec, self.count, self.unsolved.len() / self.count);
        let guard = guard(codec.codec);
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
            let is_clean = work.estimate.labels[packet] || {
                charge_for_measuring(codec, 1);
                self.lanes.measure(&codec, work.estimate.row(packet))
            };
            for lane in 0..count {
                let mut fails = !is_clean && self.lanes.is_hit(&codec, lane);
                if fails && !codec.is_spent() {
                    let suspect = self.unsolved[lane * room..][..room].get(..self.counts[lane]);
                    let suspect = suspect.unwrap_or_default();
                    codec.charge_steps(steps_to_decode(guard) << usize::from(!suspect.is_empty()));
                    if let Some(errors) = self.lanes.find(guard, lane, suspect, most_risk) {
                        guard.mend(work.estimate.row_mut(packet), lane, errors);
                        (fails, changed) = (false, true);
                    }
                }
                self.failing.push(fails);
            }
            work.estimate.labels[packet] = self.passes(packet);
        }
        changed
    }

    /// Solves the columns of each lane in which no more packets fail than there are checks.
    pub fn erase_failing(&mut self, work: &mut Work, table: &mut Table, part: &mut Table) -> bool {
        let is_dense = table.is_nearly_all_open(work.codec.shape);
        let (codec, unit, mut solved) = (work.codec, work.codec.unit(), false);
        for first in (0..self.count).step_by(unit).take_while(|_| !codec.is_spent()) {
            let fails = |&packet: &usize| {
                self.failing[packet * self.count + first..][..unit].contains(&true)
            };
            let failing = (0..work.packets()).filter(fails);
            let Some(free) = table.checks().checked_sub(failing.clone().count()) else { continue };
            // With no check left over, dense damage from a wrong coefficient in another lane would pass unseen.
            let risk =
                if free == 0 { 1.0 } else { by_chance(8 + free * codec.network.symbol_bits()) };
            if (usize::from(is_dense)..table.checks()).contains(&free) && risk <= work.most_risk {
                let words = (first..work.size()).step_by(self.count);
                let places = words.flat_map(|place| place as u32..(place + unit) as u32);
                let columns = places.filter_map(|place| table.places.binary_search(&place).ok());
                self.columns.clear();
                self.columns.extend(columns.filter(|&column| table.open[column] != 0));
                codec.charge_steps(LONGEST_WORD * 8 + table.checks() * self.columns.len());
                part.copy_part(table, self.columns.iter().copied());
                let erases = |packet| part.erase(codec, packet).is_some();
                if !self.columns.is_empty() && { failing }.all(erases) {
                    part.survey(codec);
                    solved |= part.solve(work.estimate);
                    table.take_back(part, self.columns.iter().copied());
                }
            }
        }
        solved
    }
}
