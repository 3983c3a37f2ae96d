//! The steps of decoding one word that take single bytes, and so need no tables but the logarithms.

use std::mem::swap;

use crate::error::Result;
use crate::field::Logarithms;

/// Room for a word, or for a polynomial with a root in each of its positions.
pub const ROOM: usize = 256;

/// What is known of a received word.
#[derive(Clone, Copy)]
pub struct Symptoms<'a> {
    pub len: usize,
    pub syndromes: &'a [u8],
    /// Positions that may well be wrong. Each takes one check, where another wrong byte takes two.
    pub erasures: &'a [u8],
}

/// The wrong bytes of a word, and the room to find them in.
pub struct Errors {
    count: usize,
    positions: [u8; ROOM],
    values: [u8; ROOM],
    /// Three polynomials, and their values at each locator.
    pub(super) polynomials: [[u8; ROOM]; 3],
    pub(super) evaluated: [[u8; ROOM]; 3],
}

impl Errors {
    pub fn new() -> Self {
        let (row, rows) = ([0; ROOM], [[0; ROOM]; 3]);
        Self { count: 0, positions: row, values: row, polynomials: rows, evaluated: rows }
    }

    #[inline(never)]
    pub fn boxed() -> Result<Box<Self>> {
        crate::memory::boxed(Self::new())
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Each position, with what to add there.
    pub fn iter(&self) -> impl Iterator<Item = (usize, u8)> {
        let all = self.positions.iter().zip(&self.values[..self.count]);
        all.filter(|&(_, &value)| value != 0).map(|(&at, &value)| (at.into(), value))
    }
}

/// A code whose w is the primitive byte to the power `step`, and whose first check has the power 0 or 1.
#[derive(Clone, Copy)]
pub struct Steps<'a> {
    pub bytes: &'a Logarithms,
    pub step: usize,
    pub first_check: usize,
}

impl Steps<'_> {
    /// Leaves Λ in the first polynomial, and gives its degree. The registers are built last tap first.
    pub fn shortest_register(&self, word: Symptoms, errors: &mut Errors) -> usize {
        let (bytes, syndromes, erased) = (self.bytes, word.syndromes, word.erasures.len());
        let [taps, earlier, kept] = &mut errors.polynomials;
        taps[0] = 1;
        taps[1..=syndromes.len()].fill(0);
        for (degree, &position) in word.erasures.iter().enumerate() {
            let locator = bytes.power(self.step * usize::from(position));
            (0..=degree).rev().for_each(|at| taps[at + 1] ^= bytes.mul(locator, taps[at]));
        }
        earlier[..=erased].copy_from_slice(&taps[..=erased]);

        // `earlier` is the register before it last grew: `gap` syndromes ago, on missing one by 1/`scale`.
        let (mut earlier, mut kept) = (earlier, kept);
        let (mut degree, mut earlier_degree, mut gap, mut scale) = (erased, erased, 1, 1);
        for next in erased..syndromes.len() {
            let terms = taps[..=degree].iter().zip(syndromes[..=next].iter().rev());
            let miss = terms.fold(0, |sum, (&tap, &term)| sum ^ bytes.mul(tap, term));
            if miss != 0 {
                let (factor, grows) = (bytes.mul(miss, scale), 2 * degree <= next + erased);
                if grows {
                    kept[..=degree].copy_from_slice(&taps[..=degree]);
                }
                for (tap, &old) in taps[gap..].iter_mut().zip(&earlier[..=earlier_degree]) {
                    *tap ^= bytes.mul(factor, old);
                }
                if grows {
                    swap(&mut earlier, &mut kept);
                    (earlier_degree, degree) = (degree, next + 1 + erased - degree);
                    (gap, scale) = (0, bytes.invert(miss));
                }
            }
            gap += 1;
        }
        taps[..=degree].reverse();
        degree
    }

    /// Finds the errors, given Λ and its degree, and says whether Λ has all its roots. `evaluate` writes the values of the
    /// three polynomials at each locator.
    ///
    /// Forney's formula is v_i·x_i^f = Ω(x_i)/Λ′(x_i), where Ω_j = Σ_e Λ_(j + 1 + e)·S_e.
    pub fn solve(
        &self,
        word: Symptoms,
        degree: usize,
        errors: &mut Errors,
        evaluate: impl FnOnce(&mut Errors),
    ) -> bool {
        let (bytes, [locator, omega, derivative]) = (self.bytes, &mut errors.polynomials);
        for power in 0..=degree {
            let higher = &locator[power + 1..degree + 1];
            let terms = higher.iter().zip(word.syndromes);
            omega[power] = terms.fold(0, |sum, (&tap, &term)| sum ^ bytes.mul(tap, term));
            derivative[power] = higher.first().filter(|_| power % 2 == 0).copied().unwrap_or(0);
        }
        evaluate(errors);

        let [locator, omega, derivative] = &errors.evaluated;
        errors.count = 0;
        for position in zeros(locator, word.len) {
            let shift = bytes.power(self.step * self.first_check * position);
            let inverse = bytes.invert(bytes.mul(derivative[position], shift));
            errors.positions[errors.count] = position as u8;
            errors.values[errors.count] = bytes.mul(omega[position], inverse);
            errors.count += 1;
        }
        errors.count == degree
    }
}

/// Where the first `len` bytes are zero.
fn zeros(bytes: &[u8; ROOM], len: usize) -> impl Iterator<Item = usize> {
    let has_zero = |chunk: &[u8; 16]| chunk.iter().fold(false, |any, &byte| any | (byte == 0));
    let chunks = bytes.as_chunks().0.iter().zip((0..len).step_by(16));
    let places = chunks.filter(move |(chunk, _)| has_zero(chunk));
    places.flat_map(move |(_, start)| start..len.min(start + 16)).filter(|&at| bytes[at] == 0)
}
