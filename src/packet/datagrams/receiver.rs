//! The receiving end: packets in, and each datagram out once, as soon as it passes its checksum.
//!
//! A datagram that comes uncoded is confirmed on arrival, and while all do, nothing else happens.
//! After that, every packet goes to a decoder, since even a damaged one is mostly right. But the
//! checksums tell more than that decoder knows: which data packets are clean, and which are not. So
//! when it fails, a second one gets the confirmed places, and then the packets that have no checksum,
//! latest first. It is tried with just k, which needs no spare packet, and again with all.

use super::log::Log;
use super::places::Places;
use crate::error::{Error, Kind, Result, ensure};
use crate::memory::{Shared, filled};
use crate::packet::format::{Codec, FrameKind};
use crate::packet::intake::Coefficients;
use crate::packet::receiver::Receiver;

pub struct DatagramReceiver {
    places: Places,
    /// Empty for as long as the places know all that has come.
    everything: Decoder,
    trusting: Decoder,
    log: Log,
    /// Room for a packet with its trailing zeros.
    padded: Vec<u8>,
    /// Whether some packet or place has failed its checksum.
    damaged: bool,
    /// Whether a packet has come since the decoders were last asked.
    fresh: bool,
}

/// A receiver of the k places together.
struct Decoder {
    receiver: Receiver,
    /// The places that its elimination has isolated, and that were then looked at.
    isolated: Vec<bool>,
    payload: Vec<u8>,
}

impl DatagramReceiver {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        codec.check_room_for_datagrams()?;
        Ok(Self {
            places: Places::new(codec.shape)?,
            everything: Decoder::new(codec.clone())?,
            log: Log::new(&codec)?,
            padded: filled(codec.shape.sizes.payload_size, 0)?,
            trusting: Decoder::new(codec)?,
            damaged: false,
            fresh: false,
        })
    }

    pub fn codec(&self) -> &Codec {
        self.everything.receiver.codec()
    }

    pub fn start(&mut self, generation: u64) {
        self.places.start(generation);
        if !self.everything.is_idle() {
            self.everything.start(generation);
        }
        self.log.clear();
        (self.damaged, self.fresh) = (false, false);
    }

    pub fn rank(&self) -> usize {
        self.everything.receiver.rank().max(self.places.count() - self.places.unknown())
    }

    pub fn missing(&self) -> usize {
        self.places.unknown()
    }

    /// The payload has at most the codec's size.
    #[inline]
    pub fn add(&mut self, coefficients: Coefficients, payload: &[u8]) -> Result {
        let index =
            coefficients.source_index(self.codec())?.filter(|&index| index < self.places.count());
        if self.everything.is_idle() && index.is_some_and(|index| self.places.offer(index, payload))
        {
            return Ok(());
        }
        self.add_to_decoder(coefficients, index, payload)
    }

    #[inline(never)]
    fn add_to_decoder(
        &mut self,
        coefficients: Coefficients,
        index: Option<usize>,
        payload: &[u8],
    ) -> Result {
        if self.everything.is_idle() {
            self.everything.start(self.places.generation());
            self.everything.add_known(&self.places)?;
        }
        let padded = pad(&mut self.padded, payload);
        match index.map(|index| (index, self.places.offer(index, padded))) {
            // Its place has it without any damage to its zeros.
            Some((index, true)) => self.everything.add_place(&self.places, index)?,
            Some((_, false)) => {
                self.everything.receiver.add(coefficients, padded)?;
                self.damaged = true;
            }
            None => {
                self.everything.receiver.add(coefficients, padded)?;
                self.log.add(coefficients, padded);
            }
        }
        self.fresh = true;
        Ok(())
    }

    pub fn set_count(&mut self, count: usize) -> Result {
        let k = self.places.count();
        ensure!(count <= k, Argument, "count is {count}; a generation has at most {k} datagrams");
        for index in count..k {
            if self.places.get(index).is_none() {
                self.places.assume_empty(index);
                if !self.everything.is_idle() {
                    self.everything.add_place(&self.places, index)?;
                    self.fresh = true;
                }
            }
        }
        Ok(())
    }

    /// Shows the next datagram and its index to `deliver`. If that succeeds, it is not shown again.
    #[inline]
    pub fn next(&mut self, deliver: impl FnOnce(usize, &[u8]) -> Result) -> Result {
        if self.fresh && self.places.peek().is_none() {
            self.recover()?;
            self.fresh = false;
        }
        let Some((index, datagram)) = self.places.peek() else {
            return Err(match self.places.unknown() {
                0 => Error::new(
                    Kind::NeedMore,
                    "every datagram of the generation has been delivered",
                ),
                _ => self.everything.receiver.refusal(),
            });
        };
        deliver(index, datagram)?;
        self.places.mark_delivered();
        Ok(())
    }

    #[inline(never)]
    fn recover(&mut self) -> Result {
        let Self { places, everything, trusting, .. } = self;
        if places.unknown() == 0 {
            return Ok(());
        }
        self.damaged |= !everything.isolate(places);
        self.damaged |= !everything.repair(places)?;
        if !self.damaged || places.unknown() == 0 || self.log.is_empty() {
            return Ok(());
        }

        trusting.start(places.generation());
        trusting.add_known(places)?;
        for (coefficients, payload) in self.log.latest_first() {
            let was_short = trusting.receiver.rank() < places.count();
            trusting.receiver.add(coefficients, payload)?;
            trusting.isolate(places);
            if was_short {
                trusting.repair(places)?;
            }
        }
        trusting.repair(places)?;
        // What that has found is news to the first decoder.
        let mut found =
            (0..places.count()).filter(|&index| trusting.isolated[index] && places.unknown() > 0);
        found.try_for_each(|index| everything.add_place(places, index))
    }

    /// As for whole generations, once no place is missing.
    pub fn wrong_bytes(&mut self, coefficients: &[u8], payload: &[u8]) -> Result<usize> {
        ensure!(
            self.missing() == 0,
            NeedMore,
            "the receiver still misses {} datagrams",
            self.missing()
        );
        self.trusting.start(self.places.generation());
        self.trusting.add_known(&self.places)?;
        self.trusting.receiver.decode()?;
        self.trusting.receiver.wrong_bytes(coefficients, pad(&mut self.padded, payload))
    }
}

impl Decoder {
    fn new(codec: Shared<Codec>) -> Result<Self> {
        let sizes = codec.shape.sizes;
        let (isolated, payload) =
            (filled(sizes.data_packets, false)?, filled(sizes.payload_size, 0)?);
        Ok(Self { receiver: Receiver::new(codec, FrameKind::Datagrams)?, isolated, payload })
    }

    fn start(&mut self, generation: u64) {
        self.receiver.start(generation);
        self.isolated.fill(false);
    }

    fn is_idle(&self) -> bool {
        self.receiver.packets() == 0
    }

    /// Adds a place as a source packet, if it is known.
    fn add_place(&mut self, places: &Places, index: usize) -> Result {
        let Some(used) = places.get(index) else { return Ok(()) };
        self.receiver.add(Coefficients::Source(index), pad(&mut self.payload, used))
    }

    fn add_known(&mut self, places: &Places) -> Result {
        (0..places.count()).try_for_each(|index| self.add_place(places, index))
    }

    /// Offers the places that elimination has newly isolated, and says whether all passed.
    fn isolate(&mut self, places: &mut Places) -> bool {
        let mut all_passed = true;
        for (index, isolated) in self.isolated.iter_mut().enumerate() {
            if !*isolated
                && places.get(index).is_none()
                && self.receiver.write_isolated(index, &mut self.payload)
            {
                *isolated = true;
                all_passed &= places.offer(index, &self.payload);
            }
        }
        all_passed
    }

    /// Offers all places if the generation can be repaired. Says so, or that it is too early to try.
    fn repair(&mut self, places: &mut Places) -> Result<bool> {
        if places.unknown() == 0 || self.receiver.rank() < places.count() {
            return Ok(true);
        }
        let frame = match self.receiver.decode() {
            Ok(frame) => frame,
            Err(Error { kind: Kind::NeedMore | Kind::Undecodable, .. }) => return Ok(false),
            Err(error) => return Err(error),
        };
        for (index, place) in frame.chunks_exact(frame.len() / places.count()).enumerate() {
            if !places.has_datagram(index) {
                places.offer(index, place);
            }
        }
        Ok(true)
    }
}

fn pad<'a>(room: &'a mut [u8], payload: &[u8]) -> &'a [u8] {
    let (front, zeros) = room.split_at_mut(payload.len());
    front.copy_from_slice(payload);
    zeros.fill(0);
    room
}
