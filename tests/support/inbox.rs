//! Streams of datagrams from senders to an inbox, which checks that whatever it delivers was sent, once, and that
//! each clean datagram is delivered on arrival.

use std::collections::{HashMap, HashSet};

use skewrank::ffi::*;

use super::network::{Network, Packet};
use super::packets::{Codec, as_sent};
use super::{Handle, last_error, ok};

/// The number of the first generation of the sender with the name 1.
pub const FIRST: u64 = 1 << 32;

/// A packet with its header.
#[derive(Clone)]
pub struct Labelled {
    pub generation: u64,
    pub count: usize,
    pub packet: Packet,
}

pub struct Stream {
    pub codec: Codec,
    pub inbox: Handle<skr_inbox>,
    pub sent: HashMap<(u64, usize), Vec<u8>>,
    pub delivered: HashSet<(u64, usize)>,
    /// The packet of each datagram, and the lower half of each sender's newest generation that gave one.
    clean: HashMap<(u64, usize), Packet>,
    newest: HashMap<u64, u32>,
}

impl Stream {
    pub fn new(codec: Codec, generations: usize) -> Self {
        let new = |out| unsafe { skr_inbox_new(codec.handle.0, generations, out) };
        let inbox = Handle::new(skr_inbox_free, new).unwrap();
        let (sent, delivered, clean, newest) = Default::default();
        Self { codec, inbox, sent, delivered, clean, newest }
    }

    /// The datagrams' packets and the parity that is due. A payload is whole, as a relay pads it.
    pub fn send(&mut self, generation: u64, datagrams: &[Vec<u8>]) -> Vec<Labelled> {
        let (k, count, mut sender) = (self.codec.k, datagrams.len(), self.codec.sender());
        let sources = Network::of(&self.codec).sources(sender.generation(generation, datagrams));
        let (parity, used) = sender.parity();
        assert!(sources.iter().all(|source| source.payload[used..].iter().all(|&byte| byte == 0)));
        self.sent.extend((0..).map(|index| (generation, index)).zip(datagrams.to_vec()));
        self.clean.extend((0..count).map(|index| ((generation, index), sources[index].clone())));
        let labelled = |index: usize| {
            let count = if index < k { usize::MAX } else { count };
            Labelled { generation, count, packet: sources[index].clone() }
        };
        (0..count).chain(k..k + parity).map(labelled).collect()
    }

    /// Adds the packet without its trailing zeros, and takes nothing.
    pub fn offer(&mut self, Labelled { generation, count, packet }: &Labelled) -> skr_status {
        let used = packet.payload.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let (mut room, inbox) = ([0; 512], self.inbox.0);
        let (head, payload) =
            (as_sent(self.codec.network, packet, &mut room), packet.payload.as_ptr());
        unsafe {
            skr_inbox_add(inbox, *generation, *count, head.as_ptr(), head.len(), payload, used)
        }
    }

    /// Adds the packet, and gives how many datagrams that delivers.
    pub fn add(&mut self, labelled: &Labelled) -> usize {
        ok(self.offer(labelled));
        let (count, number) = (self.take(), labelled.generation);
        let newest = self.newest.get(&(number >> 32));
        let is_too_old =
            newest.is_some_and(|newest| newest.wrapping_sub(number as u32) as i32 >= 1024);
        for place in (0..self.codec.k).map(|index| (number, index)) {
            let is_due = !is_too_old && self.clean.get(&place) == Some(&labelled.packet);
            assert!(!is_due || self.delivered.contains(&place), "{place:?} was clean, and is lost");
        }
        count
    }

    /// Takes all datagrams that wait, and gives how many they were.
    pub fn take(&mut self) -> usize {
        let (inbox, before) = (self.inbox.0, self.delivered.len());
        let (mut datagram, mut len, mut place) = (vec![0; self.codec.payload_size], 0, (0, 0));
        loop {
            let (out, capacity) = (datagram.as_mut_ptr(), datagram.len());
            match unsafe {
                skr_inbox_next_datagram(inbox, out, capacity, &mut len, &mut place.0, &mut place.1)
            } {
                SKR_OK => {}
                SKR_NEED_MORE => return self.delivered.len() - before,
                status => panic!("{status}: {}", last_error()),
            }
            assert!(
                self.sent.get(&place).is_some_and(|sent| *sent == datagram[..len]),
                "a wrong datagram"
            );
            assert!(self.delivered.insert(place), "{place:?} came twice");
            let newest = self.newest.entry(place.0 >> 32).or_insert(place.0 as u32);
            if ((place.0 as u32).wrapping_sub(*newest) as i32) > 0 {
                *newest = place.0 as u32;
            }
        }
    }

    pub fn add_all(&mut self, packets: &[Labelled]) -> usize {
        packets.iter().map(|packet| self.add(packet)).sum()
    }

    pub fn has_all(&self) -> bool {
        self.delivered.len() == self.sent.len()
    }

    /// The packets that were too late, and those that had no room.
    pub fn dropped(&self) -> [u64; 2] {
        let [mut a, mut b] = [u64::MAX; 2];
        ok(unsafe { skr_inbox_dropped_packets(self.inbox.0, &mut a, &mut b) });
        [a, b]
    }

    /// Clean, mended, repaired and lost.
    pub fn counts(&self) -> [u64; 4] {
        let [mut a, mut b, mut c, mut d] = [u64::MAX; 4];
        ok(unsafe { skr_inbox_counts(self.inbox.0, &mut a, &mut b, &mut c, &mut d) });
        [a, b, c, d]
    }
}
