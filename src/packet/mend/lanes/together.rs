//! Mends packets that are wrong in the same columns, as all are behind a relay that took in damage.
//!
//! In each lane their syndromes have one shift register. If a group has none, its halves may: the group may hold
//! a packet with damage of its own, or have too many bad columns in all.

use std::ops::Range;

use super::alone::{SURE, charge_for_measuring, guard, steps_to_decode};
use crate::codes::reed_solomon::{Errors, Together};
use crate::error::Result;
use crate::field::is_zero;
use crate::kernel::Rows;
use crate::memory::{List, copy_bytes, with_room};
use crate::packet::format::{Codec, Guard};
use crate::packet::mend::allowance::Metered;
use crate::packet::mend::estimate::{Estimate, list_of_packets};

pub struct Group {
    /// A copy of each packet that is not sound, labelled with its index. A mend that holds in only some lanes may be
    /// chance, and stays in here.
    copies: List<usize>,
    /// The copies that may still be mended. `None` for one that has just failed.
    members: Vec<Option<usize>>,
    /// The syndromes of each copy, and those of the members in the lane at hand.
    syndromes: Vec<u8>,
    words: Vec<u8>,
    together: Together,
    errors: Box<Errors>,
}

impl Group {
    pub fn new(codec: &Codec, guard: &Guard) -> Result<Self> {
        let room = codec.shape.window();
        Ok(Self {
            copies: list_of_packets(codec.shape)?,
            members: with_room(room)?,
            syndromes: with_room(room * guard.syndromes_size())?,
            words: with_room(room * guard.most_checks())?,
            together: Together::new(&guard.code, room, guard.most_checks())?,
            errors: Errors::boxed()?,
        })
    }

    /// Mends what it can of the packets that are not sound. With `splits`, the halves of a group that fails are tried.
    pub fn mend(&mut self, codec: Metered, packets: &mut Estimate, splits: bool) -> Result {
        let (guard, each) = (guard(codec.codec), guard(&codec).syndromes_size());
        self.copies.clear();
        self.members.clear();
        for (copy, packet) in (0..packets.len()).filter(|&at| !packets.labels[at]).enumerate() {
            self.copies.push(packets.row(packet), packet);
            self.members.push(Some(copy));
            self.syndromes.resize((copy + 1) * each, 0);
            guard.measure(packets.row(packet), &mut self.syndromes[copy * each..]);
        }
        charge_for_measuring(codec, 2 * self.members.len());
        for lane in 0..guard.lanes() {
            self.words.clear();
            for copy in self.members.iter().flatten() {
                self.words.extend(guard.of_lane(&self.syndromes[copy * each..][..each], lane));
            }
            self.mend_lane(codec, lane, 0..self.members.len(), splits)?;
            self.members.retain(Option::is_some);
            if self.members.is_empty() {
                break;
            }
        }
        for &copy in self.members.iter().flatten() {
            let (packet, mended) = (self.copies.labels[copy], self.copies.row(copy));
            if !codec.is_stuck(mended) {
                copy_bytes(packets.row_mut(packet), mended);
                packets.labels[packet] = true;
            }
        }
        Ok(())
    }

    fn mend_lane(
        &mut self,
        codec: Metered,
        lane: usize,
        group: Range<usize>,
        splits: bool,
    ) -> Result {
        let (guard, checks) = (guard(codec.codec), guard(&codec).checks(lane));
        codec.charge_steps(steps_to_decode(guard) + group.len() * checks * (checks / 4 + 8));
        let words = Rows::packed(&self.words[group.start * checks..], group.len(), checks);
        let locator = if group.len() > 1 { self.together.locate(words)? } else { None };
        let members = self.members[group.clone()].iter().flatten().zip(words.iter());
        // Whether a locator has its roots does not depend on the word, so all are mended or none.
        let is_mended = members.filter(|(_, word)| !is_zero(word)).all(|(&copy, syndromes)| {
            let (word, errors) = (guard.word(lane, syndromes), &mut *self.errors);
            let found = match locator {
                Some(locator) => guard.code.decode_with(word, locator, errors),
                None => group.len() == 1 && guard.code.decode(word, SURE, errors).is_some(),
            };
            found.then(|| guard.mend(self.copies.row_mut(copy), lane, errors)).is_some()
        });
        if !is_mended && splits && group.len() > 1 && !codec.is_spent() {
            let middle = group.start.midpoint(group.end);
            self.mend_lane(codec, lane, group.start..middle, splits)?;
            self.mend_lane(codec, lane, middle..group.end, splits)?;
        } else if !is_mended {
            self.members[group].fill(None);
        }
        Ok(())
    }
}
