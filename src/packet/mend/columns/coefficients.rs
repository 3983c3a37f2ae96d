//! Gives a packet whose coefficients are wrong the right ones back.
//!
//! Such a packet is wrong in nearly every solved column, and takes a check in all the others. But where the packet
//! has no errors it is still a combination of the other packets, and that combination has its coefficients.

use super::table::Table;
use super::work::Work;
use crate::error::Result;
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Relations;
use crate::memory::{filled, with_room};
use crate::packet::format::Codec;

/// The bytes beyond the coefficients' that confirm a combination.
const SPARE: usize = 4;
/// How many stretches of solved columns are tried, in the hope that the packet has no errors in one.
const STRETCHES: usize = 4;

pub struct Recovery {
    relations: Relations,
    /// A string that is all ones in the solved columns, and zero elsewhere.
    is_solved: Vec<u8>,
    /// The bytes that a stretch is made of.
    places: Vec<usize>,
    suspects: Vec<usize>,
    /// Each packet gets one chance in a search, so that recovering ends.
    recovered: Vec<usize>,
    head: Vec<u8>,
    factors: Vec<u8>,
    combination: Vec<u8>,
}

impl Recovery {
    pub fn new(codec: &Codec) -> Result<Self> {
        let size = codec.shape.string_size();
        let (room, len) = (codec.shape.window(), codec.coefficients_size() + SPARE);
        Ok(Self {
            relations: Relations::new(codec, len, room)?,
            is_solved: filled(size, 0)?,
            places: with_room(len)?,
            suspects: with_room(room)?,
            recovered: with_room(room)?,
            head: filled(len, 0)?,
            factors: filled(room * codec.unit(), 0)?,
            combination: filled(size, 0)?,
        })
    }

    pub fn start_search(&mut self) {
        self.recovered.clear();
    }

    /// Says whether a packet was changed.
    pub fn recover(&mut self, work: &mut Work, table: &Table) -> bool {
        let (start, len, unit) =
            (work.codec.coefficients_size(), self.head.len(), work.codec.unit());
        let solved = work.size() - start - table.count_open();
        if solved < len {
            return false;
        }
        work.codec.charge_pass(work.packets() + 8, work.size());
        self.is_solved[start..].fill(u8::MAX);
        table.open_places().for_each(|place| self.is_solved[place] = 0);
        let pairs = work.received.iter().zip(work.estimate.rows().iter()).enumerate();
        let is_suspect =
            |received, mended| !agree(received, mended, &self.is_solved, solved.div_ceil(4));
        let suspects = pairs.filter_map(|(packet, (a, b))| is_suspect(a, b).then_some(packet));
        self.suspects.clear();
        self.suspects.extend(suspects.filter(|packet| !self.recovered.contains(packet)));

        // What has hit the coefficients may go on after them, so the last stretch comes first.
        let suspects = self.suspects.len();
        for stretch in (1..=STRETCHES).rev() {
            if !self.suspects.is_empty() {
                let places = (start..work.size()).filter(|&place| self.is_solved[place] != 0);
                self.places.clear();
                let skipped = stretch * (solved - len) / STRETCHES / unit * unit;
                self.places.extend(places.skip(skipped).take(len));
                self.try_stretch(work, solved);
            }
        }
        self.suspects.len() < suspects
    }

    fn try_stretch(&mut self, work: &mut Work, solved: usize) {
        let Self { relations, is_solved, places, suspects, recovered, head, factors, combination } =
            self;
        let (codec, packets, start) = (work.codec, work.packets(), work.codec.coefficients_size());
        let gather = |head: &mut [u8], string: &[u8]| {
            head.iter_mut().zip(&*places).for_each(|(to, &place)| *to = string[place]);
        };
        codec.charge_steps(work.size() + packets * places.len() * 4);
        relations.clear();
        for (packet, string) in work.estimate.rows().iter().enumerate() {
            gather(head, string);
            if !relations.cancel(&codec, head) {
                relations.keep(&codec, packet);
            }
        }
        suspects.retain(|&packet| {
            let received = work.received.row(packet);
            gather(head, received);
            if !relations.cancel(&codec, head) {
                return true;
            }
            factors.fill(0);
            relations.write_factors(factors);
            let factors = Rows::single(&factors[..packets * codec.unit()]);
            combination.fill(0);
            codec.charge_pass(packets, combination.len());
            codec.combine(RowsMut::single(combination), factors, work.estimate.rows());
            if !agree(received, combination, is_solved, solved.div_ceil(2)) {
                return true;
            }
            work.estimate.labels[packet] = false;
            let string = work.estimate.row_mut(packet);
            for (at, byte) in string.iter_mut().enumerate() {
                *byte = combination[at] & is_solved[at] | received[at] & !is_solved[at];
            }
            string[..start].copy_from_slice(&combination[..start]);
            recovered.push(packet);
            false
        });
    }
}

/// Whether two strings agree in at least so many of the bytes that a mask has.
fn agree(a: &[u8], b: &[u8], mask: &[u8], least: usize) -> bool {
    let (mut chunks, mut count) = (a.chunks(128).zip(b.chunks(128)).zip(mask.chunks(128)), 0);
    chunks.any(|((a, b), mask)| {
        let same = a.iter().zip(b).zip(mask).map(|((a, b), mask)| u8::from(a == b) & mask);
        count += usize::from(same.sum::<u8>());
        count >= least
    })
}
