//! The frame that fills the data packets: the data, zeros, and a trailer that vouches for both.

use twox_hash::XxHash3_64;

use super::place::{self, Address};
use crate::field::is_zero;
use crate::memory::copy_bytes;

/// Never zero, so that a generation of zeros, which is a codeword, is not a frame.
const FORMAT_VERSION: u8 = 1;
pub const TRAILER_SIZE: usize = 12;
/// The length has three bytes.
pub const LONGEST_DATA: usize = (1 << 24) - 1;

/// The checksum, the length and the version. The generation's number is the checksum's seed.
///
/// The checksum must not be a CRC: a network adds packets, and sums of valid CRCs are valid.
fn trailer(generation: u64, data: &[u8]) -> [u8; TRAILER_SIZE] {
    let mut trailer = [0; TRAILER_SIZE];
    trailer[..8].copy_from_slice(&XxHash3_64::oneshot_with_seed(generation, data).to_le_bytes());
    trailer[8..11].copy_from_slice(&data.len().to_le_bytes()[..3]);
    trailer[11] = FORMAT_VERSION;
    trailer
}

pub struct Frame<'a> {
    data: &'a [u8],
    size: usize,
    trailer: Option<[u8; TRAILER_SIZE]>,
}

impl<'a> Frame<'a> {
    /// The size leaves room for the data and the trailer.
    pub fn new(generation: u64, data: &'a [u8], size: usize) -> Self {
        Self { data, size, trailer: Some(trailer(generation, data)) }
    }

    /// One that is all written already, as the places of datagrams are.
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self { data: bytes, size: bytes.len(), trailer: None }
    }

    /// The data from this byte of the frame on.
    pub fn data_from(&self, start: usize) -> &[u8] {
        self.data.get(start..).unwrap_or_default()
    }

    /// As `write`, and gives those bytes.
    pub fn written<'b>(&self, start: usize, out: &'b mut [u8]) -> &'b [u8] {
        self.write(start, out);
        out
    }

    /// Fills `out` with the frame's bytes from `start` on.
    pub fn write(&self, start: usize, out: &mut [u8]) {
        let data = self.data_from(start);
        if let Some(data) = data.get(..out.len()) {
            return copy_bytes(out, data);
        }
        let (front, rest) = out.split_at_mut(data.len());
        copy_bytes(front, data);
        rest.fill(0);
        // With short payloads the trailer spans several.
        let beyond = self.size - (start + out.len());
        for (out, &byte) in
            out.iter_mut().rev().zip(self.trailer.iter().flatten().rev().skip(beyond))
        {
            *out = byte;
        }
    }
}

#[derive(Clone, Copy)]
pub enum FrameKind {
    /// The data of a whole generation.
    Whole,
    /// A [`place`] in each data packet.
    Datagrams,
}

impl FrameKind {
    /// What the frame of a generation of so many packets gives, if it passes its checksums: the data,
    /// or all the places.
    pub fn open(self, generation: u64, frame: &[u8], packets: usize) -> Option<&[u8]> {
        let is_valid = |(index, bytes)| place::open(Address { generation, index }, bytes).is_some();
        match self {
            Self::Whole => open(generation, frame),
            Self::Datagrams => {
                frame.chunks_exact(frame.len() / packets).enumerate().all(is_valid).then_some(frame)
            }
        }
    }
}

/// The data in a frame, if every byte of it is as `write` would have made it.
fn open(generation: u64, frame: &[u8]) -> Option<&[u8]> {
    let (body, found) = frame.split_last_chunk::<TRAILER_SIZE>()?;
    let length = u32::from_le_bytes([found[8], found[9], found[10], 0]);
    let (data, padding) = body.split_at_checked(length as usize)?;
    (is_zero(padding) && trailer(generation, data) == *found).then_some(data)
}
