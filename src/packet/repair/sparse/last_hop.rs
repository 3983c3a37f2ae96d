//! Mends the bytes that went wrong on the last hop, with no parity at all.
//!
//! There an error is still in one packet. A column of the checks that is a multiple of one packet's
//! shares is one wrong byte in that packet, and gives its value. In an XOR network the same holds bit
//! by bit. Dense damage is first taken out of the checks, at the price of one check for each packet.
//!
//! The packets that made the checks have errors too, and the more checks there are, the more often a
//! column has one. So a few checks at a time, a *panel*, are asked, until one can tell.

use crate::error::Result;
use crate::field::{Gf256, first_nonzero};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{filled, with_room};
use crate::packet::format::{Network, Shape};
use crate::packet::space::{Checks, Space};

const MOST: usize = Checks::MOST;
const MOST_PANELS: usize = 4;
/// Columns taken at a time.
const CHUNK: usize = 256;

/// One packet's shares in a panel, scaled so that the first is one.
#[derive(Clone, Copy)]
struct Signature {
    shares: [u8; MOST],
    /// The slots come first, and then the packets of the checks.
    packet: usize,
    scale: u8,
}

pub struct LastHop {
    /// The combinations of the checks that are free of dense damage, and their shares.
    free: Vec<u8>,
    shares: Vec<u8>,
    /// For each panel, every packet's signature, sorted.
    signatures: Vec<Signature>,
    panel_size: usize,
    columns: Vec<u8>,
    /// The checks that hold the dense damage of the slots.
    dense: Vec<usize>,
    /// A payload that is not zero at the columns that are left wrong.
    unmended: Vec<u8>,
}

impl LastHop {
    pub fn new(shape: Shape) -> Result<Self> {
        let packets = shape.packets() + MOST;
        Ok(Self {
            free: with_room(MOST * MOST)?,
            shares: filled(MOST * packets, 0)?,
            signatures: with_room(MOST_PANELS * packets)?,
            panel_size: 0,
            columns: filled(MOST * CHUNK, 0)?,
            dense: with_room(MOST)?,
            unmended: filled(shape.width(), 0)?,
        })
    }

    /// Takes in the checks, whose clean columns lie in `dense`. Gives how many payloads of dense
    /// damage `mend` will write.
    pub fn prepare(&mut self, space: &Space, dense: &Echelon) -> usize {
        let (bytes, checks, n) = (space.codec().bytes(), space.checks(), space.slots().len());
        let (count, basis) = (checks.count(), || dense.pivots().iter().zip(dense.heads().iter()));
        self.free.clear();
        for check in (0..count).filter(|check| !dense.pivots().contains(check)) {
            let mut combination = [0; MOST];
            combination[check] = 1;
            basis().for_each(|(&pivot, vector)| combination[pivot] = vector[check]);
            self.free.extend_from_slice(&combination[..count]);
        }
        // Damage that shows in one check alone is in that check's own packet, and not in the word.
        let in_slots =
            basis().filter(|(_, vector)| vector.iter().filter(|&&byte| byte != 0).count() > 1);
        self.dense.clear();
        self.dense.extend(in_slots.map(|(&pivot, _)| pivot));

        let (free, packets) = (Rows::packed(&self.free, count - dense.rank(), count), n + count);
        bytes.mul_into(
            RowsMut::strided(&mut self.shares, free.count(), n, packets),
            free,
            checks.shares(),
        );
        for (shares, own) in self.shares.chunks_exact_mut(packets).zip(free.iter()) {
            shares[n..].copy_from_slice(own);
        }

        let least = if space.codec().network == Network::Gf2 { 16 } else { 4 };
        let panels = (free.count() / least).clamp(1, MOST_PANELS);
        self.panel_size = free.count() / panels;
        self.signatures.clear();
        for panel in self.shares.chunks_exact(self.panel_size * packets).take(panels) {
            let start = self.signatures.len();
            self.signatures.extend((0..packets).map(|packet| {
                let (shares, scale) =
                    normalised(bytes, panel[packet..].iter().step_by(packets).copied());
                Signature { shares, packet, scale }
            }));
            self.signatures[start..].sort_unstable_by_key(|signature| signature.shares);
        }
        self.dense.len()
    }

    /// Mends the word, and writes the values of its dense damage.
    pub fn mend(&mut self, space: &Space, word: &mut [u8], dense: &mut [u8]) {
        let (bytes, checks, width) = (space.codec().bytes(), space.checks(), self.unmended.len());
        let free = Rows::packed(&self.free, self.free.len() / checks.count(), checks.count());
        for (&check, values) in self.dense.iter().zip(dense.chunks_exact_mut(width)) {
            values.copy_from_slice(checks.payloads().row(check));
        }
        for start in (0..width).step_by(CHUNK) {
            let chunk = start..width.min(start + CHUNK);
            let columns = RowsMut::strided(&mut self.columns, free.count(), chunk.len(), CHUNK);
            bytes.mul_into(columns, free, checks.payloads().columns(chunk.clone()));
            let wrong = &mut self.unmended[chunk.clone()];
            wrong.fill(0);
            for check in self.columns.chunks_exact(CHUNK).take(free.count()) {
                wrong.iter_mut().zip(check).for_each(|(any, byte)| *any |= byte);
            }

            let mut at = start;
            while let Some(skipped) = first_nonzero(&self.unmended[at..chunk.end]) {
                at += skipped;
                let mut mend_bits = |mask: u8| {
                    let found = self.culprit(space, at - start, mask);
                    found.map(|error| self.undo(space, error, at, (word, dense))).is_some()
                };
                let mut left = self.unmended[at];
                if mend_bits(0xFF) {
                    left = 0;
                } else if space.codec().network == Network::Gf2 {
                    let bits = (0..8).map(|bit| 1 << bit).filter(|mask| left & mask != 0);
                    left = bits.filter(|&mask| !mend_bits(mask)).sum();
                }
                self.unmended[at] = left;
                at += 1;
            }
        }
    }

    pub fn unmended(&self) -> &[u8] {
        &self.unmended
    }

    /// The one packet whose error explains some bits of a column of the chunk, and that error.
    fn culprit(&self, space: &Space, column: usize, mask: u8) -> Option<(usize, u8)> {
        let (bytes, packets) =
            (space.codec().bytes(), space.slots().len() + space.checks().count());
        let panels = self.columns.chunks_exact(self.panel_size * CHUNK);
        panels.zip(self.signatures.chunks_exact(packets)).find_map(|(panel, signatures)| {
            let (shares, scale) =
                normalised(bytes, panel[column..].iter().step_by(CHUNK).map(|byte| byte & mask));
            if scale == 0 {
                // The error is in the packet of another panel's check.
                return Some((0, 0));
            }
            let from = signatures.partition_point(|signature| signature.shares < shares);
            let mut matching =
                signatures[from..].iter().take_while(|signature| signature.shares == shares);
            let only = matching.next().filter(|_| matching.next().is_none())?;
            Some((only.packet, bytes.mul(scale, bytes.invert(only.scale))))
        })
    }

    /// Takes an error in one column of a packet out of the word and the dense values.
    fn undo(
        &self,
        space: &Space,
        error: (usize, u8),
        at: usize,
        (word, dense): (&mut [u8], &mut [u8]),
    ) {
        let ((packet, value), bytes, width) = (error, space.codec().bytes(), self.unmended.len());
        let n = space.slots().len();
        for (index, &check) in self.dense.iter().enumerate() {
            let shares = space.checks().shares().row(check);
            let share = shares.get(packet).copied().unwrap_or(u8::from(packet == n + check));
            dense[index * width + at] ^= bytes.mul(value, share);
        }
        if packet < n {
            for (position, multiple) in space.spread(packet) {
                word[position * width + at] ^= bytes.mul(value, multiple);
            }
        }
    }
}

/// Some bytes over the first of them that is not zero, and that one. Zeros give zeros.
fn normalised(bytes: &Gf256, column: impl Iterator<Item = u8>) -> ([u8; MOST], u8) {
    let (mut scaled, mut first, mut inverse) = ([0; MOST], 0, 0);
    for (scaled, byte) in scaled.iter_mut().zip(column) {
        if first == 0 && byte != 0 {
            (first, inverse) = (byte, bytes.invert(byte));
        }
        *scaled = bytes.mul(inverse, byte);
    }
    (scaled, first)
}
