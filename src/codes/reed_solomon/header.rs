//! Protects a stack's own header, as one Reed–Solomon word whose halves go to the two ends of a frame.
//!
//! A fade ruins a stretch of a frame, and leaves one of the two *parts*. Bit errors hit both, but few of their bytes. The
//! word has the header first and then its checks. A mask is added to the checks, or a frame of zeros would be a
//! header of zeros.

use super::steps::{Errors, ROOM, Steps, Symptoms};
use crate::error::{Result, ensure, fixed_error};
use crate::field::{MODULO_11D, Random};

const LONGEST_HEADER: usize = 64;
const LONGEST_PART: usize = 127;
/// A part alone has at least so many checks.
const FEWEST_CHECKS: usize = 3;

const STEPS: Steps = Steps { bytes: &MODULO_11D, step: 1, first_check: 1 };

/// Both parts, and then zeros. The first byte has the highest position.
type Word = [u8; ROOM];

/// The lengths of a header and of each of its parts.
#[derive(Clone, Copy)]
pub struct HeaderCode {
    header: usize,
    part: usize,
}

impl HeaderCode {
    pub fn new(header: usize, part: usize) -> Result<Self> {
        ensure!(
            header <= LONGEST_HEADER,
            Limit,
            "header_len is {header}; it may be at most {LONGEST_HEADER}"
        );
        ensure!(
            part <= LONGEST_PART,
            Limit,
            "part_len is {part}; it may be at most {LONGEST_PART}"
        );
        ensure!(header > 0, Argument, "header_len is 0; it must be at least 1");
        let least = header + FEWEST_CHECKS;
        ensure!(
            part >= least,
            Argument,
            "part_len is {part}; with header_len = {header} it must be at least {least}"
        );
        Ok(Self { header, part })
    }

    /// Gives the front and then the back, padded with zeros.
    pub fn protect(self, header: &[u8]) -> Word {
        let mut word = self.encode(header);
        self.mask(&mut word);
        word
    }

    /// Gives bytes that start with the header. The front alone, the back alone and the two together are each asked, and
    /// the ways that give a header must agree.
    pub fn recover(self, front: &[u8], back: &[u8]) -> Result<Word> {
        let (Self { header, part }, mut word) = (self, [0; ROOM]);
        word[..part].copy_from_slice(front);
        word[part..2 * part].copy_from_slice(back);
        self.mask(&mut word);
        let by_front = self.encode(&word[..header]);
        if by_front == word {
            return Ok(word);
        }

        let mut syndromes = [0; ROOM];
        for (syndrome, check) in syndromes[..self.checks()].iter_mut().zip(1..) {
            let point = MODULO_11D.power(check);
            *syndrome =
                word[..2 * part].iter().fold(0, |sum, byte| MODULO_11D.mul(sum, point) ^ byte);
        }
        let whole =
            Symptoms { len: 2 * part, syndromes: &syndromes[..self.checks()], erasures: &[] };
        let of_front: [u8; LONGEST_PART] = std::array::from_fn(|at| (part + at) as u8);
        let answers = [
            (by_front[..part] == word[..part]).then_some(by_front),
            correct(word, Symptoms { erasures: &of_front[..part], ..whole }, part),
            correct(word, whole, part - header / 2 - 1),
        ];
        let mut answers = answers.into_iter().flatten();
        let answer = answers.next().filter(|first| answers.all(|other| other == *first));
        answer.ok_or(fixed_error!(
            Undecodable,
            "the header's two parts are too damaged; drop the frame"
        ))
    }

    fn checks(self) -> usize {
        2 * self.part - self.header
    }

    /// The checks are the remainder of a division by the polynomial whose roots are the checks' points.
    fn encode(self, header: &[u8]) -> Word {
        let points = (1..=self.checks()).map(|check| MODULO_11D.power(check));
        let (divisor, mut word) = (MODULO_11D.vanishing_polynomial(points), [0; ROOM]);
        word[..self.header].copy_from_slice(header);
        for at in 0..self.header {
            let (digit, taps) = (word[at], divisor[..self.checks()].iter().rev());
            word[at + 1..]
                .iter_mut()
                .zip(taps)
                .for_each(|(byte, &tap)| *byte ^= MODULO_11D.mul(digit, tap));
        }
        word[..self.header].copy_from_slice(header);
        word
    }

    fn mask(self, word: &mut Word) {
        let mut mask = [0; ROOM];
        Random::new((256 * self.part + self.header) as u64).fill(&mut mask[..self.checks()]);
        word[self.header..].iter_mut().zip(mask).for_each(|(byte, mask)| *byte ^= mask);
    }
}

/// The codeword that differs from this word in at most so many positions, erasures included.
fn correct(mut word: Word, symptoms: Symptoms, most: usize) -> Option<Word> {
    let mut errors = Errors::new();
    let degree =
        Some(STEPS.shortest_register(symptoms, &mut errors)).filter(|&degree| degree <= most)?;
    let evaluate = |errors: &mut Errors| {
        for (values, polynomial) in errors.evaluated.iter_mut().zip(&errors.polynomials) {
            for (position, value) in values[..symptoms.len].iter_mut().enumerate() {
                let point = MODULO_11D.power(position);
                *value = polynomial[..=degree]
                    .iter()
                    .rfold(0, |sum, term| MODULO_11D.mul(sum, point) ^ term);
            }
        }
    };
    STEPS.solve(symptoms, degree, &mut errors, evaluate).then(|| {
        errors.iter().for_each(|(position, value)| word[symptoms.len - 1 - position] ^= value);
        word
    })
}
