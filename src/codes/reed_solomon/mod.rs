//! Reed–Solomon words of up to 255 bytes: from their syndromes to the bytes that are wrong.
//!
//! Position i has the *locator* x_i = w^i. Wrong bytes v_i give the syndromes S_e = Σ v_i·x_i^(f + e),
//! where f is the power of the first check. The monic polynomial Λ with their locators as its roots is
//! the shortest shift register that makes S, and the roots and values are one matrix product.
//!
//! A word alone takes Berlekamp–Massey, which needs no memory of its own, so that threads can share a
//! code. Words that are wrong in the same positions are the paper's problem with twist 0: [`Together`].

use std::mem::swap;

use crate::error::Result;
use crate::field::{ByteField, Gf256, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Shared, gathered};
use crate::reduce::DemandDriven;
use crate::skew::Ring;

/// Room for a word, or for a polynomial with a root in each of its positions.
const ROOM: usize = 256;
pub const LONGEST_WORD: usize = ROOM - 1;

pub struct ReedSolomon {
    pub bytes: Shared<Gf256>,
    /// Row e is x_i^e for each i.
    powers: Vec<u8>,
    first_check: usize,
}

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
    polynomials: [[u8; ROOM]; 3],
    evaluated: [[u8; ROOM]; 3],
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

impl ReedSolomon {
    /// For up to so many checks, the first of which has the power 0 or 1. w is the primitive byte to the
    /// power `step`.
    pub fn new(
        bytes: Shared<Gf256>,
        step: usize,
        first_check: usize,
        checks: usize,
    ) -> Result<Self> {
        let power = |at: usize| bytes.power(step * (at / ROOM) * (at % ROOM));
        Ok(Self { powers: gathered((0..(checks + 1) * ROOM).map(power))?, bytes, first_check })
    }

    pub fn locator(&self, position: usize) -> u8 {
        self.powers[ROOM + position]
    }

    /// Finds the fewest errors that explain a word. Gives the *risk*: the chance that random syndromes
    /// would have as simple an explanation. No risk is taken above `most_risk`.
    pub fn decode(&self, word: Symptoms, most_risk: f64, errors: &mut Errors) -> Option<f64> {
        let (checks, erased) = (word.syndromes.len(), word.erasures.len());
        let spare = checks.checked_sub(erased)?;
        let degree = self.shortest_register(word, &mut errors.polynomials);
        let risk =
            risk(word.len - erased, spare, degree - erased).filter(|&risk| risk <= most_risk)?;
        self.solve(word, degree, errors).then_some(risk)
    }

    /// Finds the errors of a word whose locator polynomial is known, and says whether it has all its roots.
    pub fn decode_with(&self, word: Symptoms, locator: &[u8], errors: &mut Errors) -> bool {
        errors.polynomials[0][..locator.len()].copy_from_slice(locator);
        self.solve(word, locator.len() - 1, errors)
    }

    /// Leaves Λ in the first polynomial, and gives its degree. The registers are built last tap first.
    fn shortest_register(
        &self,
        word: Symptoms,
        [taps, earlier, kept]: &mut [[u8; ROOM]; 3],
    ) -> usize {
        let (bytes, syndromes, erased) = (&*self.bytes, word.syndromes, word.erasures.len());
        taps[0] = 1;
        taps[1..=syndromes.len()].fill(0);
        for (degree, &position) in word.erasures.iter().enumerate() {
            let locator = self.locator(position.into());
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

    /// Forney's formula: v_i·x_i^f = Ω(x_i)/Λ′(x_i), where Ω_j = Σ_e Λ_(j + 1 + e)·S_e.
    fn solve(&self, word: Symptoms, degree: usize, errors: &mut Errors) -> bool {
        let (bytes, [locator, omega, derivative]) = (&*self.bytes, &mut errors.polynomials);
        for power in 0..=degree {
            let higher = &locator[power + 1..degree + 1];
            let terms = higher.iter().zip(word.syndromes);
            omega[power] = terms.fold(0, |sum, (&tap, &term)| sum ^ bytes.mul(tap, term));
            derivative[power] = higher.first().filter(|_| power % 2 == 0).copied().unwrap_or(0);
        }
        let width = word.len.next_multiple_of(64);
        bytes.mul_into(
            RowsMut::arrays(&mut errors.evaluated).columns(0..width),
            Rows::arrays(&errors.polynomials).columns(0..degree + 1),
            Rows::strided(&self.powers, degree + 1, width, ROOM),
        );

        let [locator, omega, derivative] = &errors.evaluated;
        errors.count = 0;
        for position in zeros(locator, word.len) {
            let shift = self.powers[self.first_check * ROOM + position];
            let inverse = bytes.invert(bytes.mul(derivative[position], shift));
            errors.positions[errors.count] = position as u8;
            errors.values[errors.count] = bytes.mul(omega[position], inverse);
            errors.count += 1;
        }
        errors.count == degree
    }
}

/// The share of all syndromes of so many checks that so many wrong bytes make, if they are few enough to find.
pub fn risk(len: usize, checks: usize, wrong: usize) -> Option<f64> {
    let unused = checks.checked_sub(2 * wrong)?;
    let patterns = (0..wrong).map(|at| (255 * (len - at)) as f64 / (65536 * (at + 1)) as f64);
    Some(patterns.product::<f64>() * by_chance(8 * unused))
}

/// The chance that so many random bits are all zero.
pub const fn by_chance(bits: usize) -> f64 {
    f64::from_bits((1023u64.saturating_sub(bits as u64)) << 52)
}

/// Where the first `len` bytes are zero.
fn zeros(bytes: &[u8; ROOM], len: usize) -> impl Iterator<Item = usize> {
    let has_zero = |chunk: &[u8; 16]| chunk.iter().fold(false, |any, &byte| any | (byte == 0));
    let chunks = bytes.as_chunks().0.iter().zip((0..len).step_by(16));
    let places = chunks.filter(move |(chunk, _)| has_zero(chunk));
    places.flat_map(move |(_, start)| start..len.min(start + 16)).filter(|&at| bytes[at] == 0)
}

/// Locates the errors of several words that are wrong in the same positions: up to one fewer than
/// each has checks, where a word alone shows half as many.
pub struct Together {
    field: ByteField,
    solver: DemandDriven<ByteField>,
}

impl Together {
    /// With room for so many words, of so many checks.
    pub fn new(code: &ReedSolomon, words: usize, checks: usize) -> Result<Self> {
        let mut solver = DemandDriven::default();
        solver.make_room(words, checks)?;
        Ok(Self { field: ByteField(code.bytes.clone()), solver })
    }

    /// The locator polynomial, given a row of syndromes for each word, if two equations are left to confirm the polynomial.
    pub fn locate(&mut self, words: Rows) -> Result<Option<&[u8]>> {
        let (mut count, mut checks) = (0, 0);
        self.solver.clear();
        for syndromes in words.iter().filter(|syndromes| !is_zero(syndromes)) {
            (count, checks) = (count + 1, syndromes.len());
            self.solver.push(&self.field, 0..checks as i64, syndromes.iter().copied())?;
        }
        let degree = self.solver.solve(Ring::new(&self.field, 0), 0)?.len() - 1;
        let is_confirmed = count * (checks - degree) >= degree + 2 && self.solver.is_unique();
        Ok((degree == 0 || is_confirmed).then_some(&**self.solver.solution()))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand::seq::index::sample;

    use super::*;
    use crate::testing::{schoolbook_byte_product, seeded};

    fn product(a: u8, b: u8) -> u8 {
        schoolbook_byte_product(a, b, 0x11D)
    }

    fn code(first_check: usize) -> ReedSolomon {
        let bytes = Shared::new(Gf256::new(product).unwrap().unwrap()).unwrap();
        ReedSolomon::new(bytes, 1, first_check, 255).unwrap()
    }

    fn syndromes(errors: &[(usize, u8)], first_check: usize, count: usize) -> Vec<u8> {
        let term =
            |&(at, value): &(usize, u8), e| (0..at * e % 255).fold(value, |x, _| product(x, 2));
        let sum = |e| errors.iter().fold(0, |sum, error| sum ^ term(error, e));
        (first_check..first_check + count).map(sum).collect()
    }

    #[test]
    fn planted_errors_and_erasures_are_found_up_to_the_limit() {
        let (rng, mut found, codes) = (&mut seeded(1), Errors::new(), [0, 1].map(code));
        for round in 0..600 {
            let len = if round % 50 < 2 { 255 } else { rng.random_range(1..=255) };
            let checks = if round % 50 < 2 { len } else { rng.random_range(1..=len.min(30)) };
            let erased = rng.random_range(0..=checks);
            let positions = sample(rng, len, erased + (checks - erased) / 2).into_vec();
            let erasures: Vec<_> = positions[..erased].iter().map(|&at| at as u8).collect();
            let mut planted: Vec<_> = positions.iter().map(|&at| (at, rng.random())).collect();
            planted.retain(|&(_, value)| value != 0);
            planted.sort_unstable();
            let syndromes = &syndromes(&planted, round % 2, checks);
            let word = Symptoms { len, syndromes, erasures: &erasures };
            assert!(codes[round % 2].decode(word, 1.0, &mut found).is_some());
            assert_eq!(found.iter().collect::<Vec<_>>(), planted);
        }
    }

    #[test]
    fn the_risk_is_the_share_of_all_syndromes_that_decode() {
        let (code, mut found, mut risks) = (code(1), Errors::new(), Vec::new());
        for syndromes in (1..=u16::MAX).map(u16::to_le_bytes) {
            let word = Symptoms { len: 100, syndromes: &syndromes, erasures: &[] };
            risks.extend(code.decode(word, 1.0, &mut found));
        }
        assert!(
            risks.iter().all(|&risk| risk == risks.len() as f64 / 65536.0) && !risks.is_empty()
        );
    }

    #[test]
    fn words_together_show_one_position_fewer_than_they_have_checks() {
        let (rng, code, mut found) = (&mut seeded(2), code(1), Errors::new());
        let mut together = Together::new(&code, 20, 12).unwrap();
        for wrong in 0..=12 {
            let mut positions = sample(rng, 200, wrong).into_vec();
            positions.sort_unstable();
            let mut word =
                |_| positions.iter().map(|&at| (at, rng.random_range(1..=255))).collect();
            let planted: Vec<Vec<_>> = (0..20).map(&mut word).collect();
            let all: Vec<_> = planted.iter().flat_map(|errors| syndromes(errors, 1, 12)).collect();
            let locator = together.locate(Rows::packed(&all, 20, 12)).unwrap();
            assert_eq!(locator.is_some(), wrong < 12);
            for (planted, syndromes) in planted.iter().zip(all.chunks(12)).filter(|_| wrong < 12) {
                let word = Symptoms { len: 200, syndromes, erasures: &[] };
                assert!(code.decode_with(word, locator.unwrap(), &mut found));
                assert_eq!(&found.iter().collect::<Vec<_>>(), planted);
            }
        }
    }
}
