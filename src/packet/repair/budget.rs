//! How a receiver keeps to the manual's bound on its memory.
//!
//! Some of its parts only save time. They get what the others would leave of the bound in the worst
//! generation, in the order of their worth. `tests/memory.rs` holds the sums here to the allocator.

use super::job::Tools;
use crate::packet::format::{Codec, Shape};
use crate::packet::space::Checks;
use crate::reduce::Koetter;

/// What the reduction of a single interleaved row may spend on its shares.
pub const ROW_SHARES: usize = 4 << 10;

pub struct Budget {
    /// Whether there is a [`Follower`](super::follow::Follower). Without, each attempt starts afresh.
    pub follows: bool,
    /// The largest sample for the key equation. A follower takes over from there.
    pub rows: usize,
    /// The bytes of the tools' scratch, of the Newton triangle, and of the shares in their basis.
    pub scratch: usize,
    pub triangle: usize,
    pub shares: usize,
}

impl Budget {
    /// For elements of `N` bytes.
    pub fn new<const N: usize>(codec: &Codec) -> Self {
        let (shape, r) = (codec.shape, codec.shape.parity_positions);
        let (word, least) =
            (shape.positions() * shape.width(), Tools::<N>::least_scratch(codec, 1));
        let mut left = Left(allowed(shape, N).saturating_sub(essential::<N>(shape) + least));
        let follows = following::<N>(shape) <= left.0;

        // The audit needs a word of scratch. If there is a follower, it takes that one's.
        let least = if follows { least } else { least.max(word) };
        left.take(if follows { following::<N>(shape) } else { word });
        // A row has syndromes, twice in the scratch and once in the solver, and a register there.
        let (further_rows, each) = (most_rows(shape).saturating_sub(1), (4 * r + 5) * N + 80);
        let mut rows = most_rows(shape);
        if !follows {
            left.take(further_rows * each);
        }
        let scratch = least + left.take(Tools::<N>::helpful_scratch(codec).saturating_sub(least));
        if follows {
            rows -= further_rows - left.take((further_rows * each).min(left.0 / 2)) / each;
        }
        let triangle = left.take(word.min(r * r / 2 * N));
        let shares = left.take((word + shape.most_corrupt() * shape.width()) / 2);
        Self { follows, rows, scratch, triangle, shares }
    }
}

struct Left(usize);

impl Left {
    /// So many bytes, or as many as there are.
    fn take(&mut self, wanted: usize) -> usize {
        let granted = wanted.min(self.0);
        self.0 -= granted;
        granted
    }
}

/// The bounds in `docs/limits.md`. It aims at the tighter one with a little more parity than they promise.
fn allowed(shape: Shape, element: usize) -> usize {
    let (n, r) = (shape.positions(), shape.parity_positions);
    let kept = (n + shape.most_corrupt()) * (n + shape.stride);
    match shape.parts == 1 && 255 % shape.degree == 0 && r <= 60 {
        true => 4 * kept + (256 << 10),
        false => 6 * kept + 100 * r * element + (256 << 10),
    }
}

/// In a sample. Without parity there is nothing to locate.
fn most_rows(shape: Shape) -> usize {
    if shape.parity_positions == 0 { 0 } else { shape.depth }
}

/// All of a receiver but its scratch and the parts that it can do without, with one row for the key equation.
fn essential<const N: usize>(shape: Shape) -> usize {
    let (n, r, corrupt) = (shape.positions(), shape.parity_positions, shape.most_corrupt());
    // The slots and the word, the extra rows and the checks, syndromes and values, and a few single ones.
    let payloads = 2 * n + corrupt + Checks::room(shape) + 2 * r + 3;
    // The coefficients, the recipes, and the tables of the last hop.
    let matrices = n * (2 * n + n.next_multiple_of(32) + 320) + (20 << 10);
    // The lists of r elements that the tools keep.
    let lists = 15 * (r + 1) * N;
    let basis = Koetter::<N>::bytes([corrupt, most_rows(shape), shape.degree]);
    payloads * shape.width() + matrices + lists + basis + corrupt * (N + 8) + 5 * most_rows(shape)
}

/// What a follower and its probe add.
fn following<const N: usize>(shape: Shape) -> usize {
    let (n, r, corrupt) = (shape.positions(), shape.parity_positions, shape.most_corrupt());
    let basis = |points, width| Koetter::<N>::bytes([points, width, shape.degree]);
    let larger_basis = basis(r + corrupt, most_rows(shape) + 1) - basis(corrupt, most_rows(shape));
    let of_rows = basis(2 * r + 2, 2) + 2 * (basis(r, 1) + ROW_SHARES);
    let own = (n + r) * shape.width() + n * r.next_multiple_of(32) + 4 * (r + 1) * N;
    own + 32 * (r + corrupt) + larger_basis + of_rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::packet::format::{Degree, Network, Sizes};

    fn follows(data_packets: usize, parity_packets: usize, payload_size: usize) -> bool {
        let sizes = Sizes { data_packets, parity_packets, payload_size };
        let codec = Codec::new(Network::new(0x11D).unwrap(), sizes, Degree::Default).unwrap();
        crate::field::with_element_size!(codec.field, N => Budget::new::<N>(&codec).follows)
    }

    /// The property tests count on the first of these to try the receiver that has none.
    #[test]
    fn only_much_parity_on_short_payloads_leaves_no_room_for_a_follower() {
        assert!(!follows(56, 30, 255) && !follows(56, 30, 600) && !follows(100, 60, 600));
        for (k, r) in [(1, 0), (1, 2), (24, 8), (48, 16), (96, 32), (120, 8), (200, 55), (232, 24)]
        {
            assert!(
                [1024, 1280, 1500, 9000].into_iter().all(|size| follows(k, r, size)),
                "{k} + {r}"
            );
        }
    }
}
