//! The packets of one generation, as they came. No guess changes one, so what a store holds depends on the packets
//! alone, and not on when the caller has asked for the data.
//!
//! A packet is *clean* unless it fails its guard, or as a datagram its checksum. The parity's bounds hold for any
//! number of packets, so the clean ones and all as received are each kept as a space. Guesses see only the latest
//! packets, in a [`Window`].

use super::counts::Counts;
use super::demand::{Demand, Progress};
use super::patience::Patience;
use super::window::Window;
use super::workspace::{ForGuard, Workspace};
use crate::error::{Error, Result, fixed_error};
use crate::field::Form;
use crate::memory::{Shared, boxed};
use crate::packet::decode::{Arrival, Packets};
use crate::packet::format::{Codec, Coefficients, FrameKind};
use crate::packet::mend::{Allowance, Verdict};

/// A draft is forgotten after so many packets were given up. A wrong mend in a draft is rare, but may block every search,
/// and then no offer comes that the checksum could refuse.
const DRAFT_LIFE: usize = 8;

/// An error that says what may be wrong between the two ends.
macro_rules! refusal {
    ($kind:ident, $what:literal) => {
        fixed_error!($kind, concat!($what, " If that keeps happening: the network's field, data_packets, \
            parity_packets, the degree, the guard, the generation's number or the packing of symbols may \
            differ between the ends (see skr_network_identify), or a relay may have lost dimensions"))
    };
}

#[derive(Clone, Copy)]
pub struct Incoming<'a> {
    pub coefficients: Coefficients<'a>,
    pub payload: &'a [u8],
    pub origin: Origin,
}

impl<'a> Incoming<'a> {
    pub fn new(coefficients: Coefficients<'a>, payload: &'a [u8]) -> Self {
        Self { coefficients, payload, origin: Origin::Network }
    }
}

/// What the caller of `add` knows of a packet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Network,
    /// From the network too, as a datagram that has failed its checksum.
    Failed,
    /// A packet that need not be sent, and that is not counted.
    Implied,
}

/// What the next question gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// There is a new packet, so a search within the allowance.
    Search,
    /// Only a copy has come, so nothing yet.
    Nothing,
    /// No packet has come since the last question, so the search that a new receiver would make of these packets.
    FullSearch,
    /// That has failed.
    NothingMore,
}

pub struct Store {
    pub codec: Shared<Codec>,
    pub clean: Packets,
    /// This set starts as a copy of the clean packets, when the first damaged one comes.
    pub as_received: Option<Box<Packets>>,
    /// Without a guard the window is filled only at the first damage, so clean generations copy nothing.
    pub window: Window,
    is_open: bool,
    pub counts: Counts,
    /// Whether the clean packets disagree with each other.
    pub has_conflict: bool,
    pub allowance: Allowance,
    pub due: Due,
    demand: Demand,
    patience: Patience,
    /// The store takes no more packets. A search of the stored ones may still succeed.
    is_closed: bool,
    packets: usize,
}

impl Store {
    /// Not inlined, to keep to the bound on the stack.
    #[inline(never)]
    pub fn boxed(codec: Shared<Codec>, kind: FrameKind) -> Result<Box<Self>> {
        let has_two_sets = match codec.guard {
            Some(_) => codec.shape.parity_positions > 0,
            None => matches!(kind, FrameKind::Datagrams),
        };
        boxed(Self {
            clean: Packets::new(codec.clone())?,
            as_received: has_two_sets.then(|| boxed(Packets::new(codec.clone())?)).transpose()?,
            window: Window::new(codec.shape)?,
            is_open: codec.guard.is_some(),
            counts: Counts::default(),
            has_conflict: false,
            allowance: Allowance::new(&codec),
            due: Due::NothingMore,
            demand: Demand::default(),
            patience: Patience::new(codec.shape)?,
            is_closed: false,
            packets: 0,
            codec,
        })
    }

    /// The allowance stays as it is, and so does what the demand has learnt.
    pub fn start(&mut self, generation: u64, work: &mut Workspace) {
        work.start(generation);
        self.clean.space.start(generation);
        self.window.clear();
        self.patience.reset();
        self.demand.start();
        (self.counts, self.due, self.packets) = (Counts::default(), Due::NothingMore, 0);
        (self.is_open, self.has_conflict, self.is_closed) =
            (self.codec.guard.is_some(), false, false);
    }

    pub fn generation(&self) -> u64 {
        self.clean.space.generation
    }

    /// The coefficients of a packet that fails its guard cannot be told, so each such packet counts as independent.
    /// A mended datagram is among the clean packets too, and still counts once.
    pub fn rank(&self) -> usize {
        let (damaged, n) = (self.counts.damaged(), self.codec.shape.sizes.packets());
        match &self.as_received {
            Some(all) if damaged > 0 && self.codec.guard.is_none() => all.rank(),
            _ => self.clean.rank().saturating_add(damaged).min(n).min(self.packets),
        }
    }

    fn surplus(&self) -> usize {
        self.packets.saturating_sub(self.codec.shape.sizes.data_packets)
    }

    pub fn note_search(&mut self, has_succeeded: bool) {
        self.demand.note(self.surplus(), has_succeeded);
    }

    /// For a generation of this rank, whose data has not been found.
    pub fn packets_wanted(&self, rank: usize) -> usize {
        let k = self.codec.shape.sizes.data_packets;
        let given_up = k as f32 * self.counts.given_up as f32 / self.packets.max(k) as f32;
        let progress =
            Progress { short: k.saturating_sub(rank), surplus: self.surplus(), given_up };
        if self.is_closed { 0 } else { self.demand.wanted(progress) }
    }

    /// Whether the store has had no packet since the start.
    pub fn is_idle(&self) -> bool {
        self.packets == 0
    }

    /// The payload has the codec's size.
    #[inline(always)]
    pub fn add(&mut self, packet: Incoming, work: &mut Workspace) -> Result {
        if self.is_open || packet.origin == Origin::Failed {
            return self.add_and_keep(packet, work);
        }
        let arrival = self.clean.add(Form::AsSent, &packet.coefficients, packet.payload)?;
        self.packets = self.packets.saturating_add(1);
        match arrival {
            Arrival::Independent => self.due = Due::Search,
            _ => self.add_dependent(packet, arrival, work),
        }
        Ok(())
    }

    /// For a packet that the clean set has had before the window is open. The first conflict opens the window.
    #[inline(never)]
    fn add_dependent(&mut self, packet: Incoming, arrival: Arrival, work: &mut Workspace) {
        if arrival != Arrival::Redundant {
            self.open();
        }
        self.codec.write_string(
            packet.coefficients,
            packet.payload,
            self.window.packets.next_row(),
        );
        match (self.window.is_copy(), self.is_open) {
            (true, _) => {}
            (false, false) => self.window.pass_over(),
            (false, true) => {
                work.turn_to(self.generation());
                self.keep(Verdict::Clean, arrival, work);
            }
        }
    }

    #[inline(never)]
    fn add_and_keep(&mut self, packet: Incoming, work: &mut Workspace) -> Result {
        if self.is_closed {
            return Ok(());
        }
        self.open();
        work.turn_to(self.generation());
        if self.counts.damaged() > 0 {
            self.catch_up(work);
        }
        let (codec, string) = (&*self.codec, self.window.packets.next_row());
        codec.write_string(packet.coefficients, packet.payload, string);
        // Constant data can make a true packet look stuck. The packet stays in the window, for the columns to try.
        let passes =
            |tools: &mut ForGuard| tools.lanes.measure(codec, string) && !codec.is_stuck(string);
        let is_clean =
            work.for_guard.as_deref_mut().is_none_or(passes) && packet.origin != Origin::Failed;
        let body = &packet.payload[codec.shape.guard_size..];
        let arrival = self.add_to_sets(&packet.coefficients, body, is_clean)?;
        self.packets = self.packets.saturating_add(1);
        if self.window.is_copy() {
            self.due = if self.due == Due::FullSearch { Due::Nothing } else { self.due };
            return Ok(());
        }
        let verdict = if is_clean { Verdict::Clean } else { self.clean_newcomer(work) };
        if packet.origin != Origin::Implied {
            self.counts.add(verdict);
        }
        self.keep(verdict, arrival, work);
        Ok(())
    }

    /// Tells the two sets of a datagram that is confirmed. The window has no use for such a datagram.
    pub fn add_known(&mut self, index: usize, body: &[u8]) -> Result {
        let arrival = self.add_to_sets(&Coefficients::Source(index), body, true)?;
        // Otherwise the datagram has come from packets that are counted already.
        let is_new = arrival == Arrival::Independent && self.counts.damaged() == 0;
        (self.packets, self.due) = (self.packets.saturating_add(is_new.into()), Due::Search);
        Ok(())
    }

    /// Gives what the packet was to the clean set, which no damaged packet conflicts with. After a failure, the same call can be made again.
    fn add_to_sets(
        &mut self,
        coefficients: &Coefficients,
        body: &[u8],
        is_clean: bool,
    ) -> Result<Arrival> {
        let has_damage = self.counts.damaged() > 0;
        if let Some(all) = self.as_received.as_mut().filter(|_| has_damage || !is_clean) {
            if !has_damage {
                all.space.copy_from(&self.clean.space)?;
            }
            all.add(Form::AsSent, coefficients, body)?;
        }
        if is_clean {
            self.clean.add(Form::AsSent, coefficients, body)
        } else {
            Ok(Arrival::Independent)
        }
    }

    /// The lanes have just measured the newcomer, and the cleaned copy lacks no damaged packet before it.
    fn clean_newcomer(&mut self, work: &mut Workspace) -> Verdict {
        self.catch_up(work);
        let Some(ForGuard { lanes, .. }) = work.for_guard.as_deref_mut() else {
            return Verdict::GivenUp;
        };
        work.cleaned.clean(&self.codec, self.window.packets.next_row(), lanes)
    }

    fn keep(&mut self, verdict: Verdict, arrival: Arrival, work: &mut Workspace) {
        self.due = Due::Search;
        self.allowance.earn();
        if verdict == Verdict::GivenUp && self.counts.given_up.is_multiple_of(DRAFT_LIFE) {
            work.draft.clear();
        }
        if let Some(gone) = self.window.admit(verdict) {
            work.draft.clear();
            if gone < work.cleaned.labels().len() {
                work.cleaned.estimate(&self.codec).remove(gone);
            }
        }
        if let Arrival::Conflicting { is_new } = arrival {
            self.has_conflict = true;
            // With a guard, the packets that pass the guard give the data sooner or later.
            let space = &self.clean.space;
            if self.codec.guard.is_none()
                && self.patience.is_hopeless(space, &mut work.clean, is_new)
            {
                (self.is_closed, self.due) = (true, Due::FullSearch);
            }
        }
    }

    /// Puts the packets so far into the window, if they are not there.
    pub fn open(&mut self) {
        if !std::mem::replace(&mut self.is_open, true) {
            for index in 0..self.clean.rank() {
                self.clean.write_string(index, self.window.packets.next_row());
                self.window.is_copy();
                self.window.admit(Verdict::Clean);
            }
        }
    }

    /// Gives the workspace's cleaned copy the packets of the window that the copy lacks.
    pub fn catch_up(&mut self, Workspace { cleaned, for_guard, .. }: &mut Workspace) {
        for (string, verdict) in self.window.packets.iter().skip(cleaned.labels().len()) {
            match for_guard.as_deref_mut().filter(|_| verdict != Verdict::Clean) {
                Some(ForGuard { lanes, .. }) => {
                    lanes.measure(&self.codec, string);
                    cleaned.clean(&self.codec, string, lanes);
                }
                None => cleaned.estimate(&self.codec).push(string, verdict == Verdict::Clean),
            }
        }
    }

    /// Why a search has found nothing.
    #[inline]
    pub fn refusal(&self) -> Error {
        if self.is_closed {
            refusal!(
                Undecodable,
                "the packets hold more corruption than the parity can remove; start the receiver again."
            )
        } else if self.packets >= 2 * self.codec.shape.sizes.packets() + 8 {
            refusal!(NeedMore, "far more packets than a generation has do not give the data.")
        } else {
            fixed_error!(NeedMore, "the packets so far do not give the data; add more clean ones")
        }
    }
}
