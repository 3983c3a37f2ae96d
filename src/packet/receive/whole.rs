//! The receiving end for whole generations: packets in, the data that was sent or a refusal out.

use std::cell::RefCell;

use super::recoder::Recoder;
use super::search::{Goal, Step, search};
use super::store::{Incoming, Store};
use super::workspace::Workspace;
use crate::error::{Error, Result, fixed_error};
use crate::memory::Shared;
use crate::packet::decode::{Audit, Damage, Decoder, Packets, Space};
use crate::packet::format::{Codec, Coefficients, FrameKind};

pub struct Receiver {
    pub store: Box<Store>,
    work: Box<Workspace>,
    audit: Audit,
    /// In a cell, since asking for its rank makes it catch up.
    recoder: RefCell<Recoder>,
    /// The step that found the first answer, which is final. Later packets only count towards the damage.
    answer: Option<Step>,
    damage: Damage,
    /// Whether a packet has come since the damage was measured.
    is_damage_stale: bool,
}

/// The goal of a whole generation.
pub struct Frame;

impl Goal for Frame {
    fn judge(&mut self, packets: &mut Packets, decoder: &mut Decoder) -> Result<bool> {
        decoder.decode(&packets.space)
    }
}

impl Receiver {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        Ok(Self {
            work: Workspace::boxed(&codec, FrameKind::Whole)?,
            audit: Audit::new(codec.shape)?,
            recoder: Recoder::new(&codec)?.into(),
            store: Store::boxed(codec, FrameKind::Whole)?,
            answer: None,
            damage: Damage::default(),
            is_damage_stale: false,
        })
    }

    pub fn start(&mut self, generation: u64) {
        self.store.start(generation, &mut self.work);
        self.store.allowance.refill();
        self.recoder.get_mut().clear();
        self.answer = None;
    }

    /// The payload has the codec's size.
    #[inline(always)]
    pub fn add(&mut self, coefficients: Coefficients, payload: &[u8]) -> Result {
        if let Coefficients::Source(_) = coefficients {
            coefficients.source_index(&self.store.codec)?;
        }
        self.store.add(Incoming::new(coefficients, payload), &mut self.work)?;
        self.is_damage_stale = true;
        Ok(())
    }

    #[inline]
    pub fn decode(&mut self) -> Result<&[u8]> {
        if self.answer.is_none() && self.store.rank() >= self.store.codec.shape.sizes.data_packets {
            self.answer = search(&mut self.store, &mut self.work, &mut Frame)?;
        }
        let Some(step) = self.answer else { return Err(self.store.refusal()) };
        if self.is_damage_stale {
            (self.damage, self.is_damage_stale) = (self.measure_damage(step)?, false);
        }
        let (space, decoder) = finder(&self.store, &mut self.work, step);
        Ok(decoder.data(space))
    }

    /// Without a guard, the damage of all packets. With one, what the guard has left to the parity.
    fn measure_damage(&mut self, step: Step) -> Result<Damage> {
        let Self { store, work, audit, .. } = self;
        let (space, decoder) = finder(store, work, step);
        if step != Step::Clean && store.codec.guard.is_none() {
            return audit.damage(&store.clean.space, decoder.codeword(space));
        }
        let left = match decoder.errors(space) {
            Some(errors) => Damage::of(space, errors),
            None => audit.damage(space, decoder.codeword(space))?,
        };
        // A wrong guess at a mend adds errors that no link made, so the packets as received are the limit.
        if left.corrupt == 0 || matches!(step, Step::AsReceived | Step::Clean) {
            return Ok(left);
        }
        let all = store.as_received.as_deref().filter(|_| store.counts.damaged() > 0);
        let all = audit.damage(&all.unwrap_or(&store.clean).space, decoder.codeword(space))?;
        Ok(Damage { lost: left.lost.min(all.lost), corrupt: left.corrupt.min(all.corrupt) })
    }

    pub fn packets_wanted(&self) -> usize {
        self.answer.map_or_else(|| self.store.packets_wanted(self.store.rank()), |_| 0)
    }

    pub fn sure_rank(&self) -> usize {
        let Store { codec, window, .. } = &*self.store;
        match self.answer {
            Some(_) => codec.shape.sizes.packets(),
            None => self.recoder.borrow_mut().catch_up(codec, window, None),
        }
    }

    pub fn recode(&mut self, seed: u64, packet: [&mut [u8]; 2]) -> Result {
        self.sure_rank();
        let (codec, recoder) = (&self.store.codec, self.recoder.get_mut());
        if let Some(step) = self.answer.filter(|_| !recoder.has_sources(0)) {
            let (space, decoder) = finder(&self.store, &mut self.work, step);
            recoder.take_sources(codec, &mut self.audit, decoder.codeword(space), 0);
        }
        recoder.recode(codec, seed, packet)
    }

    /// The damage in the packets up to the last decode.
    pub fn damage(&self) -> Result<Damage> {
        self.answer.map(|_| self.damage).ok_or_else(not_decoded)
    }

    /// How many bytes of a packet's payload are not what its coefficients should give.
    pub fn wrong_bytes(&mut self, packet: [&[u8]; 2]) -> Result<usize> {
        let step = self.answer.ok_or_else(not_decoded)?;
        let (space, decoder) = finder(&self.store, &mut self.work, step);
        Ok(self.audit.wrong_bytes(&space.codec, decoder.codeword(space), packet))
    }
}

/// The packets that a step has found the answer in, and their decoder.
fn finder<'a>(
    store: &'a Store,
    work: &'a mut Workspace,
    step: Step,
) -> (&'a Space, &'a mut Decoder) {
    match (step, &store.as_received, &mut work.as_received) {
        (Step::AsReceived, Some(all), Some(decoder)) => (&all.space, decoder),
        (Step::Clean, ..) => (&store.clean.space, &mut work.clean),
        _ => (&work.trial.packets.space, &mut work.trial.decoder),
    }
}

fn not_decoded() -> Error {
    fixed_error!(NeedMore, "the receiver has not decoded since its start")
}
