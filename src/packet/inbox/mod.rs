//! Datagrams of many generations and senders at once: a few receivers, each lent to one generation at a time.
//!
//! A datagram comes out once, because its receiver gives it once, and the [`history`] lets no generation that has
//! given one have a receiver again.

mod history;

use history::{History, REMEMBERED, sender_of};

use super::datagrams::DatagramReceiver;
use super::format::{Codec, Coefficients};
use crate::error::{Result, fixed_error};
use crate::memory::{Shared, boxed, collected, filled, with_room};

/// What became of the datagrams.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub clean: u64,
    pub mended: u64,
    pub repaired: u64,
    pub lost: u64,
}

/// How a datagram's own packet has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Came {
    Never,
    Damaged,
    Clean,
}

/// A receiver, and what is known of its generation.
struct Seat {
    receiver: Box<DatagramReceiver>,
    number: Option<u64>,
    /// How many generations had been opened before this one.
    opened: u64,
    came: Vec<Came>,
    /// The datagrams that the sender says there are, those that their indices show, and those delivered.
    told: Option<usize>,
    shown: usize,
    delivered: usize,
}

pub struct Inbox {
    codec: Shared<Codec>,
    seats: Vec<Seat>,
    /// Those that may have a datagram to give.
    due: Vec<usize>,
    history: History,
    opened: u64,
    /// Without what is lost of the generations that have a seat, and without the history's gaps.
    counts: Counts,
}

impl Inbox {
    pub const MOST_GENERATIONS: usize = 256;

    /// For so many generations at a time, at least one.
    pub fn new(codec: Shared<Codec>, generations: usize) -> Result<Self> {
        Ok(Self {
            seats: collected((0..generations).map(|_| Seat::new(&codec)))?,
            due: with_room(generations)?,
            history: History::new()?,
            opened: 0,
            counts: Counts::default(),
            codec,
        })
    }

    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    /// The payload has at most the codec's size. A count above k is not known.
    pub fn add(
        &mut self,
        number: u64,
        count: usize,
        coefficients: Coefficients,
        payload: &[u8],
    ) -> Result {
        let k = self.codec.shape.sizes.data_packets;
        let index = coefficients.source_index(&self.codec)?.filter(|&index| index < k);
        let own = self.seats.iter().position(|seat| seat.number == Some(number));
        let Some(at) = own.or_else(|| self.open(number)) else { return Ok(()) };
        if !self.due.contains(&at) {
            self.due.push(at);
        }
        let Seat { receiver, came, told, .. } = &mut self.seats[at];
        if count <= k && told.is_none_or(|told| count < told) {
            receiver.set_count(count)?;
            *told = Some(count);
        }
        match index {
            Some(index) if receiver.has_datagram(index) => {}
            Some(index) => {
                receiver.add(coefficients, payload)?;
                came[index] =
                    if receiver.has_datagram(index) { Came::Clean } else { Came::Damaged };
            }
            None if receiver.missing() == 0 => {}
            None => receiver.add(coefficients, payload)?,
        }
        Ok(())
    }

    /// Gives a generation a seat, unless it has had its turn.
    fn open(&mut self, number: u64) -> Option<usize> {
        if self.history.is_past(number) {
            return None;
        }
        let is_free = |&at: &usize| self.seats[at].is_done() && !self.due.contains(&at);
        let at = (0..self.seats.len()).find(is_free).unwrap_or_else(|| self.least_deserving());
        self.counts.lost += self.seats[at].lost();
        self.seats[at].start(number, self.opened);
        self.opened += 1;
        Some(at)
    }

    /// The oldest seat of the sender that has most, so that none can crowd out another. Senders that have yet to
    /// give a datagram count as one. But a seat that has long been left goes first.
    fn least_deserving(&self) -> usize {
        let owner = |seat: &Seat| {
            seat.number.filter(|&number| self.history.knows_sender_of(number)).map(sender_of)
        };
        let mut owners = [None; Self::MOST_GENERATIONS];
        owners.iter_mut().zip(&self.seats).for_each(|(to, seat)| *to = owner(seat));
        let owners = &owners[..self.seats.len()];
        let key = |&at: &usize| {
            let age = self.opened - self.seats[at].opened;
            (
                age > REMEMBERED.into(),
                owners.iter().filter(|&&other| other == owners[at]).count(),
                age,
            )
        };
        (0..self.seats.len()).max_by_key(key).expect("a seat")
    }

    /// The next datagram, after its generation and its index. It stays next until `mark_delivered`.
    pub fn peek(&mut self) -> Result<(u64, usize, &[u8])> {
        while let Some(&at) = self.due.last() {
            if self.seats[at].receiver.has_next()? {
                let Seat { receiver, number, .. } = &mut self.seats[at];
                let (index, datagram) = receiver.peek()?;
                return Ok((number.expect("a generation"), index, datagram));
            }
            self.due.pop();
        }
        Err(fixed_error!(NeedMore, "the packets so far give no further datagram"))
    }

    /// With the index that `peek` has just given.
    pub fn mark_delivered(&mut self, index: usize) {
        let seat = &mut self.seats[*self.due.last().expect("a datagram")];
        seat.receiver.mark_delivered();
        if seat.delivered == 0 {
            self.history.mark(seat.number.expect("a generation"));
        }
        (seat.delivered, seat.shown) = (seat.delivered + 1, seat.shown.max(index + 1));
        match seat.came[index] {
            Came::Clean => self.counts.clean += 1,
            Came::Damaged => self.counts.mended += 1,
            Came::Never => self.counts.repaired += 1,
        }
    }

    pub fn counts(&self) -> Counts {
        let in_flight: u64 = self.seats.iter().map(Seat::lost).sum();
        Counts {
            lost: self.history.gaps().saturating_add(self.counts.lost + in_flight),
            ..self.counts
        }
    }
}

impl Seat {
    fn new(codec: &Shared<Codec>) -> Result<Self> {
        Ok(Self {
            receiver: boxed(DatagramReceiver::new(codec.clone())?)?,
            number: None,
            opened: 0,
            came: filled(codec.shape.sizes.data_packets, Came::Never)?,
            told: None,
            shown: 0,
            delivered: 0,
        })
    }

    fn start(&mut self, number: u64, opened: u64) {
        self.receiver.start(number);
        self.came.fill(Came::Never);
        (self.number, self.opened) = (Some(number), opened);
        (self.told, self.shown, self.delivered) = (None, 0, 0);
    }

    fn is_done(&self) -> bool {
        self.number.is_none() || self.receiver.missing() == 0
    }

    /// Until it has given a datagram, its packets may be garbage. It is then a gap in the history, if anything.
    fn lost(&self) -> u64 {
        let sent = self.shown.max(self.told.unwrap_or(0));
        if self.delivered > 0 { (sent - self.delivered) as u64 } else { 0 }
    }
}
