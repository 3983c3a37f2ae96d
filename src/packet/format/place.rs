//! The other kind of frame: each data packet is a *place* for one datagram, and vouches for itself.

use twox_hash::XxHash3_64;

use crate::memory::copy_bytes;

/// The checksum, the kind, the index and the length.
pub const HEADER_SIZE: usize = 13;
/// Neither is zero, so zeros are no place. Nor is either the version of a whole generation's frame.
const DATAGRAM: u8 = 2;
const EMPTY: u8 = 3;

/// Which place of which generation.
#[derive(Clone, Copy)]
pub struct Address {
    pub generation: u64,
    pub index: usize,
}

/// A place that has passed its checksum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// The generation ended before it.
    Empty,
    Datagram {
        len: usize,
    },
}

impl Content {
    /// The bytes of the place that are not just zeros.
    pub fn used(self) -> usize {
        match self {
            Self::Empty => HEADER_SIZE,
            Self::Datagram { len } => HEADER_SIZE + len,
        }
    }
}

/// Writes the used bytes of a place, for which there is room. `None` leaves it empty.
pub fn write(address: Address, datagram: Option<&[u8]>, place: &mut [u8]) -> Content {
    let (kind, bytes) = datagram.map_or((EMPTY, &[][..]), |bytes| (DATAGRAM, bytes));
    let (checksum, covered) = place[..HEADER_SIZE + bytes.len()].split_at_mut(8);
    covered[0] = kind;
    covered[1..3].copy_from_slice(&(address.index as u16).to_le_bytes());
    covered[3..5].copy_from_slice(&(bytes.len() as u16).to_le_bytes());
    copy_bytes(&mut covered[5..], bytes);
    checksum
        .copy_from_slice(&XxHash3_64::oneshot_with_seed(address.generation, covered).to_le_bytes());
    datagram.map_or(Content::Empty, |bytes| Content::Datagram { len: bytes.len() })
}

/// What a place holds, if its used bytes are all there and are as `write` would have made them.
#[inline]
pub fn open(address: Address, place: &[u8]) -> Option<Content> {
    let (checksum, covered) = place.split_first_chunk::<8>()?;
    let &[kind, index_low, index_high, len_low, len_high] = covered.first_chunk()?;
    let content = match (kind, u16::from_le_bytes([len_low, len_high]).into()) {
        (EMPTY, 0) => Content::Empty,
        (DATAGRAM, len) => Content::Datagram { len },
        _ => return None,
    };
    let is_valid = usize::from(u16::from_le_bytes([index_low, index_high])) == address.index
        && XxHash3_64::oneshot_with_seed(address.generation, place.get(8..content.used())?)
            .to_le_bytes()
            == *checksum;
    is_valid.then_some(content)
}
