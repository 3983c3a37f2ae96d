//! What every way of repair reads.

use crate::field::Kummer;
use crate::packet::decode::space::Space;
use crate::packet::format::{Codec, Shape};
use crate::skew::Ring;

/// Says whether the data at the start of a word passes the checksum.
pub type Confirm<'a> = &'a mut dyn FnMut(&[u8]) -> bool;

/// A received space of rank k or more.
#[derive(Clone, Copy)]
pub struct Job<'a, const N: usize> {
    pub space: &'a Space,
    pub ring: Ring<'a, Kummer<N>>,
}

impl<'a, const N: usize> Job<'a, N> {
    pub fn codec(self) -> &'a Codec {
        &self.space.codec
    }

    pub fn shape(self) -> &'a Shape {
        &self.codec().shape
    }
}
