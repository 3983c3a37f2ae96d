//! The receiving end for datagrams: packets in, and each datagram out once, as soon as it passes its checksum.
//!
//! A datagram that comes uncoded is confirmed on arrival, and while all do, nothing else happens. After that every
//! packet goes to the store, since even a damaged one is mostly right, and the [`Places`] are the search's goal.

use super::places::Places;
use super::search::search;
use super::store::{Due, Incoming, Origin, Store};
use super::workspace::Workspace;
use crate::error::{Result, ensure};
use crate::memory::{Shared, filled, pad};
use crate::packet::format::{Codec, Coefficients, FrameKind};

/// One generation of datagrams, for a caller that has the workspace.
pub struct Datagrams {
    pub places: Places,
    /// Idle for as long as the places know all that has come.
    pub store: Box<Store>,
    /// Room for a payload with its trailing zeros.
    pub padded: Vec<u8>,
    /// Whether the last search has given a datagram. The question after that is not yet a second one.
    has_given: bool,
}

impl Datagrams {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        codec.shape.check_room_for_datagrams()?;
        Ok(Self {
            places: Places::new(codec.clone())?,
            padded: filled(codec.shape.sizes.payload_size, 0)?,
            store: Store::boxed(codec, FrameKind::Datagrams)?,
            has_given: false,
        })
    }

    pub fn codec(&self) -> &Codec {
        &self.store.codec
    }

    pub fn start(&mut self, generation: u64, work: &mut Workspace) {
        self.places.start(generation);
        if !self.store.is_idle() {
            self.store.start(generation, work);
        }
    }

    /// The payload has at most the codec's size.
    #[inline(always)]
    pub fn add(&mut self, packet: Incoming, work: &mut Workspace) -> Result {
        let index = packet.coefficients.data_index(self.codec())?;
        // A guard counts every packet.
        let is_idle = self.store.is_idle() && self.codec().guard.is_none();
        if is_idle && index.is_some_and(|index| self.places.offer(index, packet.payload)) {
            return Ok(());
        }
        self.store_packet(packet, index, work)
    }

    #[inline(never)]
    fn store_packet(
        &mut self,
        packet: Incoming,
        index: Option<usize>,
        work: &mut Workspace,
    ) -> Result {
        if self.store.is_idle() {
            self.store.start(self.places.generation, work);
            self.share_places(work)?;
        }
        let guard_size = self.codec().shape.guard_size;
        pad(&mut self.padded, packet.payload);
        let mut origin = packet.origin;
        if let Some(index) = index {
            match self.places.offer(index, &self.padded[guard_size..]) {
                // The checksum does not cover the zeros after a datagram. Without a guard, nothing else would mend them.
                true if guard_size == 0 => self.places.write(index, &mut self.padded),
                true => {}
                false => origin = Origin::Failed,
            }
        }
        self.store.add(Incoming { payload: &self.padded, origin, ..packet }, work)?;
        self.share_places(work).map(drop)
    }

    /// Gives the store the places that have become known, and says whether there were any.
    fn share_places(&mut self, work: &mut Workspace) -> Result<bool> {
        let mut any = false;
        while let Some(index) = self.places.next_unshared() {
            let body = &mut self.padded[self.store.codec.shape.guard_size..];
            self.places.write(index, body);
            if self.places.has_datagram(index) {
                self.store.add_known(index, body)?;
            } else {
                self.store.codec.guard_sources(index, &mut self.padded);
                let empty = Incoming::new(Coefficients::Source(index), &self.padded);
                self.store.add(Incoming { origin: Origin::Implied, ..empty }, work)?;
            }
            self.places.mark_shared();
            any = true;
        }
        Ok(any)
    }

    pub fn set_count(&mut self, count: usize, work: &mut Workspace) -> Result {
        let k = self.places.count();
        ensure!(count <= k, Argument, "count is {count}; a generation has at most {k} datagrams");
        self.places.set_count(count);
        if self.store.is_idle() { Ok(()) } else { self.share_places(work).map(drop) }
    }

    /// Searches if it must, and says whether a datagram waits.
    #[inline(always)]
    pub fn has_next(&mut self, work: &mut Workspace) -> Result<bool> {
        if self.places.peek().is_none() && !self.store.is_idle() {
            self.search(work)?;
        }
        Ok(self.places.peek().is_some())
    }

    #[inline(never)]
    fn search(&mut self, work: &mut Workspace) -> Result {
        if std::mem::take(&mut self.has_given) && self.store.due == Due::FullSearch {
            return Ok(());
        }
        while self.places.unknown > 0
            && search(&mut self.store, work, &mut self.places)?.is_none()
            && self.share_places(work)?
        {}
        self.has_given = self.places.peek().is_some();
        Ok(())
    }
}
