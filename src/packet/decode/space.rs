//! What has arrived: the space that the packets span.
//!
//! Up to n packets have independent coefficients. Each is kept as it came, in the *slot* of its pivot column. Only the
//! coefficients are eliminated. The reduced row of a slot is then a *recipe*: how to combine the slots into that position of
//! a *word*, which is the source payloads but for errors. Each empty slot is an *erasure*, an error whose location is known.
//!
//! Any other packet reduces to zero coefficients. If its payload is not zero then, the payload is an *extra
//! row*. No clean packets combine to one, so an extra row is an error whose value is known. A basis of the
//! extra rows is kept, up to the most that the code can remove.

use super::intake::Parts;
use crate::error::Result;
use crate::field::{first_nonzero, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::{Basis, Echelon};
use crate::memory::{Shared, copy_bytes, filled, with_room};
use crate::packet::format::Codec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Empty,
    /// The slot holds the source packet of its own index.
    Uncoded,
    Coded,
}

/// What a packet was to the space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// The packet took a slot.
    Independent,
    /// The packet agrees with the packets in the slots.
    Redundant,
    /// The packet disagrees, so some packet is damaged. `is_new` if that gave an extra row to keep.
    Conflicting { is_new: bool },
}

pub struct Space {
    pub codec: Shared<Codec>,
    /// The number of the generation that the packets should belong to.
    pub generation: u64,
    pub slots: Vec<Slot>,
    /// The slots that are taken, in the order of arrival.
    pub arrivals: Vec<usize>,
    /// All n slots, one after the other. An empty one holds anything.
    pub payloads: Vec<u8>,
    coefficients: Vec<u8>,
    /// Coded packets take the last slots first, which leaves the data's slots to uncoded packets that come late.
    recipes: Box<Echelon>,
    recipe_of: Vec<usize>,
    pub extra: Basis,
    /// After a conflict, a payload for each of that packet's parts. With the earlier leftovers, these are zero in
    /// just the columns in which no packet has disagreed.
    pub leftover: Vec<u8>,
    /// The multiples of the slots that have that packet's coefficients.
    shares: Vec<u8>,
}

impl Space {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        let (shape, n, width) = (codec.shape, codec.shape.positions(), codec.shape.width());
        let room = shape.most_corrupt().min(shape.everyday_corrupt() + shape.parts);
        Ok(Self {
            generation: 0,
            slots: filled(n, Slot::Empty)?,
            arrivals: with_room(n)?,
            payloads: filled(n * width, 0)?,
            coefficients: filled(n * n, 0)?,
            recipes: Echelon::boxed(n, n)?,
            recipe_of: filled(n, 0)?,
            extra: Basis::new(width, room, shape.most_corrupt())?,
            leftover: filled(shape.parts * width, 0)?,
            shares: filled(shape.parts * n, 0)?,
            codec,
        })
    }

    /// Empties the space.
    pub fn start(&mut self, generation: u64) {
        self.generation = generation;
        self.slots.fill(Slot::Empty);
        self.recipes.clear();
        self.arrivals.clear();
        self.extra.clear();
    }

    /// Becomes the same space as another.
    pub fn copy_from(&mut self, other: &Self) -> Result {
        self.start(other.generation);
        for &slot in &other.arrivals {
            self.add_part(0, other.coefficients(slot), other.payload(slot));
        }
        self.extra.copy_from(&other.extra)
    }

    /// Adds a packet. Its parts find slots together or not at all.
    #[inline(always)]
    pub fn add(&mut self, packet: Parts) -> Result<Arrival> {
        let (n, width) = (self.slots.len(), self.codec.shape.width());
        let (coefficients, payloads) =
            (packet.coefficients.split_at(n), packet.payloads.split_at(width));
        let is_independent = self.add_part(0, coefficients.0, payloads.0);
        if self.codec.shape.parts == 2 {
            self.add_part(1, coefficients.1, payloads.1);
        }
        if is_independent { Ok(Arrival::Independent) } else { self.add_dependent(packet.payloads) }
    }

    /// Says whether the packet has found a slot.
    #[inline(always)]
    fn add_part(&mut self, part: usize, coefficients: &[u8], payload: &[u8]) -> bool {
        let (n, width) = (coefficients.len(), payload.len());
        let is_own = |&slot: &usize| {
            coefficients[slot] == 1
                && self.slots[slot] == Slot::Empty
                && first_nonzero(&coefficients[slot + 1..]).is_none()
        };
        let (slot, kind) = if let Some(slot) = first_nonzero(coefficients).filter(is_own) {
            self.recipes.keep_unit(slot);
            (slot, Slot::Uncoded)
        } else if self.recipes.spans(self.codec.bytes(), coefficients) {
            self.shares[part * n..][..n].copy_from_slice(&self.recipes.shares()[..n]);
            return false;
        } else {
            let slot = self.recipes.keep(self.codec.bytes(), 0);
            self.recipe_of[slot] = self.recipes.pivots().len() - 1;
            (slot, Slot::Coded)
        };
        self.slots[slot] = kind;
        self.coefficients[slot * n..][..n].copy_from_slice(coefficients);
        copy_bytes(&mut self.payloads[slot * width..][..width], payload);
        self.arrivals.push(slot);
        true
    }

    /// For a packet that has found no slots, but its shares.
    #[inline(never)]
    fn add_dependent(&mut self, payloads: &[u8]) -> Result<Arrival> {
        let (bytes, n, width) = (self.codec.bytes(), self.slots.len(), self.codec.shape.width());
        let parts = self.codec.shape.parts;
        copy_bytes(&mut self.leftover, payloads);
        let shares = Rows::packed(&self.shares, parts, n);
        self.codec.subtract_word(&mut self.leftover, shares, &self.payloads);
        if is_zero(&self.leftover) {
            return Ok(Arrival::Redundant);
        }
        // First what can fail, so that a failure changes nothing.
        self.extra.make_room_for(parts)?;
        let before = self.extra.count();
        self.leftover.chunks_exact_mut(width).try_for_each(|row| self.extra.add(bytes, row))?;
        Ok(Arrival::Conflicting { is_new: self.extra.count() > before })
    }

    /// The number of independent coefficient vectors.
    pub fn rank(&self) -> usize {
        self.arrivals.len()
    }

    /// Whether the rank has reached k.
    pub fn has_enough(&self) -> bool {
        self.rank() >= self.codec.shape.data_positions
    }

    /// The rank and the extra rows. The sum grows with each packet that tells something new.
    pub fn dimension(&self) -> usize {
        self.rank() + self.extra.count()
    }

    /// μ.
    pub fn erasures(&self) -> usize {
        self.slots.len() - self.rank()
    }

    /// How far the rank is past k, which it has reached.
    pub fn spare(&self) -> usize {
        self.rank() - self.codec.shape.data_positions
    }

    pub fn is_all_uncoded(&self) -> bool {
        self.recipes.pivots().is_empty()
    }

    /// Coded packets fill the slots from the end, so often many before this one are empty.
    pub fn first_taken(&self) -> usize {
        self.slots.iter().position(|&slot| slot != Slot::Empty).unwrap_or(0)
    }

    pub fn empty_slots(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&slot| self.slots[slot] == Slot::Empty)
    }

    /// The data positions that have not come uncoded.
    pub fn missing_data(&self) -> impl Iterator<Item = usize> {
        (0..self.codec.shape.data_positions).filter(|&j| self.slots[j] != Slot::Uncoded)
    }

    /// The slots that are taken and do not hold uncoded data, in the order of arrival.
    pub fn other_slots(&self) -> impl DoubleEndedIterator<Item = usize> {
        let (k, slots) = (self.codec.shape.data_positions, &self.slots);
        self.arrivals.iter().copied().filter(move |&slot| slot >= k || slots[slot] != Slot::Uncoded)
    }

    /// The slots that are taken, and not in the *base*. The base is the k packets that a first guess goes through: the
    /// uncoded data, and then the other slots.
    pub fn spare_slots(&self) -> impl Iterator<Item = usize> {
        self.other_slots().rev().take(self.spare())
    }

    /// The r slots that are not in the base, the empty ones first.
    pub fn outside_base(&self) -> impl Iterator<Item = usize> {
        self.empty_slots().chain(self.spare_slots())
    }

    pub fn coefficients(&self, slot: usize) -> &[u8] {
        &self.coefficients[slot * self.slots.len()..][..self.slots.len()]
    }

    pub fn payload(&self, slot: usize) -> &[u8] {
        &self.payloads[slot * self.codec.shape.width()..][..self.codec.shape.width()]
    }

    /// Writes the coefficients of the packet that took the slots of these parts, as in a string.
    pub fn write_coefficients(&self, slots: &[usize], head: &mut [u8]) {
        if self.codec.network.symbol_bits() == 8 {
            return head.copy_from_slice(self.coefficients(slots[0]));
        }
        let bits = self.codec.network.symbol_bits().min(8);
        head.fill(0);
        for (part, &slot) in slots.iter().enumerate() {
            let own = self.coefficients(slot).iter().step_by(slots.len());
            for (&symbol, bit) in own.zip((8 * part..).step_by(bits * slots.len())) {
                head[bit / 8] |= symbol << (bit % 8);
            }
        }
    }

    /// Where the word is wrong, and by which multiples, if this slot is empty or its packet corrupt. The result is a
    /// *locator*: a field element with each position's multiple at that one's exponent.
    #[inline(never)]
    pub fn locator<const N: usize>(&self, slot: usize) -> [u8; N] {
        let (mut locator, locators) = ([0; N], &self.codec.locators);
        for (position, recipe) in self.recipes.rows() {
            locator[locators.exponent(position)] = recipe[slot];
        }
        locator[locators.exponent(slot)] ^= 1;
        locator
    }

    /// Writes the word, with zeros at the erasures. `factors` is n×n bytes of scratch.
    pub fn write_word(&self, word: &mut [u8], factors: &mut [u8]) {
        let (n, width) = (self.slots.len(), self.codec.shape.width());
        for (position, recipe) in self.recipes.rows() {
            let row = &mut factors[position * n..][..n];
            row.copy_from_slice(&recipe[..n]);
            row[position] ^= 1;
        }
        let (mut start, first) = (0, self.first_taken());
        for empty in self.empty_slots().filter(|&slot| slot > first) {
            self.recipes.rows().for_each(|(position, _)| factors[position * n + empty] = 0);
        }
        for run in self.slots.chunk_by(|a, b| a == b) {
            let bytes = start * width..(start + run.len()) * width;
            match run[0] {
                Slot::Empty => word[bytes].fill(0),
                Slot::Uncoded => copy_bytes(&mut word[bytes.clone()], &self.payloads[bytes]),
                Slot::Coded => self.codec.bytes().mul_into(
                    RowsMut::packed(&mut word[bytes], run.len(), width),
                    Rows::strided(&factors[start * n + first..], run.len(), n - first, n),
                    Rows::packed(&self.payloads[first * width..], n - first, width),
                ),
            }
            start += run.len();
        }
    }

    /// Whether a position of the word is known without the parity, since no empty slot has a share in the position.
    pub fn is_isolated(&self, position: usize) -> bool {
        let is_known = |(&share, &slot): (&u8, &Slot)| share == 0 || slot != Slot::Empty;
        self.slots[position] != Slot::Empty
            && self.recipe(position).iter().zip(&self.slots).all(is_known)
    }

    /// Writes such a position.
    pub fn write_isolated(&self, position: usize, payload: &mut [u8]) {
        copy_bytes(payload, self.payload(position));
        self.codec.subtract_word(payload, Rows::single(self.recipe(position)), &self.payloads);
    }

    /// The recipe of an uncoded slot has no bytes.
    fn recipe(&self, slot: usize) -> &[u8] {
        let len = if self.slots[slot] == Slot::Coded { self.slots.len() } else { 0 };
        &self.recipes.row(self.recipe_of[slot])[..len]
    }

    /// How far the packet in a slot is from what it would be if this word had been sent.
    pub fn write_residual(&self, slot: usize, word: &[u8], residual: &mut [u8]) {
        copy_bytes(residual, self.payload(slot));
        self.codec.subtract_word(residual, Rows::single(self.coefficients(slot)), word);
    }
}
