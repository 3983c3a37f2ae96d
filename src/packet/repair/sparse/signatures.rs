//! Tells which one packet's error a column of checks shows.
//!
//! Such a column is a multiple of that packet's shares. So both are scaled until their first symbol is
//! one, and compared. The packets that made the checks have errors too, and the more checks there are,
//! the more often a column has one. So a few checks at a time, a *panel*, are asked, until one can tell.
//!
//! In GF(2^16) a symbol is two bytes, and a wrong one is an error in both parts of a packet.

use crate::error::Result;
use crate::kernel::Rows;
use crate::memory::with_room;
use crate::packet::format::{Codec, Pair, Shape};
use crate::packet::space::Checks;

const MOST: usize = Checks::MOST;
const MOST_PANELS: usize = 4;

/// The shares in a panel of a packet's first part, scaled.
#[derive(Clone, Copy)]
struct Signature {
    shares: [u8; MOST],
    /// The slots come first, and then the packets of the checks.
    packet: u16,
    /// The first symbol before scaling, of each part.
    firsts: [Pair; 2],
}

pub struct Signatures {
    /// For each panel, every packet's signature, sorted.
    sorted: Vec<Signature>,
    per_panel: usize,
    panel_size: usize,
}

impl Signatures {
    pub fn new(shape: Shape) -> Result<Self> {
        Ok(Self {
            sorted: with_room(MOST_PANELS * (shape.positions() + MOST))?,
            per_panel: 0,
            panel_size: 0,
        })
    }

    /// Takes in at least one check, as a row of so many packets' shares.
    pub fn rebuild(&mut self, codec: &Codec, shares: Rows, packets: usize) {
        // Enough for two packets to have the same signature only rarely.
        let least = match codec.network.symbol_bits() {
            1 => 16,
            2 => 10,
            8 => 4,
            _ => 6,
        };
        let (parts, panels) = (codec.shape.parts, (shares.count() / least).clamp(1, MOST_PANELS));
        (self.per_panel, self.panel_size) =
            (packets / parts, shares.count() / parts / panels * parts);
        self.sorted.clear();
        for panel in (0..panels)
            .map(|panel| shares.rows(panel * self.panel_size..(panel + 1) * self.panel_size))
        {
            let start = self.sorted.len();
            self.sorted.extend((0..packets).step_by(parts).map(|packet| {
                let (shares, first) = normalised(codec, panel.iter().map(|row| row[packet]));
                let other = if parts == 1 {
                    [0, 1]
                } else {
                    normalised(codec, panel.iter().map(|row| row[packet + 1])).1
                };
                Signature { shares, packet: packet as u16, firsts: [first, other] }
            }));
            self.sorted[start..].sort_unstable_by_key(|signature| signature.shares);
        }
    }

    /// A packet that has the same signature as another.
    pub fn twin(&self) -> Option<usize> {
        let mut pairs = self.sorted[..self.per_panel].windows(2);
        Some(
            pairs.find(|pair| pair[0].firsts[0] != [0; 2] && pair[0].shares == pair[1].shares)?[0]
                .packet
                .into(),
        )
    }

    /// The one packet whose error explains the bits of `mask` in a column of the checks, and that
    /// error in each of its parts.
    pub fn culprit(
        &self,
        codec: &Codec,
        checks: Rows,
        column: usize,
        mask: u8,
    ) -> Option<(usize, Pair)> {
        self.sorted.chunks_exact(self.per_panel).zip((0..).step_by(self.panel_size)).find_map(
            |(signatures, first)| {
                let (shares, symbol) = normalised(
                    codec,
                    (first..first + self.panel_size).map(|at| checks.row(at)[column] & mask),
                );
                if symbol == [0; 2] {
                    // The error is in the packet of another panel's check.
                    return Some((0, symbol));
                }
                let from = signatures.partition_point(|signature| signature.shares < shares);
                let mut matching =
                    signatures[from..].iter().take_while(|signature| signature.shares == shares);
                let only = matching.next().filter(|_| matching.next().is_none())?;
                Some((only.packet.into(), coordinates(codec, symbol, only.firsts)))
            },
        )
    }
}

/// Some symbols over the first of them that is not zero, and that one. Zeros give zeros.
fn normalised(codec: &Codec, bytes: impl Iterator<Item = u8>) -> ([u8; MOST], Pair) {
    let (mut symbols, mut len) = ([0; MOST], 0);
    symbols.iter_mut().zip(bytes).for_each(|(to, byte)| (*to, len) = (byte, len + 1));
    let (field, used) = (codec.bytes(), &mut symbols[..len]);
    let Some(at) = used.iter().position(|&byte| byte != 0) else { return (symbols, [0; 2]) };
    let Some(halves) = &codec.halves else {
        let (first, inverse) = (used[at], field.invert(used[at]));
        used.iter_mut().for_each(|byte| *byte = field.mul(inverse, *byte));
        return (symbols, [first, 0]);
    };
    // The quotient u + v·x of a symbol by the first is its coordinates in the first and x times that.
    let pairs = used.as_chunks_mut().0;
    let basis = [pairs[at / 2], halves.times_x(field, pairs[at / 2])];
    pairs.iter_mut().for_each(|pair| *pair = coordinates(codec, *pair, basis));
    (symbols, basis[0])
}

/// The multiples of two independent pairs that add up to a third, by Cramer's rule.
fn coordinates(codec: &Codec, pair: Pair, [first, second]: [Pair; 2]) -> Pair {
    let bytes = codec.bytes();
    let cross = |a: Pair, b: Pair| bytes.mul(a[0], b[1]) ^ bytes.mul(a[1], b[0]);
    let inverse = bytes.invert(cross(first, second));
    [cross(pair, second), cross(first, pair)].map(|part| bytes.mul(inverse, part))
}
