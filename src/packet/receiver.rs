//! The receiving end for whole generations: packets in, the data that was sent or a refusal out.

use super::audit::{Audit, Damage};
use super::collector::Collector;
use super::decoder::Finder;
use super::format::{Codec, Coefficients, FrameKind};
use super::guarded::Counts;
use crate::error::{Error, Result, fixed_error};
use crate::memory::Shared;

pub struct Receiver {
    codec: Shared<Codec>,
    collector: Box<Collector>,
    audit: Audit,
    /// The first answer is final. Later packets only count towards its damage.
    answer: Option<(Finder, Damage)>,
    /// Whether a packet has come since the last decode.
    fresh: bool,
}

impl Receiver {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        let (collector, audit) =
            (Collector::boxed(codec.clone(), FrameKind::Whole)?, Audit::new(codec.shape)?);
        Ok(Self { codec, collector, audit, answer: None, fresh: false })
    }

    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    pub fn rank(&self) -> usize {
        self.collector.rank()
    }

    pub fn counts(&self) -> Result<Counts> {
        self.collector.counts()
    }

    pub fn start(&mut self, generation: u64) {
        self.collector.start(generation);
        (self.answer, self.fresh) = (None, false);
    }

    /// The payload has the codec's size.
    #[inline(always)]
    pub fn add(&mut self, coefficients: Coefficients, payload: &[u8]) -> Result {
        if let Coefficients::Source(_) = coefficients {
            coefficients.source_index(self.codec())?;
        }
        if self.answer.is_some() {
            self.collector.add_late(coefficients, payload)?;
        } else if self.collector.is_closed() {
            return Ok(());
        } else {
            self.collector.add(coefficients, payload, true)?;
        }
        self.fresh = true;
        Ok(())
    }

    #[inline]
    pub fn decode(&mut self) -> Result<&[u8]> {
        if self.fresh && self.rank() >= self.codec.shape.sizes.data_packets {
            self.advance()?;
            self.fresh = false;
        }
        match self.answer {
            Some((finder, _)) => Ok(self.collector.decoder(finder).data()),
            None => Err(self.collector.refusal()),
        }
    }

    fn advance(&mut self) -> Result {
        let finder = match self.answer {
            Some((finder, _)) => Some(finder),
            None => self.collector.search_for_frame(&self.codec)?,
        };
        if let Some(finder) = finder {
            self.answer = Some((finder, self.measure_damage(finder)?));
        }
        Ok(())
    }

    /// Without a guard it is that of all packets. With one, it is what the guard has left to the parity.
    fn measure_damage(&mut self, finder: Finder) -> Result<Damage> {
        if finder != Finder::Main && self.codec.guard.is_none() {
            let (main, trial) = (&self.collector.main, &mut self.collector.trial);
            return Ok(self.audit.damage(main.space(), trial.codeword().1));
        }
        let decoder = self.collector.decoder(finder);
        let left = match decoder.errors() {
            Some(errors) => Damage::of(decoder.space(), errors),
            None => {
                let (space, codeword) = decoder.codeword();
                self.audit.damage(space, codeword)
            }
        };
        // A wrong guess at a mend adds errors that no link made, so the packets as they came are the limit.
        if finder == Finder::Trial && left.corrupt > 0 && self.codec.shape.parity_positions > 0 {
            let (as_they_came, trial) = self.collector.as_they_came_and_trial()?;
            let all = self.audit.damage(as_they_came.space(), trial.codeword().1);
            return Ok(Damage {
                lost: left.lost.min(all.lost),
                corrupt: left.corrupt.min(all.corrupt),
            });
        }
        Ok(left)
    }

    /// The damage in the packets up to the last decode.
    pub fn damage(&self) -> Result<Damage> {
        Ok(self.answer.ok_or_else(not_decoded)?.1)
    }

    /// How many bytes of a packet's payload are not what its coefficients should give.
    pub fn wrong_bytes(&mut self, coefficients: &[u8], payload: &[u8]) -> Result<usize> {
        let (finder, _) = self.answer.ok_or_else(not_decoded)?;
        Ok(self.audit.wrong_bytes(self.collector.decoder(finder), coefficients, payload))
    }
}

fn not_decoded() -> Error {
    fixed_error!(NeedMore, "the receiver has not decoded since its start")
}
