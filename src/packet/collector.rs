//! What both kinds of receiver have: the packets of a generation, and the search for sets of them that decode.

use super::decoder::{Decoder, Effort, Finder, Judge};
use super::format::{Codec, Coefficients, FrameKind};
use super::guarded::{Counts, Guarded};
use super::last_hop::LastHop;
use super::patience::Patience;
use super::space::Arrival;
use super::window::Window;
use crate::error::{Error, Result, fixed_error};
use crate::memory::{Shared, boxed};

macro_rules! likely_causes {
    () => {
        "If that keeps happening: the network's field, data_packets, parity_packets, the degree, the \
         guard, the generation's number or the packing of symbols may differ between the ends (see \
         skr_network_identify), or a relay may have lost dimensions"
    };
}

pub struct Collector {
    guarded: Option<Box<Guarded>>,
    /// Of all packets that pass the guard, or of all if there is none.
    pub main: Decoder,
    /// The same packets without their guard, once it is open. Clean generations never open it.
    window: Window,
    is_open: bool,
    last_hop: Box<LastHop>,
    /// Whether those packets disagree, and one has come since the last hop had them.
    last_hop_is_due: bool,
    has_conflict: bool,
    /// For candidates.
    pub trial: Decoder,
    patience: Patience,
    /// It takes no more packets. A search of those that it has may still succeed.
    is_closed: bool,
    packets: usize,
}

impl Collector {
    #[inline(never)]
    pub fn boxed(codec: Shared<Codec>, kind: FrameKind) -> Result<Box<Self>> {
        let size = codec.coefficients_size() + codec.shape.packet_width();
        let guarded = codec.guard.as_ref().map(|guard| Guarded::boxed(&codec, guard, kind));
        boxed(Self {
            guarded: guarded.transpose()?,
            window: Window::new(codec.shape, size)?,
            is_open: false,
            last_hop: LastHop::boxed(&codec, size)?,
            last_hop_is_due: false,
            has_conflict: false,
            patience: Patience::new(codec.shape)?,
            is_closed: false,
            packets: 0,
            trial: Decoder::new(codec.clone(), kind, Effort::Likeliest)?,
            main: Decoder::new(codec, kind, Effort::Everything)?,
        })
    }

    pub fn codec(&self) -> &Codec {
        self.main.codec()
    }

    pub fn start(&mut self, generation: u64) {
        self.guarded.iter_mut().for_each(|guarded| guarded.start(generation));
        self.main.start(generation);
        self.trial.start(generation);
        self.window.clear();
        self.patience.reset();
        (self.is_open, self.has_conflict, self.last_hop_is_due) = (false, false, false);
        (self.is_closed, self.packets) = (false, 0);
    }

    /// A damaged packet's coefficients cannot be told, so each counts as independent.
    pub fn rank(&self) -> usize {
        let damaged = self.guarded.as_ref().map_or(0, |guarded| guarded.damaged());
        self.main.rank().saturating_add(damaged).min(self.codec().shape.sizes.packets())
    }

    /// Whether it has had no packet since the start.
    pub fn is_idle(&self) -> bool {
        self.packets == 0
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    pub fn counts(&self) -> Result<Counts> {
        self.codec().guard()?;
        Ok(self.guarded.as_ref().map(|guarded| guarded.counts()).unwrap_or_default())
    }

    /// Says whether the packet has passed the guard. The payload has the codec's size. A packet that is not
    /// counted is one that the receiver has worked out.
    #[inline(always)]
    pub fn add(
        &mut self,
        coefficients: Coefficients,
        payload: &[u8],
        is_counted: bool,
    ) -> Result<bool> {
        if self.is_closed {
            return Ok(false);
        }
        let passes = match &mut self.guarded {
            Some(guarded) => guarded.inspect(coefficients, payload)?,
            None => true,
        };
        if passes {
            let body = &payload[self.codec().shape.guard_size..];
            let arrival = self.main.add(&coefficients, body)?;
            if self.is_open || arrival != Arrival::Independent {
                self.keep(coefficients, body, arrival);
            }
        }
        self.guarded.iter_mut().for_each(|guarded| guarded.admit(passes, is_counted));
        self.packets = self.packets.saturating_add(1);
        Ok(passes)
    }

    /// Takes in a packet that comes after the answer, which only counts towards the damage.
    pub fn add_late(&mut self, coefficients: Coefficients, payload: &[u8]) -> Result {
        match &mut self.guarded {
            Some(guarded) => {
                guarded.inspect(coefficients, payload).map(|passes| guarded.admit(passes, true))
            }
            None => self.main.add(&coefficients, payload).map(drop),
        }
    }

    #[inline(never)]
    fn keep(&mut self, coefficients: Coefficients, body: &[u8], arrival: Arrival) {
        if arrival != Arrival::Redundant {
            self.open();
        }
        self.main.codec().write_string(coefficients, body, self.window.newcomer());
        // One that was passed over must not come back as a copy.
        if self.window.has_seen_all_of_it() || !self.is_open {
            return;
        }
        self.window.admit(false);
        if let Arrival::Conflicting { is_new } = arrival {
            self.has_conflict = true;
            // With a guard, the packets that pass it give the data sooner or later.
            self.is_closed =
                self.guarded.is_none() && self.patience.is_hopeless(&mut self.main, is_new);
        }
        self.last_hop_is_due = self.has_conflict;
    }

    /// Gives the latest packets that have passed the guard, and the decoder for candidates.
    pub fn open(&mut self) -> (&Window, &mut Decoder) {
        if !std::mem::replace(&mut self.is_open, true) {
            for index in 0..self.main.rank() {
                self.main.write_string(index, self.window.newcomer());
                self.window.has_seen_all_of_it();
                self.window.admit(false);
            }
        }
        (&self.window, &mut self.trial)
    }

    /// The search for a whole generation, whose first answer is final.
    pub fn search_for_frame(&mut self, codec: &Codec) -> Result<Option<Finder>> {
        let judge = &mut Decoder::decode;
        if let Some(guarded) = &mut self.guarded
            && let Some(finder) = guarded.offer_all(&mut self.trial, judge)?
        {
            return Ok(Some(finder));
        }
        self.search(codec, judge)
    }

    /// Shows the judge one decoder after another, until it ends the search.
    pub fn search(&mut self, codec: &Codec, judge: Judge) -> Result<Option<Finder>> {
        // This goes first even where the last hop would be quicker. Within its bounds it is sure, and the others
        // can be led to a stale generation with the same number.
        if judge(&mut self.main)? {
            return Ok(Some(Finder::Main));
        }
        if self.last_hop_is_due && self.window.len() >= self.trial.fewest_packets() {
            let found = self.last_hop.search(codec, &self.window, &mut self.trial, judge)?;
            self.last_hop_is_due = false;
            if found {
                return Ok(Some(Finder::Trial));
            }
        }
        let Some(guarded) = &mut self.guarded else { return Ok(None) };
        guarded.search(&mut self.trial, judge)
    }

    pub fn decoder(&mut self, finder: Finder) -> &mut Decoder {
        match finder {
            Finder::Main => &mut self.main,
            Finder::Trial => &mut self.trial,
            Finder::AsTheyCame => self.guarded.as_mut().expect("a guard").as_they_came(),
        }
    }

    /// With a guard and parity: the decoder of every packet as it came, and the decoder for candidates.
    pub fn as_they_came_and_trial(&mut self) -> Result<(&Decoder, &mut Decoder)> {
        Ok((self.guarded.as_mut().expect("a guard").catch_up()?, &mut self.trial))
    }

    /// Why a search has found nothing.
    #[inline]
    pub fn refusal(&self) -> Error {
        if self.is_closed {
            fixed_error!(
                Undecodable,
                concat!(
                    "the packets hold more corruption than the parity can remove; start the receiver again. ",
                    likely_causes!()
                )
            )
        } else if self.packets >= 2 * self.codec().shape.sizes.packets() + 8 {
            fixed_error!(
                NeedMore,
                concat!(
                    "far more packets than a generation has do not give the data. ",
                    likely_causes!()
                )
            )
        } else {
            fixed_error!(NeedMore, "the packets so far do not give the data; add more clean ones")
        }
    }
}
