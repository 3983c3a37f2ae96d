//! Copying payloads at a speed that does not depend on where they lie.
//!
//! Past about 2 KiB, glibc may copy with the instruction `REP MOVSB`. On Zen 3 that is about 20 times slower if the target
//! starts a few bytes later in its page than the source does in its own (glibc's bug 30994). Buffers are kept, so a
//! receiver that the allocator had laid out so would pay that in every generation.

use super::LINE;

const PAGE: usize = 4096;
/// The most that glibc is sure to copy with a loop of vectors.
const PIECE: usize = 2048;

/// `to.copy_from_slice(from)`, for anything that may be as long as a payload.
#[inline(always)]
pub fn copy_bytes(to: &mut [u8], from: &[u8]) {
    if from.len() <= PIECE { to.copy_from_slice(from) } else { copy_long(to, from) }
}

/// Fills the room with these bytes and then zeros, and gives the room.
#[inline]
pub fn pad<'a>(room: &'a mut [u8], bytes: &[u8]) -> &'a [u8] {
    let (front, zeros) = room.split_at_mut(bytes.len());
    copy_bytes(front, bytes);
    if !zeros.is_empty() {
        zeros.fill(0);
    }
    room
}

#[inline(never)]
fn copy_long(to: &mut [u8], from: &[u8]) {
    assert!(to.len() == from.len());
    let lead = to.as_ptr().addr().wrapping_sub(from.as_ptr().addr()) % PAGE;
    let piece = if (1..LINE).contains(&lead) { PIECE } else { from.len() };
    to.chunks_mut(piece).zip(from.chunks(piece)).for_each(|(to, from)| to.copy_from_slice(from));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_bytes, seeded};

    #[test]
    fn it_writes_those_bytes_and_no_others_at_every_place_in_a_page() {
        for len in [0, 1, PIECE, PIECE + 1, 2 * PIECE, 3 * PIECE - 1] {
            let from = random_bytes(&mut seeded(1), len);
            for start in 0..PAGE {
                let mut to = vec![7; PAGE + len];
                copy_bytes(&mut to[start..][..len], &from);
                assert!(to == [&vec![7; start], &from[..], &vec![7; PAGE - start]].concat());
            }
        }
    }
}
