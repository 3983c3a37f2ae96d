//! How much a receiver may guess. A receiver sits in a packet loop, and a bad link must not stop the loop.
//!
//! Work is counted in *byte operations*, the multiply-and-add of one byte in a large matrix product, and never by the
//! clock. So results are the same on every machine. The *unit* is what it takes to decode a clean coded generation
//! without parity. The charges are rough, and fitted to the times of `scripts/bench hopeless`.

use std::cell::Cell;
use std::ops::Deref;

use crate::packet::format::Codec;

/// In units: what each packet earns, the most that can be saved up, and the most that one search spends.
const EARNED: i64 = 11;
const MOST_SAVED: i64 = 2600;
const MOST_AT_ONCE: i64 = 450;
/// In units: once so much of the savings is gone, searches are a packet further apart for each so much more.
const SPENT_FREELY: i64 = 600;
const SPENT_FOR_A_PAUSE: i64 = 200;
/// What a clean decode does to each payload beside the product, in byte operations for each byte.
const BESIDE_PRODUCT: i64 = 20;
/// Smaller generations get the unit of this one, since a search does not shrink as fast as a decode.
const FEWEST_PACKETS: usize = 32;
const SHORTEST_PAYLOAD: usize = 1024;

/// In byte operations: a pass over one byte, as in a copy, and one step of code that uses no vectors.
const PASS: usize = 7;
const STEP: usize = 200;
/// The steps that it takes to start on a row.
const ROW: usize = 2;
/// Inverting a matrix over the large field takes the same time for any payload: about that of applying it to this many bytes.
const SHORTEST_IN_FIELD: usize = 768;

#[derive(Clone)]
pub struct Allowance {
    unit: i64,
    /// A search that has started may go into debt, so that it gets as far as it would with all saved up.
    balance: Cell<i64>,
    /// The balance at which the present search must stop.
    floor: i64,
    /// The packets since the last search that was allowed to spend.
    waited: i64,
}

impl Allowance {
    pub fn new(codec: &Codec) -> Self {
        let shape = codec.shape;
        let n = shape.sizes.packets().max(FEWEST_PACKETS) as i64;
        let size = shape.parts * shape.sizes.payload_size.max(SHORTEST_PAYLOAD);
        // A check on small symbols tells little, so a search takes more checks, and more pivots for each byte.
        let for_small_symbols = 1 + 2 / codec.network.symbol_bits();
        let unit = n * (n + BESIDE_PRODUCT) * (size * for_small_symbols) as i64;
        Self { unit, balance: Cell::new(MOST_SAVED * unit), floor: 0, waited: 0 }
    }

    pub fn refill(&mut self) {
        self.balance.set(MOST_SAVED * self.unit);
    }

    #[cfg(test)]
    pub fn units(&self) -> i64 {
        self.balance.get() / self.unit
    }

    /// For one more packet.
    pub fn earn(&mut self) {
        self.waited += 1;
        self.balance.set((self.balance.get() + EARNED * self.unit).min(MOST_SAVED * self.unit));
    }

    /// A search is spent from the start while the balance is in debt, or during a pause. Without pauses, a bad stretch of
    /// a link would use up all savings on its first few surplus packets, which cannot be enough.
    pub fn start_search(&mut self) {
        let balance = self.balance.get();
        let pause = (MOST_SAVED - SPENT_FREELY - balance / self.unit) / SPENT_FOR_A_PAUSE;
        self.floor = balance;
        if balance > 0 && self.waited >= pause {
            (self.floor, self.waited) = (balance - MOST_AT_ONCE * self.unit, 0);
        }
    }
}

/// A codec, for work that draws on an allowance.
#[derive(Clone, Copy)]
pub struct Metered<'a> {
    pub codec: &'a Codec,
    pub allowance: &'a Allowance,
}

impl Metered<'_> {
    /// Whether the search must stop.
    pub fn is_spent(self) -> bool {
        self.allowance.balance.get() <= self.allowance.floor
    }

    /// Whether a long shot would still leave enough for the searches of later packets.
    pub fn has_plenty(self) -> bool {
        4 * self.allowance.balance.get() > 3 * MOST_SAVED * self.allowance.unit && !self.is_spent()
    }

    /// For a matrix of factors with these sizes, times rows of this length.
    pub fn charge_product(self, [rows, columns]: [usize; 2], len: usize) {
        self.charge((rows * columns * self.unit()) as i64 * len as i64);
        self.charge_pass(rows + columns, len);
    }

    /// The large field takes m row operations for each pair of dimensions that are missing or corrupt.
    pub fn charge_repair(self, dimensions: usize) {
        let len = self.shape.width().max(SHORTEST_IN_FIELD);
        self.charge_product([dimensions * dimensions, self.shape.degree], len);
    }

    pub fn charge_pass(self, rows: usize, len: usize) {
        self.charge(rows as i64 * (PASS * len + ROW * STEP) as i64);
    }

    pub fn charge_steps(self, steps: usize) {
        self.charge(steps as i64 * STEP as i64);
    }

    fn charge(self, operations: i64) {
        self.allowance.balance.set(self.allowance.balance.get() - operations);
    }
}

impl Deref for Metered<'_> {
    type Target = Codec;

    fn deref(&self) -> &Codec {
        self.codec
    }
}
