//! Mends packets that are wrong in the same columns, as all are behind a relay that took in damage.
//!
//! In each lane their syndromes have one shift register. If a group has none, its halves may: it may hold
//! a packet with damage of its own, or have too many bad columns in all.

use std::ops::Range;

use super::alone::{SURE, charge_for_measuring, guard, steps_to_decode};
use crate::codes::reed_solomon::{Errors, Together};
use crate::error::Result;
use crate::field::is_zero;
use crate::kernel::Rows;
use crate::memory::{copy_bytes, with_room};
use crate::packet::format::{Codec, Guard};
use crate::packet::mend::allowance::Metered;
use crate::packet::mend::estimate::Estimate;

pub struct Group {
    /// The packets that may still be mended, by the caller's index, and a copy of each, by its turn.
    members: Vec<Member>,
    strings: Vec<u8>,
    syndromes: Vec<u8>,
    /// The members' syndromes in one lane.
    words: Vec<u8>,
    together: Together,
    errors: Box<Errors>,
}

#[derive(Clone, Copy)]
struct Member {
    index: usize,
    turn: usize,
    has_failed: bool,
}

impl Group {
    pub fn new(codec: &Codec, guard: &Guard) -> Result<Self> {
        let room = codec.shape.window();
        Ok(Self {
            members: with_room(room)?,
            strings: with_room(room * codec.shape.string_size())?,
            syndromes: with_room(room * guard.syndromes_size())?,
            words: with_room(room * guard.most_checks())?,
            together: Together::new(&guard.code, room, guard.most_checks())?,
            errors: Errors::boxed()?,
        })
    }

    /// Mends what it can of the packets that are not sound. With `split`, the halves of a group that fails are tried.
    pub fn mend(&mut self, codec: Metered, packets: &mut Estimate, split: bool) -> Result {
        let (guard, size) = (guard(codec.codec), codec.shape.string_size());
        let each = guard.syndromes_size();
        self.members.clear();
        self.strings.clear();
        for (turn, (index, string)) in packets.those(false).enumerate() {
            self.members.push(Member { index, turn, has_failed: false });
            self.strings.extend_from_slice(string);
            self.syndromes.resize((turn + 1) * each, 0);
            guard.measure(codec.bytes(), string, &mut self.syndromes[turn * each..]);
        }
        charge_for_measuring(codec, 2 * self.members.len());
        for lane in 0..guard.lanes() {
            self.words.clear();
            for member in &self.members {
                self.words
                    .extend(guard.of_lane(&self.syndromes[member.turn * each..][..each], lane));
            }
            self.mend_lane(codec, lane, 0..self.members.len(), split)?;
            self.members.retain(|member| !member.has_failed);
            if self.members.is_empty() {
                break;
            }
        }
        self.members.retain(|member| !codec.is_stuck(&self.strings[member.turn * size..][..size]));
        for &Member { index, turn, .. } in &self.members {
            copy_bytes(packets.string_mut(index), &self.strings[turn * size..][..size]);
            packets.is_sound[index] = true;
        }
        Ok(())
    }

    fn mend_lane(
        &mut self,
        codec: Metered,
        lane: usize,
        group: Range<usize>,
        split: bool,
    ) -> Result {
        let (guard, size, checks) =
            (guard(codec.codec), codec.shape.string_size(), guard(&codec).checks(lane));
        codec.charge_steps(steps_to_decode(guard) + group.len() * checks * (checks / 4 + 8));
        let words = Rows::packed(&self.words[group.start * checks..], group.len(), checks);
        let locator = if group.len() > 1 { self.together.locate(words)? } else { None };
        let hit =
            self.members[group.clone()].iter().zip(words.iter()).filter(|(_, word)| !is_zero(word));
        // Whether a locator has its roots does not depend on the word, so all are mended or none.
        let is_mended = { hit }.all(|(member, syndromes)| {
            let (word, errors) = (guard.word(lane, syndromes), &mut *self.errors);
            let found = match locator {
                Some(locator) => guard.code.decode_with(word, locator, errors),
                None => group.len() == 1 && guard.code.decode(word, SURE, errors).is_some(),
            };
            if found {
                guard.mend(&mut self.strings[member.turn * size..], lane, errors);
            }
            found
        });
        if !is_mended && split && group.len() > 1 && !codec.is_spent() {
            let middle = group.start.midpoint(group.end);
            self.mend_lane(codec, lane, group.start..middle, split)?;
            self.mend_lane(codec, lane, middle..group.end, split)?;
        } else if !is_mended {
            self.members[group].iter_mut().for_each(|member| member.has_failed = true);
        }
        Ok(())
    }
}
