//! One generation of datagrams at a time, for a caller that keeps the generations apart itself.

use std::cell::RefCell;

use super::datagrams::Datagrams;
use super::places::Places;
use super::recoder::Recoder;
use super::search::Goal;
use super::store::Incoming;
use super::workspace::{Trial, Workspace};
use crate::error::{Result, ensure, fixed_error};
use crate::memory::{Shared, pad};
use crate::packet::decode::Audit;
use crate::packet::format::{Codec, Coefficients, FrameKind};

pub struct DatagramReceiver {
    pub datagrams: Datagrams,
    work: Box<Workspace>,
    audit: Audit,
    /// In a cell, since asking for its rank makes it catch up.
    recoder: RefCell<Recoder>,
}

impl DatagramReceiver {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        Ok(Self {
            datagrams: Datagrams::new(codec.clone())?,
            work: Workspace::boxed(&codec, FrameKind::Datagrams)?,
            audit: Audit::new(codec.shape)?,
            recoder: Recoder::new(&codec)?.into(),
        })
    }

    pub fn start(&mut self, generation: u64) {
        self.datagrams.start(generation, &mut self.work);
        self.datagrams.store.allowance.refill();
        self.recoder.get_mut().clear();
    }

    pub fn rank(&self) -> usize {
        let Datagrams { store, places, .. } = &self.datagrams;
        store.rank().max(places.count() - places.unknown)
    }

    #[inline(always)]
    pub fn add(&mut self, coefficients: Coefficients, payload: &[u8]) -> Result {
        self.datagrams.add(Incoming::new(coefficients, payload), &mut self.work)
    }

    pub fn set_count(&mut self, count: usize) -> Result {
        self.datagrams.set_count(count, &mut self.work)
    }

    /// The next datagram and its index. The datagram stays next until the places mark it as delivered.
    #[inline(always)]
    pub fn peek(&mut self) -> Result<(usize, &[u8])> {
        self.datagrams.has_next(&mut self.work)?;
        self.datagrams.places.peek().ok_or_else(|| match self.datagrams.places.missing() {
            0 => fixed_error!(NeedMore, "every datagram of the generation has been delivered"),
            _ => self.datagrams.store.refusal(),
        })
    }

    /// As for whole generations, once no place is missing.
    pub fn wrong_bytes(&mut self, [coefficients, payload]: [&[u8]; 2]) -> Result<usize> {
        let missing = self.datagrams.places.missing();
        ensure!(missing == 0, NeedMore, "the receiver still misses {missing} datagrams");
        let Datagrams { places, padded, store, .. } = &mut self.datagrams;
        let codeword = codeword(places, &mut self.work.trial)?;
        Ok(self.audit.wrong_bytes(&store.codec, codeword, [coefficients, pad(padded, payload)]))
    }

    pub fn packets_wanted(&self) -> usize {
        let Datagrams { store, places, .. } = &self.datagrams;
        if places.missing() == 0 { 0 } else { store.packets_wanted(self.rank()) }
    }

    pub fn sure_rank(&self) -> usize {
        let Datagrams { store, places, .. } = &self.datagrams;
        match places.missing() {
            0 => store.codec.shape.sizes.packets(),
            _ => self.recoder.borrow_mut().catch_up(&store.codec, &store.window, Some(places)),
        }
    }

    pub fn recode(&mut self, seed: u64, packet: [&mut [u8]; 2]) -> Result {
        self.sure_rank();
        let (Datagrams { store, places, .. }, recoder) =
            (&mut self.datagrams, self.recoder.get_mut());
        let datagrams = places.confirmed().len();
        if places.missing() == 0 && !recoder.has_sources(datagrams) {
            let codeword = codeword(places, &mut self.work.trial)?;
            recoder.take_sources(&store.codec, &mut self.audit, codeword, datagrams);
        }
        recoder.recode(&store.codec, seed, packet)
    }
}

/// The n source payloads, once no place is missing.
fn codeword<'a>(places: &mut Places, trial: &'a mut Trial) -> Result<&'a [u8]> {
    trial.start(places.generation);
    places.add_known_to(&mut trial.packets)?;
    assert!(trial.decoder.decode(&trial.packets.space)?, "every place has passed its checksum");
    Ok(trial.decoder.codeword(&trial.packets.space))
}
