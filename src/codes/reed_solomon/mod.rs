//! Reed–Solomon words of up to 255 bytes: from their syndromes to the bytes that are wrong.
//!
//! Position i has the *locator* x_i = w^i. Wrong bytes v_i give the syndromes S_e = Σ v_i·x_i^(f + e),
//! where f is the power of the first check. The monic polynomial Λ with their locators as its roots is
//! the shortest shift register that makes S, and the roots and values are one matrix product.
//!
//! A word alone takes Berlekamp–Massey, which needs no memory of its own, so that threads can share a
//! code. Words that are wrong in the same positions are the paper's problem with twist 0: [`Together`].

pub mod header;
mod steps;

pub use steps::{Errors, Symptoms};
use steps::{ROOM, Steps};

use crate::error::Result;
use crate::field::{ByteField, Gf256, is_zero};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Shared, gathered};
use crate::reduce::DemandDriven;
use crate::skew::Ring;

pub const LONGEST_WORD: usize = ROOM - 1;

pub struct ReedSolomon {
    pub bytes: Shared<Gf256>,
    /// Row e is x_i^e for each i.
    powers: Vec<u8>,
    step: usize,
    first_check: usize,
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
        Ok(Self {
            powers: gathered((0..(checks + 1) * ROOM).map(power))?,
            bytes,
            step,
            first_check,
        })
    }

    /// Finds the fewest errors that explain a word. Gives the *risk*: the chance that random syndromes
    /// would have as simple an explanation. No risk is taken above `most_risk`.
    pub fn decode(&self, word: Symptoms, most_risk: f64, errors: &mut Errors) -> Option<f64> {
        let (checks, erased) = (word.syndromes.len(), word.erasures.len());
        let spare = checks.checked_sub(erased)?;
        let degree = self.steps().shortest_register(word, errors);
        let risk =
            risk(word.len - erased, spare, degree - erased).filter(|&risk| risk <= most_risk)?;
        self.solve(word, degree, errors).then_some(risk)
    }

    /// Finds the errors of a word whose locator polynomial is known, and says whether it has all its roots.
    pub fn decode_with(&self, word: Symptoms, locator: &[u8], errors: &mut Errors) -> bool {
        errors.polynomials[0][..locator.len()].copy_from_slice(locator);
        self.solve(word, locator.len() - 1, errors)
    }

    fn steps(&self) -> Steps<'_> {
        Steps { bytes: &self.bytes.tables, step: self.step, first_check: self.first_check }
    }

    fn solve(&self, word: Symptoms, degree: usize, errors: &mut Errors) -> bool {
        let width = word.len.next_multiple_of(64);
        self.steps().solve(word, degree, errors, |errors| {
            self.bytes.mul_into(
                RowsMut::arrays(&mut errors.evaluated).columns(0..width),
                Rows::arrays(&errors.polynomials).columns(0..degree + 1),
                Rows::strided(&self.powers, degree + 1, width, ROOM),
            );
        })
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
