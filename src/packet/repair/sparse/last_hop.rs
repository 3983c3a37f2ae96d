//! Mends the bytes that went wrong on the last hop, with no parity at all.
//!
//! There an error is still in one packet. A column of the checks that is a multiple of one packet's
//! shares is one wrong byte in that packet, and gives its value. In an XOR network the same holds bit
//! by bit. Dense damage is first taken out of the checks, at the price of one check for each packet.
//!
//! The packets that made the checks have errors too, and the more checks there are, the more often a
//! column has one. So a few checks at a time, a *panel*, are asked, until one can tell.

use super::bad_packets::BadPackets;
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
    /// Combinations of the checks, and every packet's share in them. The first `free` are free of
    /// dense damage. The others are the values of that which `bad_packets` does not remove.
    combinations: Vec<u8>,
    shares: Vec<u8>,
    free: usize,
    /// For each panel, every packet's signature, sorted.
    signatures: Vec<Signature>,
    panel_size: usize,
    columns: Vec<u8>,
    bad_packets: BadPackets,
    /// A payload that is not zero at the columns that are left wrong.
    unmended: Vec<u8>,
}

impl LastHop {
    pub fn new(shape: Shape) -> Result<Self> {
        let packets = shape.packets() + MOST;
        Ok(Self {
            combinations: with_room(MOST * MOST)?,
            free: 0,
            shares: filled(MOST * packets, 0)?,
            signatures: with_room(MOST_PANELS * packets)?,
            panel_size: 0,
            columns: filled(MOST * CHUNK, 0)?,
            bad_packets: BadPackets::new(shape.packets())?,
            unmended: filled(shape.width(), 0)?,
        })
    }

    /// Takes in the checks, whose clean columns lie in `dense`. Gives how many payloads of dense
    /// damage `mend` will write.
    pub fn prepare(&mut self, space: &Space, dense: &mut Echelon) -> usize {
        let mut left = self.separate(space, dense);
        // Two bad packets that hide each other have the same signature. Taking one of them to be bad on
        // its own as well costs a check, and shows both.
        for _ in 0..left {
            let Some(packet) = self.twin(space).filter(|_| left > 0 && self.free > 3) else {
                break;
            };
            let shares = dense.candidate().0.iter_mut().enumerate().take(space.checks().count());
            shares.for_each(|(check, share)| *share = space.checks().share(check, packet));
            dense.reduce(space.codec().bytes());
            dense.keep(space.codec().bytes());
            left = self.separate(space, dense);
        }
        left
    }

    /// A packet that has the same signature as another.
    fn twin(&self, space: &Space) -> Option<usize> {
        let first_panel = &self.signatures[..space.slots().len() + space.checks().count()];
        let twins = first_panel
            .windows(2)
            .find(|pair| pair[0].scale != 0 && pair[0].shares == pair[1].shares);
        Some(twins?[0].packet)
    }

    fn separate(&mut self, space: &Space, dense: &Echelon) -> usize {
        let (bytes, count) = (space.codec().bytes(), space.checks().count());
        let packets = space.slots().len() + count;
        self.combinations.clear();
        self.free = count - dense.rank();
        add_blind_to(dense, 0..count, (&mut self.combinations, count));
        self.work_out_shares(space);
        self.bad_packets.identify(
            space,
            dense.pivots(),
            Rows::packed(&self.shares, self.free, packets),
        );
        add_blind_to(
            self.bad_packets.shares(),
            dense.pivots().iter().copied(),
            (&mut self.combinations, count),
        );
        self.work_out_shares(space);

        let least = if space.codec().network == Network::Gf2 { 16 } else { 4 };
        let panels = (self.free / least).clamp(1, MOST_PANELS);
        self.panel_size = self.free / panels;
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
        self.combinations.len() / count - self.free
    }

    fn work_out_shares(&mut self, space: &Space) {
        let (n, count) = (space.slots().len(), space.checks().count());
        let combinations = Rows::packed(&self.combinations, self.combinations.len() / count, count);
        let of_slots = RowsMut::strided(&mut self.shares, combinations.count(), n, n + count);
        space.codec().bytes().mul_into(of_slots, combinations, space.checks().shares());
        for (shares, own) in self.shares.chunks_exact_mut(n + count).zip(combinations.iter()) {
            shares[n..].copy_from_slice(own);
        }
    }

    /// Mends the word, and writes the values of the dense damage that is left in it.
    pub fn mend(&mut self, space: &Space, word: &mut [u8], dense: &mut [u8]) {
        let (bytes, checks, width) = (space.codec().bytes(), space.checks(), self.unmended.len());
        let (free, left) = self.combinations.split_at(self.free * checks.count());
        let [free, left] = [free, left]
            .map(|rows| Rows::packed(rows, rows.len() / checks.count(), checks.count()));
        self.bad_packets.remove(space, word);
        bytes.mul_into(RowsMut::packed(dense, left.count(), width), left, checks.payloads());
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
        let (count, packets) = (
            self.combinations.len() / space.checks().count(),
            space.slots().len() + space.checks().count(),
        );
        for (index, row) in (self.free..count).enumerate() {
            dense[index * width + at] ^= bytes.mul(value, self.shares[row * packets + packet]);
        }
        for (position, multiple) in self.bad_packets.side_effects(space, packet).enumerate() {
            word[position * width + at] ^= bytes.mul(value, multiple);
        }
        if packet < space.slots().len() {
            for (position, multiple) in space.spread(packet) {
                word[position * width + at] ^= bytes.mul(value, multiple);
            }
        }
    }
}

/// Appends, for each of the checks that is not a pivot of the subspace, the combination of it and the
/// pivots that is zero on that subspace. A combination has `len` factors.
fn add_blind_to(
    subspace: &Echelon,
    checks: impl Iterator<Item = usize>,
    (out, len): (&mut Vec<u8>, usize),
) {
    for check in checks.filter(|check| !subspace.pivots().contains(check)) {
        let mut combination = [0; MOST];
        combination[check] = 1;
        for (&pivot, vector) in subspace.pivots().iter().zip(subspace.heads().iter()) {
            combination[pivot] = vector[check];
        }
        out.extend_from_slice(&combination[..len]);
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
