//! The sender and the receiver of datagrams, as safe Rust.

use rand::Rng;
use skewrank::ffi::*;

use super::network::Packet;
use super::packets::{Codec, Receiver};
use super::trial::Trial;
use super::{Handle, ok, outcome, random_bytes};

pub struct Sender {
    pub handle: Handle<skr_sender>,
    pub payloads: Vec<u8>,
    payload_size: usize,
}

impl Codec {
    pub fn datagram_capacity(&self) -> usize {
        unsafe { skr_codec_datagram_capacity(self.handle.0) }
    }

    pub fn compact(&self) -> Self {
        let handle =
            Handle::new(skr_codec_free, |out| unsafe { skr_codec_new_compact(self.handle.0, out) });
        Self { handle: handle.unwrap(), ..*self }
    }

    pub fn sender(&self) -> Sender {
        let handle =
            Handle::new(skr_sender_free, |out| unsafe { skr_sender_new(self.handle.0, out) });
        let payloads = vec![0xA5; self.n() * self.payload_size];
        Sender { handle: handle.unwrap(), payloads, payload_size: self.payload_size }
    }

    pub fn datagram_receiver(&self) -> Receiver {
        self.receiver_from(skr_receiver_new_for_datagrams)
    }
}

impl Sender {
    pub fn start(&mut self, generation: u64) {
        ok(unsafe { skr_sender_start(self.handle.0, generation) });
    }

    pub fn start_next(&mut self) -> u64 {
        let mut generation = 0;
        ok(unsafe { skr_sender_start_next(self.handle.0, &mut generation) });
        generation
    }

    /// The payload, and how much of it is used.
    pub fn add(&mut self, datagram: &[u8]) -> Result<(&[u8], usize), skr_status> {
        let (payload, size, mut used) = (self.payloads.as_mut_ptr(), self.payload_size, 0);
        let status = unsafe {
            skr_sender_add(
                self.handle.0,
                datagram.as_ptr(),
                datagram.len(),
                payload,
                size,
                &mut used,
            )
        };
        outcome(status, (&self.payloads[..size], used))
    }

    pub fn finish(&mut self) -> &[u8] {
        ok(unsafe {
            skr_sender_finish(self.handle.0, self.payloads.as_mut_ptr(), self.payloads.len())
        });
        &self.payloads
    }

    /// How many parity packets to send, and how much of each.
    pub fn parity(&self) -> (usize, usize) {
        let (mut packets, mut used) = (0, 0);
        ok(unsafe { skr_sender_parity(self.handle.0, &mut packets, &mut used) });
        (packets, used)
    }

    pub fn generation(&mut self, number: u64, datagrams: &[Vec<u8>]) -> &[u8] {
        self.start(number);
        datagrams.iter().for_each(|datagram| _ = self.add(datagram).unwrap());
        self.finish()
    }
}

impl Receiver {
    pub fn set_count(&mut self, count: usize) {
        ok(unsafe { skr_receiver_set_datagram_count(self.handle.0, count) });
    }

    pub fn missing(&self) -> usize {
        unsafe { skr_receiver_missing_datagrams(self.handle.0) }
    }

    pub fn next_datagram(&mut self) -> Result<(usize, &[u8]), skr_status> {
        let (out, capacity, mut len, mut index) = (self.data.as_mut_ptr(), self.data.len(), 0, 0);
        let status = unsafe {
            skr_receiver_next_datagram(self.handle.0, out, capacity, &mut len, &mut index)
        };
        outcome(status, (index, &self.data[..len]))
    }
}

/// A receiver that checks that whatever it delivers was sent, and is delivered once.
pub struct Inbox {
    pub receiver: Receiver,
    pub sent: Vec<Vec<u8>>,
    pub delivered: Vec<usize>,
}

impl Inbox {
    /// Adds the packet without its trailing zeros, and gives how many datagrams that delivers.
    pub fn add(&mut self, packet: &Packet) -> usize {
        let used = packet.payload.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        self.receiver.add(&Packet { payload: packet.payload[..used].to_vec(), ..packet.clone() });
        self.collect()
    }

    pub fn add_all(&mut self, packets: &[Packet]) -> usize {
        packets.iter().map(|packet| self.add(packet)).sum()
    }

    pub fn collect(&mut self) -> usize {
        let before = self.delivered.len();
        loop {
            match self.receiver.next_datagram() {
                Ok((index, datagram)) => {
                    assert!(
                        self.sent.get(index).is_some_and(|sent| sent == datagram),
                        "a wrong datagram"
                    );
                    assert!(!self.delivered.contains(&index), "datagram {index} came twice");
                    self.delivered.push(index);
                }
                Err(SKR_NEED_MORE | SKR_UNDECODABLE) => return self.delivered.len() - before,
                Err(status) => panic!("{status}: {}", super::last_error()),
            }
        }
    }

    pub fn has_all(&self) -> bool {
        self.delivered.len() == self.sent.len() && self.receiver.missing() == 0
    }
}

impl Trial {
    /// Makes the sources those of so many datagrams, many of them empty, full or ending in zeros.
    pub fn send_datagrams(&mut self, number: u64, count: usize) -> Inbox {
        let (rng, capacity) = (&mut self.rng, self.codec.datagram_capacity());
        let datagram = |_| match rng.random_range(0..8) {
            0 => Vec::new(),
            1 => random_bytes(rng, capacity),
            2 => vec![0; rng.random_range(0..=capacity)],
            _ => random_bytes(rng, capacity)[rng.random_range(0..=capacity)..].to_vec(),
        };
        let sent: Vec<_> = (0..count).map(datagram).collect();
        self.sources = self.network.sources(self.codec.sender().generation(number, &sent));
        let mut receiver = self.codec.datagram_receiver();
        receiver.start(number);
        Inbox { receiver, sent, delivered: Vec::new() }
    }
}
