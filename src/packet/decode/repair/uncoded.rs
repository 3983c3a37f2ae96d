//! The way for uncoded packets with errors in all of them.
//!
//! With one class, the checks are a matrix of bytes on the rotated payloads. So each column of those is a
//! Reed–Solomon word, and an error in an uncoded packet stays one wrong byte of one word. Each word mends
//! ε wrong bytes beside μ lost packets if 2ε + μ ≤ r.

use crate::codes::reed_solomon::{Errors, LONGEST_WORD, ReedSolomon, Symptoms};
use crate::error::Result;
use crate::field::is_zero;
use crate::memory::with_room;
use crate::packet::decode::space::Space;
use crate::packet::format::Codec;

/// The columns that are asked which packets are wrong throughout. Those take one check as lost, not two.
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

    pub fn applies(space: &Space) -> bool {
        space.spare() >= 2 && space.is_all_uncoded()
    }

    /// Takes the empty slots as erasures.
    pub fn start(&mut self, space: &Space) {
        self.erasures.clear();
        self.erasures.extend(space.empty_slots().map(|slot| slot as u8));
    }

    /// Takes the packets that are wrong in most columns as erasures too, and says whether there are any.
    pub fn give_up_worst(&mut self, codec: &Codec, syndromes: &[u8]) -> bool {
        let (mut hits, width, before) =
            ([0; LONGEST_WORD], codec.shape.width(), self.erasures.len());
        let surveyed = SURVEYED.min(width);
        for column in (0..surveyed).map(|index| index * width / surveyed) {
            self.decode_column(codec, syndromes, column)
                .into_iter()
                .flatten()
                .for_each(|(j, _)| hits[j] += 1);
        }
        self.erasures.iter().for_each(|&j| hits[usize::from(j)] = 0);
        self.erasures
            .extend((0..LONGEST_WORD).filter(|&j| 2 * hits[j] > surveyed).map(|j| j as u8));
        self.erasures.len() > before
    }

    /// Makes the received word a codeword, given its r syndromes, if it finds one, and says so.
    pub fn decode(&mut self, codec: &Codec, syndromes: &[u8], word: &mut [u8]) -> bool {
        let (shape, width) = (codec.shape, codec.shape.width());
        (0..width).all(|column| {
            let Some(errors) = self.decode_column(codec, syndromes, column) else { return false };
            for (j, value) in errors {
                // Rotating moved each byte up by j planes, and scaled those that wrapped round.
                let (at, scale) = match column.checked_sub(j * shape.depth) {
                    Some(at) => (at, 1),
                    None => (column + width - j * shape.depth, codec.bytes().power(254)),
                };
                word[j * width + at] ^= codec.bytes().mul(scale, value);
            }
            true
        })
    }

    fn decode_column(
        &mut self,
        codec: &Codec,
        payloads: &[u8],
        column: usize,
    ) -> Option<impl Iterator<Item = (usize, u8)>> {
        let (shape, mut room) = (codec.shape, [0; LONGEST_WORD]);
        let syndromes = &mut room[..shape.parity_positions];
        syndromes
            .iter_mut()
            .zip(payloads[column..].iter().step_by(shape.width()))
            .for_each(|(to, &byte)| *to = byte);
        let is_wrong = !is_zero(syndromes);
        if is_wrong {
            let word = Symptoms { len: shape.positions(), syndromes, erasures: &self.erasures };
            self.code.decode(word, 1.0, &mut self.errors)?;
        }
        Some(is_wrong.then(|| self.errors.iter()).into_iter().flatten())
    }
}
