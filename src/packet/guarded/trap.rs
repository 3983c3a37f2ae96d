//! Traps corrupt packets that were mixed into others (Silva, Kschischang and Kötter call it error trapping).
//!
//! A packet's syndromes depend on its error alone, so a combination whose syndromes cancel is clean. With t
//! corrupt packets mixed into all, the syndromes have rank t. The first t packets stay in the trap, and each
//! later one gives a clean one.

use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::memory::with_room;
use crate::packet::format::{Codec, Guard, MAX_CORRUPT};
use crate::packet::lanes::{Lanes, guard};
use crate::packet::relations::Relations;

/// The bits that must cancel without being made to, in the lanes that were hit.
const SPARE_BITS: usize = 16;
/// A long guard's syndromes take much room, so it holds only as many packets as have this many bytes of them.
const SYNDROME_BYTES: usize = 1 << 20;

pub struct Trap {
    relations: Relations,
    /// Packets whose syndromes are independent.
    strings: Vec<u8>,
    count: usize,
    room: usize,
    /// Which lanes the last packet was hit in.
    hit: Vec<bool>,
}

impl Trap {
    pub fn new(codec: &Codec, guard: &Guard) -> Result<Self> {
        let width = Relations::width(codec, guard.syndromes_size());
        let room = (SYNDROME_BYTES / width).clamp(16, MAX_CORRUPT).min(width / codec.unit());
        Ok(Self {
            relations: Relations::new(codec, guard.syndromes_size(), room + 1)?,
            strings: with_room(room * codec.shape.string_size())?,
            count: 0,
            room,
            hit: with_room(guard.lanes())?,
        })
    }

    pub fn clear(&mut self) {
        self.relations.clear();
        self.strings.clear();
        self.count = 0;
    }

    /// So many dimensions of what it was shown are corrupt, at least.
    pub fn rank(&self) -> usize {
        self.count
    }

    /// Makes a damaged packet, which has these lanes, into a clean one if it can, and says so.
    pub fn clean(&mut self, codec: &Codec, string: &mut [u8], lanes: &Lanes) -> bool {
        let is_safe = self.spare_bits(codec, lanes) >= SPARE_BITS;
        let (count, syndromes) = (self.count, lanes.syndromes());
        match self.relations.cancel(codec, count, syndromes) {
            Some(factors) if is_safe => {
                let held = Rows::packed(&self.strings, count, string.len());
                codec.combine(
                    RowsMut::single(string),
                    Rows::single(&factors[..count * codec.unit()]),
                    held,
                );
                return true;
            }
            None if count < self.room => {
                self.relations.keep(codec, count, syndromes);
                self.strings.extend_from_slice(string);
                self.count += 1;
            }
            // It is full of errors that have nothing in common, and would stay so.
            _ => self.clear(),
        }
        false
    }

    fn spare_bits(&mut self, codec: &Codec, lanes: &Lanes) -> usize {
        let (guard, hit) = (guard(codec), &mut self.hit);
        hit.clear();
        hit.extend((0..guard.lanes()).map(|lane| lanes.is_hit(codec, lane)));
        let checks: usize =
            (0..hit.len()).filter(|&lane| hit[lane]).map(|lane| guard.checks(lane)).sum();
        let spent = match hit.contains(&false) {
            true => self.relations.pivots(codec).filter(|byte| hit[byte % hit.len()]).count(),
            false => self.count * codec.unit(),
        };
        8 * checks - spent * codec.network.symbol_bits().min(8)
    }
}
