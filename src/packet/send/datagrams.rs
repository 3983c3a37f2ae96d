//! The sending end: a source payload for each datagram at once, and the parity at the end.

use super::numbers::next_number;
use crate::error::{Result, ensure};
use crate::memory::{Shared, filled, pad};
use crate::packet::format::frame::Frame;
use crate::packet::format::place::{self, Address, HEADER_SIZE};
use crate::packet::format::{Codec, ParityScratch};

pub struct Sender {
    codec: Shared<Codec>,
    generation: u64,
    /// The k places, one after the other.
    frame: Vec<u8>,
    count: usize,
    /// The most bytes of a place that are used.
    longest: usize,
    finished: bool,
    scratch: ParityScratch,
}

impl Sender {
    pub fn new(codec: Shared<Codec>) -> Result<Self> {
        codec.shape.check_room_for_datagrams()?;
        let (frame, scratch) =
            (filled(codec.shape.frame_size(), 0)?, codec.parity.scratch(codec.shape)?);
        Ok(Self { codec, generation: 0, frame, count: 0, longest: 0, finished: false, scratch })
    }

    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    pub fn start(&mut self, generation: u64) {
        (self.generation, self.count, self.longest, self.finished) = (generation, 0, 0, false);
    }

    /// Starts the generation after the present one, and gives its number.
    pub fn start_next(&mut self) -> Result<u64> {
        next_number(self.generation).inspect(|&number| self.start(number))
    }

    /// Refuses a datagram of this length unless `add` can take it.
    pub fn check_room(&self, len: usize) -> Result {
        let (capacity, k) =
            (self.codec.shape.datagram_capacity(), self.codec.shape.sizes.data_packets);
        ensure!(len <= capacity, Buffer, "datagram_len is {len}; at most {capacity} fit");
        ensure!(!self.finished, Argument, "sender has finished its generation; start the next");
        ensure!(self.count < k, Limit, "sender's generation is full with {k} datagrams; finish it");
        Ok(())
    }

    /// Takes a datagram, and gives how many bytes of its source payload are used.
    pub fn add(&mut self, datagram: &[u8]) -> usize {
        let used = self.fill_place(self.count, Some(datagram));
        (self.count, self.longest) = (self.count + 1, self.longest.max(used));
        self.codec.shape.guard_size + used
    }

    /// The parity packets that keep the codec's ratio to the datagrams so far.
    pub fn parity_due(&self) -> usize {
        let sizes = self.codec.shape.sizes;
        (self.count * sizes.parity_packets).div_ceil(sizes.data_packets)
    }

    /// The bytes past which all n payloads are zeros.
    pub fn parity_len(&self) -> usize {
        let shape = self.codec.shape;
        let step = if shape.is_compact { shape.parts * shape.degree } else { shape.packet_width() };
        shape.guard_size + self.longest.max(HEADER_SIZE).next_multiple_of(step)
    }

    /// Writes that payload.
    pub fn write_latest(&self, used: usize, payload: &mut [u8]) {
        let (index, shape) = (self.count - 1, self.codec.shape);
        let place = &self.frame[index * shape.packet_width()..][..used - shape.guard_size];
        pad(&mut payload[shape.guard_size..], place);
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
