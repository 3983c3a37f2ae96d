//! The way for uncoded packets with errors in all of them.
//!
//! With one class, the checks are a matrix of bytes on the rotated payloads. So each column of the rotated payloads is a
//! Reed–Solomon word, and an error in an uncoded packet stays one wrong byte of one word. Each word mends
//! ε wrong bytes beside μ lost packets if 2ε + μ ≤ r.

use super::job::{Confirm, Job};
use super::word::Word;
use crate::codes::reed_solomon::{Errors, LONGEST_WORD, ReedSolomon, Symptoms};
use crate::error::Result;
use crate::field::is_zero;
use crate::memory::with_room;
use crate::packet::format::Codec;

/// The columns that are asked which packets are wrong throughout. Such packets take one check as lost, not two.
const SURVEYED: usize = 16;

pub struct Uncoded {
    code: ReedSolomon,
    errors: Errors,
    erasures: Vec<u8>,
}

impl Uncoded {
    /// `None` with more than one class.
    pub fn new(codec: &Codec) -> Result<Option<Self>> {
        if codec.field.classes > 1 {
            return Ok(None);
        }
        let (shape, inverse_omega) = (codec.shape, 255 - 255 / codec.shape.degree);
        let code =
            ReedSolomon::new(codec.field.bytes.clone(), inverse_omega, 0, shape.parity_positions)?;
        Ok(Some(Self { code, errors: Errors::new(), erasures: with_room(shape.positions())? }))
    }

    /// Says whether the word has become a codeword that the checksum confirms.
    pub fn mend<const N: usize>(
        &mut self,
        job: Job<N>,
        word: &mut Word<N>,
        confirm: Confirm,
    ) -> bool {
        if job.space.spare() < 2 || !job.space.is_all_uncoded() {
            return false;
        }
        self.erasures.clear();
        self.erasures.extend(job.space.empty_slots().map(|slot| slot as u8));
        (0..2).any(|round| {
            (round == 0 || self.give_up_worst(job.codec(), &word.syndromes)) && {
                word.read(job, job.shape().parity_positions);
                self.decode(job.codec(), &word.syndromes, &mut word.payloads)
                    && confirm(&word.payloads)
            }
        })
    }

    /// Takes the packets that are wrong in most columns as erasures too, and says whether there are any.
    fn give_up_worst(&mut self, codec: &Codec, syndromes: &[u8]) -> bool {
        let (mut hits, width, before) =
            ([0; LONGEST_WORD], codec.shape.width(), self.erasures.len());
        let surveyed = SURVEYED.min(width);
        for column in (0..surveyed).map(|index| index * width / surveyed) {
            if self.decode_column(codec, &syndromes[column..]) {
                self.errors.iter().for_each(|(j, _)| hits[j] += 1);
            }
        }
        self.erasures.iter().for_each(|&j| hits[usize::from(j)] = 0);
        self.erasures
            .extend((0..LONGEST_WORD).filter(|&j| 2 * hits[j] > surveyed).map(|j| j as u8));
        self.erasures.len() > before
    }

    /// Makes the received word a codeword, given its r syndromes, if it finds one, and says so.
    fn decode(&mut self, codec: &Codec, syndromes: &[u8], word: &mut [u8]) -> bool {
        let (shape, width) = (codec.shape, codec.shape.width());
        (0..width).all(|column| {
            let is_found = self.decode_column(codec, &syndromes[column..]);
            for (j, value) in self.errors.iter().filter(|_| is_found) {
                // Rotating moved each byte up by j planes, and scaled the bytes that wrapped round.
                let (at, scale) = match column.checked_sub(j * shape.depth) {
                    Some(at) => (at, 1),
                    None => (column + width - j * shape.depth, codec.bytes().power(254)),
                };
                word[j * width + at] ^= codec.bytes().mul(scale, value);
            }
            is_found
        })
    }

    /// Finds the errors of the column that these syndromes start with, and says so.
    fn decode_column(&mut self, codec: &Codec, payloads: &[u8]) -> bool {
        let (shape, mut room) = (codec.shape, [0; LONGEST_WORD]);
        let syndromes = &mut room[..shape.parity_positions];
        let own = payloads.iter().step_by(shape.width());
        syndromes.iter_mut().zip(own).for_each(|(to, &byte)| *to = byte);
        self.errors.clear();
        let word = Symptoms { len: shape.positions(), syndromes, erasures: &self.erasures };
        is_zero(syndromes) || self.code.decode(word, 1.0, &mut self.errors).is_some()
    }
}
