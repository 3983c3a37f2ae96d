//! Which packets to leave out, in the hope that the damaged ones are among them.
//!
//! A subset is a mask, with bit 0 for the latest packet. In counting order the subsets of the latest packets come
//! first, so each packet that is left out takes the place of an older one.

/// Enough for all subsets of 9 packets, and for leaving out one of 128.
pub const MOST: usize = 128;

/// The first subsets of `needed` among so many packets. If there are no more than are needed, one is left out at a
/// time, since the others may still isolate a datagram.
pub fn masks(count: usize, needed: usize) -> impl Iterator<Item = u128> {
    let size = needed.clamp(1, count.max(1)).min(MOST - 2);
    let width = count.max(size + 1).min(MOST - 1);
    // The next number with as many bits set.
    let next = move |&mask: &u128| {
        let carried = mask + (1 << mask.trailing_zeros());
        let next = carried | (carried ^ mask) >> 2 >> mask.trailing_zeros();
        (next >> width == 0).then_some(next)
    };
    std::iter::successors(Some((1 << size) - 1), next).take(MOST)
}

/// Packets older than the whole subset are not left out, since the subset may not be independent.
pub fn is_left_out(mask: u128, packet: usize) -> bool {
    packet < mask.ilog2() as usize && mask >> packet & 1 == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_every_subset_once_and_the_latest_first() {
        for (count, needed) in [(9, 4), (8, 1), (5, 4)] {
            let all = (0..1 << count).filter(|mask: &u128| mask.count_ones() == needed);
            assert!(masks(count, needed as usize).eq(all));
        }
        assert!(masks(2, 5).eq([0b011, 0b101, 0b110]));
        assert_eq!(masks(1000, 1000).count(), MOST - 1);
    }
}
