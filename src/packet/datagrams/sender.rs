//! The sending end: a source payload for each datagram at once, and the parity at the end.

use super::places::pad;
use crate::error::{Result, ensure};
use crate::memory::{Shared, filled};
use crate::packet::format::frame::Frame;
use crate::packet::format::place::{self, Address};
use crate::packet::format::{Codec, ParityScratch};

pub struct Sender {
    codec: Shared<Codec>,
    generation: u64,
    /// The k places, one after the other.
    frame: Vec<u8>,
    count: usize,
    finished: bool,
    scratch: ParityScratch,
}

impl Sender {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        codec.check_room_for_datagrams()?;
        let (frame, scratch) =
            (filled(codec.shape.frame_size(), 0)?, codec.parity.scratch(codec.shape)?);
        Ok(Self { codec, generation: 0, frame, count: 0, finished: false, scratch })
    }

    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    pub fn start(&mut self, generation: u64) {
        (self.generation, self.count, self.finished) = (generation, 0, false);
    }

    /// Refuses a datagram of this length unless `add` can take it.
    pub fn check_room(&self, len: usize) -> Result {
        let (capacity, k) = (self.codec.datagram_capacity(), self.codec.shape.sizes.data_packets);
        ensure!(len <= capacity, Buffer, "datagram_len is {len}; at most {capacity} fit");
        ensure!(!self.finished, Argument, "sender has finished its generation; start the next");
        ensure!(self.count < k, Limit, "sender's generation is full with {k} datagrams; finish it");
        Ok(())
    }

    /// Takes a datagram, and gives how many bytes of its source payload are used.
    pub fn add(&mut self, datagram: &[u8]) -> usize {
        self.count += 1;
        self.codec.shape.guard_size + self.fill_place(self.count - 1, Some(datagram))
    }

    /// Writes that payload.
    pub fn write_latest(&self, used: usize, payload: &mut [u8]) {
        let (index, shape) = (self.count - 1, self.codec.shape);
        pad(payload, &self.frame[index * shape.packet_width()..][..used - shape.guard_size]);
        self.codec.guard_sources(index, payload);
    }

    /// Fills `payloads` with the n source payloads.
    pub fn finish(&mut self, payloads: &mut [u8]) {
        for index in self.count..self.codec.shape.sizes.data_packets {
            self.fill_place(index, None);
        }
        self.finished = true;
        self.codec.encode_frame(&Frame::whole(&self.frame), payloads, &mut self.scratch);
    }

    fn fill_place(&mut self, index: usize, datagram: Option<&[u8]>) -> usize {
        let width = self.codec.shape.packet_width();
        let place = &mut self.frame[index * width..][..width];
        let content = place::write(Address { generation: self.generation, index }, datagram, place);
        place[content.used()..].fill(0);
        content.used()
    }
}
