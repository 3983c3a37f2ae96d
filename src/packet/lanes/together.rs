//! Mends packets that are wrong in the same columns, as all are behind a relay that took in damage.
//!
//! In each lane their syndromes have one shift register. If a group has none, its halves may: it may hold
//! a packet with damage of its own, or have too many bad columns in all.

use std::ops::Range;

use super::alone::{SURE, guard};
use crate::codes::reed_solomon::{Errors, Together};
use crate::error::Result;
use crate::field::is_zero;
use crate::kernel::Rows;
use crate::memory::with_room;
use crate::packet::format::{Codec, Guard};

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
    /// With room for so many packets.
    pub fn new(codec: &Codec, guard: &Guard, room: usize) -> Result<Self> {
        Ok(Self {
            members: with_room(room)?,
            strings: with_room(room * codec.shape.string_size())?,
            syndromes: with_room(room * guard.syndromes_size())?,
            words: with_room(room * guard.most_checks())?,
            together: Together::new(&guard.code, room, guard.most_checks())?,
            errors: Errors::boxed()?,
        })
    }

    /// Mends as many of these packets as it can, each under its index. With `split` it tries the halves of
    /// a group that fails.
    pub fn mend<'a>(
        &mut self,
        codec: &Codec,
        packets: impl Iterator<Item = (usize, &'a [u8])>,
        split: bool,
    ) -> Result {
        let (guard, each) = (guard(codec), guard(codec).syndromes_size());
        self.members.clear();
        self.strings.clear();
        for (turn, (index, string)) in packets.enumerate() {
            self.members.push(Member { index, turn, has_failed: false });
            self.strings.extend_from_slice(string);
            self.syndromes.resize((turn + 1) * each, 0);
            guard.measure(codec.bytes(), string, &mut self.syndromes[turn * each..]);
        }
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
        Ok(())
    }

    /// Those that it has mended.
    pub fn mended(&self, codec: &Codec) -> impl Iterator<Item = (usize, &[u8])> {
        let size = codec.shape.string_size();
        self.members
            .iter()
            .map(move |member| (member.index, &self.strings[member.turn * size..][..size]))
            .filter(|(_, string)| !codec.is_stuck(string))
    }

    fn mend_lane(
        &mut self,
        codec: &Codec,
        lane: usize,
        group: Range<usize>,
        split: bool,
    ) -> Result {
        let (guard, size, checks) =
            (guard(codec), codec.shape.string_size(), guard(codec).checks(lane));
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
        if !is_mended && split && group.len() > 1 {
            let middle = group.start.midpoint(group.end);
            self.mend_lane(codec, lane, group.start..middle, split)?;
            self.mend_lane(codec, lane, middle..group.end, split)?;
        } else if !is_mended {
            self.members[group].iter_mut().for_each(|member| member.has_failed = true);
        }
        Ok(())
    }
}
