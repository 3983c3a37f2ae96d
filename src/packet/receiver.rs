//! The receiving end: packets in, the data that was sent or a refusal out.

use super::audit::{Audit, Damage};
use super::format::{Codec, FrameKind};
use super::intake::{Coefficients, Intake};
use super::repair::{Answer, Outcome, Repair, repairer};
use super::space::Space;
use crate::error::{Error, Kind, Result};
use crate::memory::Shared;

macro_rules! likely_causes {
    () => {
        "If that keeps happening: the network's field, data_packets, parity_packets, the degree, the \
         generation's number or the packing of symbols may differ between the ends (see \
         skr_network_identify), or a relay may have lost dimensions"
    };
}

pub struct Receiver {
    space: Space,
    repairer: Box<dyn Repair>,
    audit: Audit,
    state: State,
    /// Whether a packet has told anything new since the last decode.
    grown: bool,
    packets: usize,
    intake: Intake,
}

#[derive(Clone, Copy)]
enum State {
    Collecting,
    /// The first answer is final. Later packets only count towards its damage.
    Decoded(Answer),
    /// No further packet can help, so none is kept.
    Hopeless,
}

impl Receiver {
    pub fn new(codec: Shared<Codec>, kind: FrameKind) -> Result<Self> {
        Ok(Self {
            repairer: repairer(&codec, kind)?,
            audit: Audit::new(codec.shape)?,
            state: State::Collecting,
            grown: false,
            packets: 0,
            intake: Intake::new(codec.shape)?,
            space: Space::new(codec)?,
        })
    }

    pub fn codec(&self) -> &Codec {
        self.space.codec()
    }

    pub fn rank(&self) -> usize {
        self.space.rank() / self.codec().shape.parts
    }

    /// How many have been taken in since the start.
    pub fn packets(&self) -> usize {
        self.packets
    }

    /// Writes a source payload as elimination alone gives it, errors and all, if it does, and says so.
    pub fn write_isolated(&mut self, index: usize, payload: &mut [u8]) -> bool {
        let (space, first) = (&self.space, index * self.codec().shape.parts);
        self.intake.write_payload(space.codec(), payload, |part, out| {
            space.write_isolated(first + part, out)
        })
    }

    pub fn start(&mut self, generation: u64) {
        self.space.start(generation);
        self.repairer.reset();
        (self.state, self.grown, self.packets) = (State::Collecting, false, 0);
    }

    /// The payload has the codec's size.
    #[inline]
    pub fn add(&mut self, coefficients: Coefficients, payload: &[u8]) -> Result {
        if let Coefficients::Source(_) = coefficients {
            coefficients.source_index(self.codec())?;
        }
        if !matches!(self.state, State::Hopeless) {
            let packet = self.intake.parts(self.space.codec(), coefficients, payload);
            self.grown |= self.space.add(packet)?;
            self.packets = self.packets.saturating_add(1);
        }
        Ok(())
    }

    #[inline]
    pub fn decode(&mut self) -> Result<&[u8]> {
        if self.grown && self.space.rank() >= self.codec().shape.data_positions {
            self.state = self.advance()?;
            self.grown = false;
        }
        match &self.state {
            State::Decoded(answer) => Ok(self.repairer.data(&self.space, answer)),
            _ => Err(self.refusal()),
        }
    }

    /// Why there is no answer.
    #[inline]
    pub fn refusal(&self) -> Error {
        match self.state {
            State::Hopeless => Error::new(
                Kind::Undecodable,
                concat!(
                    "the packets hold more corruption than the parity can remove; reset the receiver. ",
                    likely_causes!()
                ),
            ),
            _ if self.packets >= 2 * self.codec().shape.sizes.packets() + 8 => Error::new(
                Kind::NeedMore,
                concat!(
                    "far more packets than a generation has do not give the data. ",
                    likely_causes!()
                ),
            ),
            _ => Error::new(
                Kind::NeedMore,
                "the packets so far do not give the data; add more clean ones",
            ),
        }
    }

    fn advance(&mut self) -> Result<State> {
        let Self { space, repairer, .. } = self;
        let mut answer = match self.state {
            State::Decoded(answer) => answer,
            // Running out of memory may leave the repairer's work half done.
            _ => match repairer.repair(space).inspect_err(|_| repairer.reset())? {
                Outcome::Decoded(answer) => answer,
                Outcome::NotYet => return Ok(State::Collecting),
                Outcome::Never => return Ok(State::Hopeless),
            },
        };
        if answer.damage.is_none() || matches!(self.state, State::Decoded(_)) {
            answer.damage = Some(self.audit.damage(space, repairer.codeword(space, &mut answer)));
        }
        Ok(State::Decoded(answer))
    }

    /// The damage in the packets up to the last decode.
    pub fn damage(&self) -> Result<Damage> {
        match self.state {
            State::Decoded(Answer { damage: Some(damage), .. }) => Ok(damage),
            _ => Err(not_decoded()),
        }
    }

    /// How many bytes of a packet's payload are not what its coefficients should give.
    pub fn wrong_bytes(&mut self, coefficients: &[u8], payload: &[u8]) -> Result<usize> {
        let State::Decoded(answer) = &mut self.state else { return Err(not_decoded()) };
        let (codec, codeword) = (self.space.codec(), self.repairer.codeword(&self.space, answer).0);
        let packet = self.intake.parts(codec, Coefficients::AsSent(coefficients), payload);
        Ok(self.audit.wrong_bytes(codec, packet, codeword))
    }
}

fn not_decoded() -> Error {
    Error::new(Kind::NeedMore, "the receiver has not decoded since its reset")
}
