//! What has arrived: the space that the packets span.
//!
//! Up to n packets have independent coefficients. They are kept as they came, each in a slot, and
//! the [`Recipes`] say how to combine them into a *word*: the source payloads, but for errors. Each
//! empty slot is an *erasure*, an error whose location is known.
//!
//! Any other packet reduces to zero coefficients. If its payload is not zero then, it is an *extra
//! row*. No clean packets combine to one, so it is an error whose value is known. A basis of the
//! extra rows is kept, up to the most that the code can remove.

mod base;
mod recipes;
mod span;

use recipes::Recipes;
pub use recipes::Slot;
use span::Span;
pub use span::{reduce_by, write_monic};

use super::intake::Parts;
use crate::error::Result;
use crate::field::is_zero;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Shared, copy_bytes, filled, with_room};
use crate::packet::format::Codec;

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
    codec: Shared<Codec>,
    generation: u64,
    recipes: Recipes,
    /// The slots that are taken, in the order of arrival.
    arrivals: Vec<usize>,
    coefficients: Vec<u8>,
    payloads: Vec<u8>,
    extra: Span,
    /// What a packet that finds no slot reduces to, and by which multiples of the slots.
    leftover: Vec<u8>,
    shares: Vec<u8>,
}

impl Space {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        let (shape, n, width) = (codec.shape, codec.shape.positions(), codec.shape.width());
        Ok(Self {
            generation: 0,
            recipes: Recipes::new(codec.bytes(), n)?,
            arrivals: with_room(n)?,
            coefficients: filled(n * n, 0)?,
            payloads: filled(n * width, 0)?,
            extra: Span::new(
                width,
                shape.most_corrupt().min(shape.everyday_corrupt() + shape.parts),
                shape.most_corrupt(),
            )?,
            leftover: filled(shape.parts * width, 0)?,
            shares: filled(shape.parts * n, 0)?,
            codec,
        })
    }

    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    /// The number of the generation that the packets should belong to.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Empties the space.
    pub fn start(&mut self, generation: u64) {
        self.generation = generation;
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
        let (n, width) = (self.slots().len(), self.codec.shape.width());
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
        match self.recipes.add(self.codec.bytes(), coefficients) {
            Ok(slot) => {
                self.coefficients[slot * n..][..n].copy_from_slice(coefficients);
                copy_bytes(&mut self.payloads[slot * width..][..width], payload);
                self.arrivals.push(slot);
                true
            }
            Err(shares) => {
                self.shares[part * n..][..n].copy_from_slice(shares);
                false
            }
        }
    }

    /// For a packet that has found no slots, but its shares.
    #[inline(never)]
    fn add_dependent(&mut self, payloads: &[u8]) -> Result<Arrival> {
        let (bytes, n, width) = (self.codec.bytes(), self.slots().len(), self.codec.shape.width());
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

    /// After a conflict: a payload for each of that packet's parts. With the earlier ones, these are zero in
    /// just the columns in which no packet has disagreed.
    pub fn leftover(&self) -> &[u8] {
        &self.leftover
    }

    pub fn slots(&self) -> &[Slot] {
        self.recipes.slots()
    }

    pub fn arrivals(&self) -> &[usize] {
        &self.arrivals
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
        self.slots().len() - self.rank()
    }

    pub fn extra(&self) -> &Span {
        &self.extra
    }

    pub fn is_all_uncoded(&self) -> bool {
        self.recipes.coded().len() == 0
    }

    /// Coded packets fill the slots from the end, so often many before this one are empty.
    pub fn first_taken(&self) -> usize {
        self.slots().iter().position(|&slot| slot != Slot::Empty).unwrap_or(0)
    }

    pub fn empty_slots(&self) -> impl Iterator<Item = usize> {
        (0..self.slots().len()).filter(|&slot| self.slots()[slot] == Slot::Empty)
    }

    pub fn coefficients(&self, slot: usize) -> &[u8] {
        &self.coefficients[slot * self.slots().len()..][..self.slots().len()]
    }

    /// All n slots, one after the other. An empty one holds anything.
    pub fn payloads(&self) -> &[u8] {
        &self.payloads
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
        for (position, recipe) in self.recipes.coded() {
            locator[locators.exponent(position)] = recipe[slot];
        }
        locator[locators.exponent(slot)] ^= 1;
        locator
    }

    /// Writes the word, with zeros at the erasures. `factors` is n×n bytes of scratch.
    pub fn write_word(&self, word: &mut [u8], factors: &mut [u8]) {
        let (n, width) = (self.slots().len(), self.codec.shape.width());
        for (position, recipe) in self.recipes.coded() {
            let row = &mut factors[position * n..][..n];
            row.copy_from_slice(&recipe[..n]);
            row[position] ^= 1;
        }
        let (mut start, first) = (0, self.first_taken());
        for empty in self.empty_slots().filter(|&slot| slot > first) {
            self.recipes.coded().for_each(|(position, _)| factors[position * n + empty] = 0);
        }
        for run in self.slots().chunk_by(|a, b| a == b) {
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

    /// Writes one position of the word, if no empty slot has a share in it, and says so.
    pub fn write_isolated(&self, position: usize, payload: &mut [u8]) -> bool {
        let is_free = |recipe: &&[u8]| {
            recipe.iter().zip(self.slots()).all(|(&share, &slot)| share == 0 || slot != Slot::Empty)
        };
        let Some(recipe) = self.recipes.of(position).filter(is_free) else { return false };
        copy_bytes(payload, self.payload(position));
        self.codec.subtract_word(payload, Rows::single(recipe), &self.payloads);
        true
    }

    /// How far the packet in each slot is from what it would be if this word had been sent. An empty slot gives
    /// anything.
    pub fn write_residuals(&self, word: &[u8], residuals: &mut [u8]) {
        let n = self.slots().len();
        copy_bytes(residuals, &self.payloads);
        self.codec.subtract_word(residuals, Rows::packed(&self.coefficients, n, n), word);
    }

    /// The same for one slot.
    pub fn write_residual(&self, slot: usize, word: &[u8], residual: &mut [u8]) {
        copy_bytes(residual, self.payload(slot));
        self.codec.subtract_word(residual, Rows::single(self.coefficients(slot)), word);
    }
}
