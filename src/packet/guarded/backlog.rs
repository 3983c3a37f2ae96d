//! A decoder of every packet as it came, which only gets them once it is needed.

use crate::error::Result;
use crate::memory::{Shared, boxed, with_room};
use crate::packet::decoder::{Decoder, Effort};
use crate::packet::format::{Codec, FrameKind};
use crate::packet::window::Window;

pub struct Backlog {
    pub decoder: Decoder,
    strings: Vec<u8>,
    /// The bytes of those that the decoder has had.
    done: usize,
}

impl Backlog {
    #[inline(never)]
    pub fn boxed(codec: Shared<Codec>, kind: FrameKind) -> Result<Box<Self>> {
        let strings = with_room(Window::room(codec.shape) * codec.shape.string_size())?;
        boxed(Self { decoder: Decoder::new(codec, kind, Effort::Everything)?, strings, done: 0 })
    }

    pub fn start(&mut self, generation: u64) {
        self.decoder.start(generation);
        self.strings.clear();
        self.done = 0;
    }

    /// After this, `push` has room.
    pub fn make_room(&mut self) -> Result {
        let room = self.strings.capacity() - self.strings.len();
        if room < self.decoder.codec().shape.string_size() {
            self.catch_up().map(drop)
        } else {
            Ok(())
        }
    }

    pub fn push(&mut self, string: &[u8]) {
        self.strings.extend_from_slice(string);
    }

    pub fn catch_up(&mut self) -> Result<&mut Decoder> {
        for string in
            self.strings[self.done..].chunks_exact(self.decoder.codec().shape.string_size())
        {
            self.decoder.add_string(string)?;
            self.done += string.len();
        }
        self.strings.clear();
        self.done = 0;
        Ok(&mut self.decoder)
    }
}
