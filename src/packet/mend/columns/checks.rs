//! The checks of an estimate: one for each packet whose coefficients depend on the packets before it.

use super::table::Table;
use crate::error::Result;
use crate::kernel::Rows;
use crate::linalg::Relations;
use crate::memory::with_room;
use crate::packet::format::Codec;
use crate::packet::mend::allowance::Metered;

pub struct Checks {
    relations: Relations,
    /// The coefficients that the relations were found from.
    heads: Vec<u8>,
    /// The latest checks, each with room for the shares of a full window.
    found: Vec<u8>,
    stride: usize,
    most: usize,
    /// In place of the checks, once dense damage has taken some: the combinations that are free of it.
    narrowed: Vec<u8>,
    /// The packets that are in no narrowed check, because they are the dense damage.
    lost: Vec<usize>,
}

impl Checks {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (room, most) = (codec.shape.window(), codec.shape.surplus());
        let (stride, head) = (room * codec.unit(), codec.coefficients_size());
        Ok(Self {
            relations: Relations::new(codec, head, room)?,
            heads: with_room(room * head)?,
            found: with_room(most * stride)?,
            stride,
            most,
            narrowed: with_room(most * stride)?,
            lost: with_room(room)?,
        })
    }

    /// Goes on from the coefficients seen so far, or starts again if one of them has changed.
    pub fn follow(&mut self, codec: Metered, strings: Rows) {
        let size = codec.coefficients_size();
        let mut heads = strings.iter().map(|string| &string[..size]);
        if !self.heads.chunks_exact(size).all(|seen| heads.next() == Some(seen)) {
            self.relations.clear();
            self.heads.clear();
            self.found.clear();
            self.widen();
        }
        for packet in self.heads.len() / size..strings.count() {
            let head = &strings.row(packet)[..size];
            codec.charge_pass(2 * self.relations.rank(), Relations::width(&codec, size));
            self.heads.extend_from_slice(head);
            if !self.relations.cancel(&codec, head) {
                self.relations.keep(&codec, packet);
                continue;
            }
            if self.found.len() == self.most * self.stride {
                self.found.drain(..self.stride);
            }
            let start = self.found.len();
            self.found.resize(start + self.stride, 0);
            self.relations.write_factors(&mut self.found[start..]);
            self.found[start + packet * codec.unit()] = 1;
        }
    }

    pub fn rows(&self, codec: &Codec) -> Rows<'_> {
        let rows = if self.narrowed.is_empty() { &self.found } else { &self.narrowed };
        let shares = self.heads.len() / codec.coefficients_size() * codec.unit();
        Rows::strided(rows, rows.len() / self.stride, shares, self.stride)
    }

    /// Keeps only the table's free rows, of which there is at least one.
    pub fn narrow(&mut self, codec: &Codec, table: &Table) {
        self.narrowed.clear();
        for check in table.free_checks() {
            self.narrowed.extend_from_slice(check);
            self.narrowed.resize(self.narrowed.len().next_multiple_of(self.stride), 0);
        }
        self.lost.extend(table.implicated(codec));
    }

    /// Goes back to all the checks.
    pub fn widen(&mut self) {
        self.narrowed.clear();
        self.lost.clear();
    }

    pub fn is_narrowed(&self) -> bool {
        !self.narrowed.is_empty()
    }

    pub fn is_lost(&self, packet: usize) -> bool {
        self.lost.contains(&packet)
    }
}
