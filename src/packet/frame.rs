//! The frame that fills the data packets: the data, zeros, and a trailer that vouches for both.

use twox_hash::XxHash3_64;

use crate::kernel::RowsMut;

/// Never zero, so that a generation of zeros, which is a codeword, is not a frame.
const FORMAT_VERSION: u8 = 1;
pub const TRAILER_SIZE: usize = 12;

/// The checksum, the length and the version.
///
/// The checksum must not be a CRC: a network adds packets, and sums of valid CRCs are valid.
fn trailer(data: &[u8]) -> [u8; TRAILER_SIZE] {
    let mut trailer = [0; TRAILER_SIZE];
    trailer[..8].copy_from_slice(&XxHash3_64::oneshot(data).to_le_bytes());
    trailer[8..11].copy_from_slice(&data.len().to_le_bytes()[..3]);
    trailer[11] = FORMAT_VERSION;
    trailer
}

pub struct Frame<'a> {
    data: &'a [u8],
    trailer: [u8; TRAILER_SIZE],
}

impl<'a> Frame<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self { data, trailer: trailer(data) }
    }

    /// Fills `count` rows, which have room for the data and the trailer.
    pub fn write(&self, mut rows: RowsMut, count: usize) {
        let width = rows.row(0).len();
        let mut pieces = self.data.chunks(width);
        for index in 0..count {
            let piece = pieces.next().unwrap_or_default();
            let (data, padding) = rows.row(index).split_at_mut(piece.len());
            data.copy_from_slice(piece);
            padding.fill(0);
        }
        // With short payloads the trailer spans several rows.
        for (piece, index) in self.trailer.rchunks(width).zip((0..count).rev()) {
            rows.row(index)[width - piece.len()..].copy_from_slice(piece);
        }
    }
}

/// The data in a frame, if every byte of it is as `write` would have made it.
pub fn open(frame: &[u8]) -> Option<&[u8]> {
    let (body, found) = frame.split_last_chunk::<TRAILER_SIZE>()?;
    let length = u32::from_le_bytes([found[8], found[9], found[10], 0]);
    let (data, padding) = body.split_at_checked(length as usize)?;
    (super::planes::is_zero(padding) && trailer(data) == *found).then_some(data)
}
