//! A decoder of every packet as it came, which only gets them once it is needed.

use crate::error::Result;
use crate::memory::{Shared, boxed, with_room};
use crate::packet::decoder::{Decoder, Effort};
use crate::packet::fingerprints::Fingerprints;
use crate::packet::format::{Codec, FrameKind};
use crate::packet::window::Window;

pub struct Backlog {
    pub decoder: Decoder,
    size: usize,
    strings: Vec<u8>,
    /// The bytes of those that the decoder has had.
    done: usize,
    /// Of the packets up to so many bytes of those. They are only taken once they are needed.
    seen: Fingerprints,
    hashed: usize,
}

impl Backlog {
    #[inline(never)]
    pub fn boxed(codec: Shared<Codec>, kind: FrameKind) -> Result<Box<Self>> {
        let size = codec.shape.string_size();
        let strings = with_room(Window::room(codec.shape) * size)?;
        let seen = Fingerprints::new(Window::room(codec.shape))?;
        let decoder = Decoder::new(codec, kind, Effort::Everything)?;
        boxed(Self { decoder, size, strings, done: 0, seen, hashed: 0 })
    }

    pub fn start(&mut self, generation: u64) {
        self.decoder.start(generation);
        self.strings.clear();
        self.seen.clear();
        (self.done, self.hashed) = (0, 0);
    }

    /// After this, `push` has room.
    pub fn make_room(&mut self) -> Result {
        let room = self.strings.capacity() - self.strings.len();
        if room < self.size { self.catch_up().map(drop) } else { Ok(()) }
    }

    pub fn push(&mut self, string: &[u8]) {
        self.strings.extend_from_slice(string);
    }

    /// Whether it has had a packet with all these bytes.
    pub fn has(&mut self, string: &[u8]) -> bool {
        self.take_fingerprints();
        self.seen.contains(Fingerprints::of(string))
    }

    fn take_fingerprints(&mut self) {
        for string in self.strings[self.hashed..].chunks_exact(self.size) {
            self.seen.insert(Fingerprints::of(string));
        }
        self.hashed = self.strings.len();
    }

    pub fn catch_up(&mut self) -> Result<&mut Decoder> {
        self.take_fingerprints();
        for string in self.strings[self.done..].chunks_exact(self.size) {
            self.decoder.add_string(string)?;
            self.done += string.len();
        }
        self.strings.clear();
        (self.done, self.hashed) = (0, 0);
        Ok(&mut self.decoder)
    }
}
