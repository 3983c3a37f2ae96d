//! The receiving end: packets in, and each datagram out once, as soon as it passes its checksum.
//!
//! A datagram that comes uncoded is confirmed on arrival, and while all do, nothing else happens. After that,
//! every packet goes to a collector, since even a damaged one is mostly right. But the checksums tell more
//! than that knows, in two ways:
//!
//! - A data packet that fails its own is better taken as lost. From the first such on, a *wary* decoder gets
//!   the other packets.
//! - A place confirms a guess. So if the *unchecked* packets, the parity and the coded ones, hold damage,
//!   the latest are tried on their own, and with one left out at a time.

use super::places::{Places, pad};
use crate::error::{Result, ensure, fixed_error};
use crate::memory::{Shared, filled};
use crate::packet::audit::Audit;
use crate::packet::collector::Collector;
use crate::packet::decoder::{Decoder, Effort};
use crate::packet::format::{Codec, Coefficients, FrameKind};
use crate::packet::guarded::Counts;
use crate::packet::window::Window;

/// One is left out at a time while there are only so many unchecked packets, or just one more than are
/// needed. With more, the parity can tell. Each try is a decode, so never with more than the second number.
const FEW_UNCHECKED: usize = 8;
const MOST_TRIES: usize = 33;

pub struct DatagramReceiver {
    codec: Shared<Codec>,
    places: Places,
    /// Idle for as long as the places know all that has come.
    collector: Box<Collector>,
    wary: Decoder,
    is_wary: bool,
    audit: Audit,
    /// Room for a payload with its trailing zeros.
    padded: Vec<u8>,
    /// Whether a packet has come since the last search.
    fresh: bool,
}

impl DatagramReceiver {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        codec.check_room_for_datagrams()?;
        Ok(Self {
            places: Places::new(codec.shape)?,
            collector: Collector::boxed(codec.clone(), FrameKind::Datagrams)?,
            wary: Decoder::new(codec.clone(), FrameKind::Datagrams, Effort::Everything)?,
            is_wary: false,
            audit: Audit::new(codec.shape)?,
            padded: filled(codec.shape.sizes.payload_size, 0)?,
            fresh: false,
            codec,
        })
    }

    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    pub fn start(&mut self, generation: u64) {
        self.places.start(generation);
        if !self.collector.is_idle() {
            self.collector.start(generation);
        }
        (self.is_wary, self.fresh) = (false, false);
    }

    pub fn rank(&self) -> usize {
        self.collector.rank().max(self.places.count() - self.places.unknown())
    }

    pub fn counts(&self) -> Result<Counts> {
        self.collector.counts()
    }

    pub fn missing(&self) -> usize {
        self.places.missing()
    }

    /// How many datagrams the generation has, if that was told or has become plain.
    pub fn count(&self) -> Option<usize> {
        self.places.datagram_count()
    }

    /// Whether the datagram with this index, which is below k, is confirmed.
    pub fn has_datagram(&self, index: usize) -> bool {
        self.places.has_datagram(index)
    }

    /// The payload has at most the codec's size.
    #[inline(always)]
    pub fn add(&mut self, coefficients: Coefficients, payload: &[u8]) -> Result {
        let index = coefficients.data_index(self.codec())?;
        // A guard counts every packet.
        let is_idle = self.collector.is_idle() && self.codec.guard.is_none();
        if is_idle && index.is_some_and(|index| self.places.offer(index, payload)) {
            return Ok(());
        }
        self.collect(coefficients, index, payload)
    }

    #[inline(never)]
    fn collect(
        &mut self,
        coefficients: Coefficients,
        index: Option<usize>,
        payload: &[u8],
    ) -> Result {
        if self.collector.is_idle() {
            self.collector.start(self.places.generation());
            self.share_places()?;
        }
        self.fresh |= !self.collector.is_closed();
        let padded = pad(&mut self.padded, payload);
        let body = &padded[self.codec.shape.guard_size..];
        let is_confirmed = index.map(|index| self.places.offer(index, body));
        // Its place has a confirmed one without any damage to its zeros.
        let is_needed = is_confirmed != Some(true) || self.codec.guard.is_some();
        let passes = is_needed && self.collector.add(coefficients, padded, true)?;
        match is_confirmed {
            None if passes && self.is_wary => _ = self.wary.add(&coefficients, body)?,
            Some(false) if passes && !self.is_wary => {
                self.wary.start(self.places.generation());
                self.places.add_to(&mut self.wary, &mut self.padded)?;
                for string in unchecked(&self.codec, self.collector.open().0).rev() {
                    self.wary.add_string(string)?;
                }
                self.is_wary = true;
            }
            _ => {}
        }
        self.share_places().map(drop)
    }

    /// Gives the decoders the places that have become known, and says whether there were any.
    fn share_places(&mut self) -> Result<bool> {
        let mut any = false;
        while let Some((index, used)) = self.places.next_unshared() {
            let body = pad(&mut self.padded, used);
            if self.is_wary {
                self.wary.add(&Coefficients::Source(index), body)?;
            }
            self.codec.guard_sources(index, &mut self.padded);
            self.collector.add(Coefficients::Source(index), &self.padded, false)?;
            self.places.mark_shared();
            any = true;
        }
        Ok(any)
    }

    pub fn set_count(&mut self, count: usize) -> Result {
        let k = self.places.count();
        ensure!(count <= k, Argument, "count is {count}; a generation has at most {k} datagrams");
        self.places.set_count(count);
        if !self.collector.is_idle() {
            self.fresh |= self.share_places()? && !self.collector.is_closed();
        }
        Ok(())
    }

    /// Searches if it must, and says whether a datagram waits.
    pub fn has_next(&mut self) -> Result<bool> {
        if self.fresh && self.places.peek().is_none() {
            while self.places.unknown() > 0 && !self.search()? && self.share_places()? {}
            self.fresh = false;
        }
        Ok(self.places.peek().is_some())
    }

    /// The next datagram and its index. It stays next until `mark_delivered`.
    #[inline(always)]
    pub fn peek(&mut self) -> Result<(usize, &[u8])> {
        if self.fresh {
            self.has_next()?;
        }
        self.places.peek().ok_or_else(|| match self.places.missing() {
            0 => fixed_error!(NeedMore, "every datagram of the generation has been delivered"),
            _ => self.collector.refusal(),
        })
    }

    #[inline]
    pub fn mark_delivered(&mut self) {
        self.places.mark_delivered();
    }

    /// Says whether no place is left unknown.
    #[inline(never)]
    fn search(&mut self) -> Result<bool> {
        let Self { codec, places, collector, padded, .. } = self;
        let judge = &mut |decoder: &mut Decoder| places.take_from(decoder, padded);
        if self.is_wary && judge(&mut self.wary)? || collector.search(codec, judge)?.is_some() {
            return Ok(true);
        }
        if !if self.is_wary { &self.wary } else { &collector.main }.has_failed() {
            return Ok(false);
        }

        let (window, trial) = collector.open();
        let (count, needed) = (unchecked(codec, window).count(), places.unknown());
        let tries = if count <= FEW_UNCHECKED.max(needed + 1) { count.min(needed + 1) } else { 0 };
        let left_out = (0..if tries <= MOST_TRIES { tries } else { 0 }).map(Some);
        for left_out in (count > 0).then_some(None).into_iter().chain(left_out) {
            let others =
                unchecked(codec, window).enumerate().filter(|&(at, _)| Some(at) != left_out);
            trial.clear();
            places.add_to(trial, padded)?;
            trial.add_enough(&mut others.map(|(_, string)| string))?;
            if places.take_from(trial, padded)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// As for whole generations, once no place is missing.
    pub fn wrong_bytes(&mut self, coefficients: &[u8], payload: &[u8]) -> Result<usize> {
        let missing = self.missing();
        ensure!(missing == 0, NeedMore, "the receiver still misses {missing} datagrams");
        let trial = &mut self.collector.trial;
        trial.start(self.places.generation());
        self.places.add_to(trial, &mut self.padded)?;
        assert!(trial.decode()?, "every place has passed its checksum");
        Ok(self.audit.wrong_bytes(trial, coefficients, pad(&mut self.padded, payload)))
    }
}

/// The packets that have no checksum of their own, latest first.
fn unchecked<'a>(
    codec: &'a Codec,
    window: &'a Window,
) -> impl DoubleEndedIterator<Item = &'a [u8]> {
    window.sound().rev().filter(|string| {
        // The word one is the pair (1, 0), so a unit vector looks the same in a string.
        let index = Coefficients::AsSent(&string[..codec.coefficients_size()]).data_index(codec);
        !index.is_ok_and(|index| index.is_some())
    })
}
