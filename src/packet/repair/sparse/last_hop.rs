//! Mends the bytes that went wrong on the last hop, with no parity at all.
//!
//! There an error is still in one packet. A column of the checks that is a multiple of one packet's
//! shares is one wrong byte in that packet, and gives its value. Where a byte has several symbols, the
//! same holds for each. Dense damage is first taken out of the checks, at the price of one check for
//! each packet.

use super::bad_packets::BadPackets;
use super::signatures::Signatures;
use crate::error::Result;
use crate::field::first_nonzero;
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{filled, with_room};
use crate::packet::format::{Codec, Pair, Shape};
use crate::packet::space::{Checks, Space};

const MOST: usize = Checks::MOST;
/// Columns taken at a time.
const CHUNK: usize = 256;

pub struct LastHop {
    /// Combinations of the checks, and every packet's share in them. The first `free` are free of
    /// dense damage. The others are the values of that which `bad_packets` does not remove.
    combinations: Vec<u8>,
    shares: Vec<u8>,
    free: usize,
    signatures: Signatures,
    bad_packets: BadPackets,
    /// A payload that is not zero at the columns that are left wrong.
    unmended: Vec<u8>,
}

impl LastHop {
    /// What `mend` takes.
    pub const SCRATCH: usize = MOST * CHUNK;

    pub fn new(shape: Shape) -> Result<Self> {
        let packets = shape.positions() + MOST;
        Ok(Self {
            combinations: with_room(MOST * MOST)?,
            free: 0,
            shares: filled(MOST * packets, 0)?,
            signatures: Signatures::new(shape)?,
            bad_packets: BadPackets::new(shape.positions())?,
            unmended: filled(shape.width(), 0)?,
        })
    }

    /// Takes in the checks, whose clean columns lie in `dense`. Gives how many payloads of dense
    /// damage `mend` will write, unless it leaves no check free.
    pub fn prepare(&mut self, space: &Space, dense: &mut Echelon) -> Option<usize> {
        let mut left = self.separate(space, dense);
        // Two bad packets that hide each other have the same signature. Taking one of them to be bad on
        // its own as well costs a check, and shows both.
        for _ in 0..left.unwrap_or(0) {
            let wanted = left > Some(0) && self.free > 3 * space.codec().shape.parts;
            let Some(packet) = self.signatures.twin().filter(|_| wanted) else { break };
            let shares = dense.candidate().0.iter_mut().enumerate().take(space.checks().count());
            shares.for_each(|(check, share)| *share = space.checks().share(check, packet));
            dense.keep_if_new(space.codec().bytes());
            left = self.separate(space, dense);
        }
        left
    }

    fn separate(&mut self, space: &Space, dense: &mut Echelon) -> Option<usize> {
        close_under_x(space.codec(), dense);
        let count = space.checks().count();
        let packets = space.slots().len() + count;
        self.combinations.clear();
        self.free = Some(count - dense.rank()).filter(|&free| free > 0)?;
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

        self.signatures.rebuild(
            space.codec(),
            Rows::packed(&self.shares, self.free, packets),
            packets,
        );
        Some(self.combinations.len() / count - self.free)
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
    pub fn mend(&mut self, space: &Space, word: &mut [u8], dense: &mut [u8], scratch: &mut [u8]) {
        let (bytes, checks, width) = (space.codec().bytes(), space.checks(), self.unmended.len());
        let (free, left) = self.combinations.split_at(self.free * checks.count());
        let [free, left] = [free, left]
            .map(|rows| Rows::packed(rows, rows.len() / checks.count(), checks.count()));
        self.bad_packets.remove(space, word);
        bytes.mul_into(RowsMut::packed(dense, left.count(), width), left, checks.payloads());
        for start in (0..width).step_by(CHUNK) {
            let chunk = start..width.min(start + CHUNK);
            let columns = RowsMut::strided(scratch, free.count(), chunk.len(), CHUNK);
            bytes.mul_into(columns, free, checks.payloads().columns(chunk.clone()));
            let wrong = &mut self.unmended[chunk.clone()];
            wrong.fill(0);
            for check in scratch.chunks_exact(CHUNK).take(free.count()) {
                wrong.iter_mut().zip(check).for_each(|(any, byte)| *any |= byte);
            }

            let mut at = start;
            while let Some(skipped) = first_nonzero(&self.unmended[at..chunk.end]) {
                at += skipped;
                let mut mend_bits = |mask: u8| {
                    let checks = Rows::packed(scratch, self.free, CHUNK);
                    let found = self.signatures.culprit(space.codec(), checks, at - start, mask);
                    let Some((packet, values)) = found else { return false };
                    for (value, part) in
                        values.into_iter().zip(packet..).filter(|&(value, _)| value != 0)
                    {
                        self.undo(space, (part, value), at, (word, dense));
                    }
                    true
                };
                let mut left = self.unmended[at];
                if mend_bits(0xFF) {
                    left = 0;
                } else if let bits @ ..8 = space.codec().network.symbol_bits() {
                    let symbols = (0..8).step_by(bits).map(|shift| ((1 << bits) - 1) << shift);
                    left = symbols.filter(|&mask| left & mask != 0 && !mend_bits(mask)).sum();
                }
                self.unmended[at] = left;
                at += 1;
            }
        }
    }

    pub fn unmended(&self) -> &[u8] {
        &self.unmended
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

/// In GF(2^16) the checks are pairs of halves, and stay so only if dense damage is a subspace of words.
fn close_under_x(codec: &Codec, subspace: &mut Echelon) {
    let Some(halves) = &codec.halves else { return };
    let mut vectors = [[[0; 2]; MOST / 2]; MOST];
    let rank = subspace.rank();
    vectors
        .iter_mut()
        .zip(subspace.heads().iter())
        .for_each(|(to, from)| to.as_flattened_mut().copy_from_slice(from));
    for vector in &vectors[..rank] {
        let raised: [Pair; MOST / 2] = vector.map(|pair| halves.times_x(codec.bytes(), pair));
        subspace.candidate().0.copy_from_slice(raised.as_flattened());
        subspace.keep_if_new(codec.bytes());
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
