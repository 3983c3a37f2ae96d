//! Traps corrupt packets that were mixed into others (Silva, Kschischang and Kötter call it error trapping).
//!
//! A packet's syndromes depend on its error alone, so a combination whose syndromes cancel is clean. With t
//! corrupt packets mixed into all, the syndromes have rank t. The first t packets stay in the trap, and each
//! later one gives a clean one.

use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{filled, with_room};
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
    /// Whether what it holds is known to span no lane, and the syndromes with which that is tested.
    is_vetted: bool,
    probe: Vec<u8>,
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
            is_vetted: false,
            probe: filled(guard.syndromes_size(), 0)?,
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
        let count = self.count;
        if count == 0 || self.spare_bits(codec, lanes) < SPARE_BITS {
            return false;
        }
        if !self.is_vetted {
            if self.relations.cancel(codec, count, lanes.syndromes()).is_none() {
                return false;
            }
            if self.spans_a_lane(codec) {
                self.clear();
                return false;
            }
            self.is_vetted = true;
        }
        let Some(factors) = self.relations.cancel(codec, count, lanes.syndromes()) else {
            return false;
        };
        let factors = Rows::single(&factors[..count * codec.unit()]);
        let held = Rows::packed(&self.strings, count, string.len());
        codec.combine(RowsMut::single(string), factors, held);
        true
    }

    /// Takes a packet that nothing could be done for.
    pub fn hold(&mut self, codec: &Codec, string: &[u8], lanes: &Lanes) {
        let (count, syndromes) = (self.count, lanes.syndromes());
        if count < self.room && self.relations.cancel(codec, count, syndromes).is_none() {
            self.relations.keep(codec, count, syndromes);
            self.strings.extend_from_slice(string);
            (self.count, self.is_vetted) = (count + 1, false);
        } else {
            // It is full of errors that have nothing in common, and would stay so.
            self.clear();
        }
    }

    /// Then any error in that lane cancels, whatever it is. Bit errors do that, unseen beneath corruption.
    fn spans_a_lane(&mut self, codec: &Codec) -> bool {
        (0..guard(codec).lanes()).any(|lane| {
            self.probe[lane] = 1;
            let cancels = self.relations.cancel(codec, self.count, &self.probe).is_some();
            self.probe[lane] = 0;
            cancels
        })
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
