//! Bytes that start with a line of the cache.
//!
//! A vector that lies in two lines takes about twice as long to store. Where the same rows are rewritten again and
//! again, their speed would depend on where the allocator has happened to put them.

use std::ops::{Deref, DerefMut};

use super::filled;
use crate::error::Result;

pub const LINE: usize = 64;

/// Some scratch memory, less the bytes before its first whole line.
pub fn aligned(scratch: &mut [u8]) -> &mut [u8] {
    let start = padding(scratch);
    &mut scratch[start..]
}

fn padding(bytes: &[u8]) -> usize {
    bytes.as_ptr().addr().wrapping_neg() % LINE
}

pub struct Aligned {
    bytes: Vec<u8>,
    start: usize,
}

impl Aligned {
    pub fn zeros(len: usize) -> Result<Self> {
        let mut bytes = filled(len + LINE - 1, 0)?;
        let start = padding(&bytes);
        bytes.truncate(start + len);
        Ok(Self { bytes, start })
    }
}

impl Deref for Aligned {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..]
    }
}
