//! The receiver of one generation: packets in, the data that was sent or a refusal out.

use std::mem::swap;
use std::sync::Arc;

use super::repair::{Damage, Outcome, Repair, repairer};
use crate::error::{Error, Kind, Result, ensure};
use crate::memory::filled;
use crate::packet::format::{Codec, Network, frame};
use crate::packet::space::Space;

pub struct Receiver {
    codec: Arc<Codec>,
    received: Space,
    repairer: Box<dyn Repair>,
    /// n payloads: those that wait for the first decode, and after it the word being repaired.
    word: Vec<u8>,
    /// The last word that was confirmed. It starts with the data.
    confirmed: Vec<u8>,
    answer: Option<Answer>,
    progress: Progress,
}

#[derive(Clone, Copy)]
struct Answer {
    data_len: usize,
    damage: Damage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// The received space has grown since the last try.
    Grown,
    Tried,
    /// No further packet can help, so none is kept.
    Hopeless,
}

impl Receiver {
    pub fn new(codec: Arc<Codec>) -> Result<Self> {
        let size = codec.shape.packets() * codec.shape.width();
        Ok(Self {
            received: Space::new(codec.shape)?,
            repairer: repairer(&codec)?,
            word: filled(size, 0)?,
            confirmed: filled(size, 0)?,
            answer: None,
            progress: Progress::Tried,
            codec,
        })
    }

    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    pub fn reset(&mut self) {
        self.received.clear();
        self.repairer.reset();
        (self.answer, self.progress) = (None, Progress::Tried);
    }

    /// Both slices have the codec's sizes.
    pub fn add(&mut self, coefficients: &[u8], payload: &[u8]) -> Result {
        if self.codec.network != Network::Gf2 {
            return self.add_row(coefficients, payload);
        }
        // Bits past the n-th mean nothing. They come off the network, so they are no misuse either.
        let mut unpacked = [0; 256];
        let unpacked = &mut unpacked[..self.codec.shape.packets()];
        for (index, bit) in unpacked.iter_mut().enumerate() {
            *bit = coefficients[index / 8] >> (index % 8) & 1;
        }
        self.add_row(unpacked, payload)
    }

    pub fn add_source(&mut self, index: usize, payload: &[u8]) -> Result {
        let n = self.codec.shape.packets();
        ensure!(index < n, Argument, "index is {index}; it must be below {n}");
        let mut unit = [0; 256];
        unit[index] = 1;
        self.add_row(&unit[..n], payload)
    }

    fn add_row(&mut self, coefficients: &[u8], payload: &[u8]) -> Result {
        if self.progress != Progress::Hopeless
            && self.received.add(&self.codec, coefficients, payload, &mut self.word)?
        {
            let overflowed = self.received.extra.overflowed();
            self.progress = if overflowed { Progress::Hopeless } else { Progress::Grown };
        }
        Ok(())
    }

    /// The data. Once there is an answer, later packets can replace it but never take it away.
    pub fn decode(&mut self) -> Result<&[u8]> {
        if self.progress == Progress::Grown {
            // Running out of memory may leave the repairer's caches half made.
            self.progress = self.try_decode().inspect_err(|_| self.repairer.reset())?;
        }
        match (self.answer, self.progress) {
            (Some(answer), _) => Ok(&self.confirmed[..answer.data_len]),
            (None, Progress::Hopeless) => Err(Error::new(
                Kind::Undecodable,
                "the packets hold more corruption than the parity can remove; reset the receiver",
            )),
            (None, _) => Err(Error::new(
                Kind::NeedMore,
                "the packets so far do not give the data; add more clean ones",
            )),
        }
    }

    /// The damage in the packets from which the answer was decoded.
    pub fn damage(&self) -> Result<Damage> {
        let refusal = || Error::new(Kind::NeedMore, "the receiver has not decoded since its reset");
        Ok(self.answer.ok_or_else(refusal)?.damage)
    }

    fn try_decode(&mut self) -> Result<Progress> {
        let shape = self.codec.shape;
        if self.received.rank() >= shape.data_packets {
            self.received.settle(&self.codec, &self.word);
        }
        match self.repairer.repair(&self.codec, &self.received, &mut self.word)? {
            Outcome::Never => return Ok(Progress::Hopeless),
            Outcome::NotYet => {}
            Outcome::Codeword(damage) => {
                if let Some(data) = frame::open(&self.word[..shape.frame_size()]) {
                    self.answer = Some(Answer { data_len: data.len(), damage });
                    swap(&mut self.word, &mut self.confirmed);
                    return Ok(Progress::Tried);
                }
            }
        }
        // With every pivot there, failure means corruption that has not shown as an extra row yet.
        // The clean packets that would expose it would make one extra row too many.
        let no_room = self.received.erasures() == 0 && self.received.extra.is_full();
        Ok(if no_room { Progress::Hopeless } else { Progress::Tried })
    }
}
