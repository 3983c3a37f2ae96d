//! Datagrams of many generations and senders at once.
//!
//! Each packet goes to a [`seat`], and each datagram that is confirmed there goes to the *outbox*, unless the
//! [`history`] has it already. So a clean datagram comes out exactly once, whichever seat it meets.
//!
//! A repair needs a generation's earlier packets too, and a generation keeps its packets while it has a seat. Until
//! then it is a *guest*: its packets wait in the [`lobby`], and all guests share one further seat, which is started
//! afresh from there. A frame of noise has a number of its own, so it never gets beyond being a guest.

mod history;
mod lobby;
mod seat;

use history::{History, REMEMBERED, Standing};
use lobby::Lobby;
pub use lobby::Packet;
use seat::{Came, Seat};

use super::workspace::Workspace;
use crate::error::{Result, ensure, fixed_error};
use crate::memory::{Queue, Shared, collected, copy_bytes};
use crate::packet::format::place::Address;
use crate::packet::format::{Codec, FrameKind};
use crate::packet::send::sender_of;

/// The lobby holds so many packets, and one more for each packet of a generation and for each seat.
const LOBBY: usize = 256;
/// So many datagrams may wait for the caller, or as many as the seats have places if that is more.
const WAITING: usize = 256;

#[derive(Clone, Copy, Default)]
pub struct Counts {
    /// What became of the datagrams.
    pub clean: u64,
    pub mended: u64,
    pub repaired: u64,
    pub lost: u64,
    /// The packets that were dropped unused.
    pub too_late: u64,
    pub no_room: u64,
}

pub struct Inbox {
    pub codec: Shared<Codec>,
    /// The last is the guests'.
    seats: Vec<Seat>,
    work: Box<Workspace>,
    lobby: Lobby,
    history: History,
    /// The datagrams that wait for the caller, each with its length.
    outbox: Queue<(Address, Came, usize)>,
    /// The time is the number of packets that have gone to a seat.
    now: u64,
    /// Without the counts that the history and the lobby keep.
    counts: Counts,
}

impl Inbox {
    pub const MOST_GENERATIONS: usize = 256;

    /// For so many generations at a time, at least one.
    pub fn new(codec: Shared<Codec>, generations: usize) -> Result<Self> {
        let (sizes, k) = (codec.shape.sizes, codec.shape.sizes.data_packets);
        let waiting = WAITING.max(generations * k) + k - 1;
        Ok(Self {
            seats: collected((0..=generations).map(|_| Seat::new(&codec)))?,
            work: Workspace::boxed(&codec, FrameKind::Datagrams)?,
            lobby: Lobby::new(codec.shape, LOBBY + sizes.packets() + generations)?,
            history: History::new(sizes)?,
            outbox: Queue::new(waiting, codec.shape.datagram_capacity())?,
            now: 0,
            counts: Counts::default(),
            codec,
        })
    }

    pub fn add(&mut self, packet: Packet) -> Result {
        let (number, index) = (packet.number, packet.coefficients.data_index(&self.codec)?);
        ensure!(
            sender_of(number) != 0,
            Argument,
            "generation is {number}, whose upper 32 bits must name the sender and are 0. A sender that \
             counts from 0 loses all its datagrams after a restart; take the numbers from \
             skr_sender_start_next"
        );
        let standing = self.history.standing(number);
        if standing == Standing::TooOld {
            self.counts.too_late += 1;
            return Ok(());
        }
        // A wrong count can make a generation look complete, but must not keep a datagram out.
        if standing == Standing::Complete && index.is_none_or(|at| self.history.has(number, at)) {
            return Ok(());
        }
        ensure!(
            self.outbox.free() >= self.codec.shape.sizes.data_packets,
            Limit,
            "inbox has {} datagrams waiting; take them with skr_inbox_next_datagram, and add this \
             packet again",
            self.outbox.labels.len()
        );
        self.now += 1;
        match self.seats[..self.guest()].iter().position(|seat| seat.number == Some(number)) {
            Some(at) => self.receive(at, packet),
            None => self.receive_as_guest(packet, index, standing),
        }
    }

    fn guest(&self) -> usize {
        self.seats.len() - 1
    }

    /// Gives a packet to its generation's receiver, and moves the datagrams that are new to the outbox. The seat is
    /// free again once the generation is complete.
    fn receive(&mut self, at: usize, packet: Packet) -> Result {
        let Self { seats, work, history, lobby, outbox, now, .. } = self;
        let (seat, generation) = (&mut seats[at], packet.number);
        seat.add(packet, work)?;
        seat.heard = *now;
        while seat.datagrams.has_next(work)? {
            let (index, datagram) = seat.datagrams.places.peek().expect("a datagram");
            if !history.has(generation, index) {
                let label = (Address { generation, index }, seat.came[index], datagram.len());
                copy_bytes(&mut outbox.push(label)[..datagram.len()], datagram);
                // Without the sender's history, its packets in the lobby would give their datagrams again.
                if let Some(forgotten) = history.mark(generation, index) {
                    lobby.remove(|number| sender_of(number) == forgotten);
                }
            }
            seat.datagrams.places.mark_delivered();
        }
        if let Some(count) = seat.datagrams.places.datagram_count() {
            history.set_count(generation, count);
        }
        if seat.datagrams.places.missing() == 0
            || history.standing(generation) == Standing::Complete
        {
            seat.number = None;
        }
        Ok(())
    }

    /// The index is that of a data packet, and the standing is from before this packet.
    fn receive_as_guest(
        &mut self,
        packet: Packet,
        index: Option<usize>,
        before: Standing,
    ) -> Result {
        let (guest, number) = (self.guest(), packet.number);
        let waiting = || self.lobby.packets_of(number);
        if waiting().any(|(_, earlier)| earlier == packet) {
            return Ok(());
        }
        let waits_since = waiting().next().map(|(time, _)| time);
        if self.seats[guest].number != Some(number) {
            let earlier = waiting().map(|(_, earlier)| earlier);
            self.seats[guest].start(number, earlier, &mut self.work)?;
        }
        self.receive(guest, packet)?;

        // A datagram shows that a generation is real, and so does a second packet. The guest may then displace one that has
        // been silent while the guest waited. A guest gets that chance once, or too many would all displace each other.
        let may_displace_before = match (before, self.history.standing(number)) {
            (Standing::Unknown, Standing::Unknown) => waits_since,
            (Standing::Unknown, _) => waits_since.or(Some(self.now)),
            _ => Some(0),
        };
        if self.seats[guest].number.is_some() {
            let Some(at) = may_displace_before.and_then(|time| self.seat_to_take(time)) else {
                let has_served = index.is_some_and(|index| self.history.has(number, index));
                self.lobby.push(packet, self.now, has_served);
                return Ok(());
            };
            self.seats.swap(at, guest);
            let [seated, guests] = self.seats.get_disjoint_mut([at, guest]).expect("two seats");
            guests.datagrams.store.allowance = seated.datagrams.store.allowance.clone();
            seated.datagrams.store.allowance.refill();
        }
        if waits_since.is_some() {
            self.lobby.remove(|other| other == number);
        }
        Ok(())
    }

    /// A free seat, or else one that has had no packet since that time: the longest silent of the sender that has
    /// most, so that none can crowd out another. Senders that have yet to give a datagram count as one. But a seat
    /// that has long been left goes first.
    fn seat_to_take(&self, time: u64) -> Option<usize> {
        let seats = &self.seats[..self.guest()];
        if let Some(free) = seats.iter().position(|seat| seat.number.is_none()) {
            return Some(free);
        }
        let owner = |seat: &Seat| {
            seat.number.filter(|&number| self.history.knows_sender_of(number)).map(sender_of)
        };
        let mut silent = (0..seats.len()).filter(|&at| seats[at].heard < time).peekable();
        silent.peek()?;
        let mut owners = [None; Self::MOST_GENERATIONS + 1];
        owners.iter_mut().zip(&self.seats).for_each(|(to, seat)| *to = owner(seat));
        let owners = &owners[..self.seats.len()];
        let long = u64::from(REMEMBERED) * self.codec.shape.sizes.packets() as u64;
        silent.max_by_key(|&at| {
            let silence = self.now - seats[at].heard;
            (silence > long, owners.iter().filter(|&&other| other == owners[at]).count(), silence)
        })
    }

    /// The next datagram. The datagram stays next until `mark_delivered`.
    pub fn peek(&self) -> Result<(Address, &[u8])> {
        let next = self.outbox.labels.front().map(|&(at, _, len)| (at, &self.outbox.row(0)[..len]));
        next.ok_or(fixed_error!(NeedMore, "the packets so far give no further datagram"))
    }

    /// For the datagram that `peek` has just given.
    pub fn mark_delivered(&mut self) {
        match self.outbox.pop().expect("a datagram").1 {
            Came::Clean => self.counts.clean += 1,
            Came::Damaged => self.counts.mended += 1,
            Came::Never => self.counts.repaired += 1,
        }
    }

    pub fn counts(&self) -> Counts {
        Counts { lost: self.history.lost(), no_room: self.lobby.dropped, ..self.counts }
    }
}
