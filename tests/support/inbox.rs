//! Streams of datagrams from senders to an inbox, which checks that whatever it delivers was sent, once.

use std::collections::{HashMap, HashSet};

use skewrank::ffi::*;

use super::network::{Network, Packet};
use super::packets::{Codec, as_sent};
use super::{Handle, last_error, ok};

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
}

impl Stream {
    pub fn new(codec: Codec, generations: usize) -> Self {
        let new = |out| unsafe { skr_inbox_new(codec.handle.0, generations, out) };
        let inbox = Handle::new(skr_inbox_free, new).unwrap();
        Self { codec, inbox, sent: HashMap::new(), delivered: HashSet::new() }
    }

    /// The datagrams' packets and the parity that is due. A payload is whole, as a relay pads it.
    pub fn send(&mut self, generation: u64, datagrams: &[Vec<u8>]) -> Vec<Labelled> {
        let (k, count, mut sender) = (self.codec.k, datagrams.len(), self.codec.sender());
        let sources = Network::of(&self.codec).sources(sender.generation(generation, datagrams));
        let (parity, used) = sender.parity();
        assert!(sources.iter().all(|source| source.payload[used..].iter().all(|&byte| byte == 0)));
        self.sent.extend((0..).map(|index| (generation, index)).zip(datagrams.to_vec()));
        let labelled = |index: usize| {
            let count = if index < k { usize::MAX } else { count };
            Labelled { generation, count, packet: sources[index].clone() }
        };
        (0..count).chain(k..k + parity).map(labelled).collect()
    }

    /// Adds the packet without its trailing zeros, and gives how many datagrams that delivers.
    pub fn add(&mut self, Labelled { generation, count, packet }: &Labelled) -> usize {
        let used = packet.payload.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let (mut room, inbox, before) = ([0; 512], self.inbox.0, self.delivered.len());
        let (head, payload) =
            (as_sent(self.codec.network, packet, &mut room), packet.payload.as_ptr());
        ok(unsafe {
            skr_inbox_add(inbox, *generation, *count, head.as_ptr(), head.len(), payload, used)
        });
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
        }
    }

    pub fn add_all(&mut self, packets: &[Labelled]) -> usize {
        packets.iter().map(|packet| self.add(packet)).sum()
    }

    pub fn has_all(&self) -> bool {
        self.delivered.len() == self.sent.len()
    }

    /// Clean, mended, repaired and lost.
    pub fn counts(&self) -> [u64; 4] {
        let [mut a, mut b, mut c, mut d] = [u64::MAX; 4];
        ok(unsafe { skr_inbox_counts(self.inbox.0, &mut a, &mut b, &mut c, &mut d) });
        [a, b, c, d]
    }
}
