//! Generations of all small sizes and one larger one, for property tests.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::packets::{DEGREES, NETWORKS, degree, unit};
use crate::support::trial::Setup;

pub fn setups() -> impl Strategy<Value = Setup> {
    // Much parity on short payloads, where the large field's work outweighs that on the payloads.
    let cramped = (select(&NETWORKS[..3]), 255..600usize, any::<u64>()).prop_map(
        |(network, payload_size, seed)| Setup {
            network,
            k: 56,
            r: 30,
            payload_size,
            degree: None,
            seed,
        },
    );
    prop_oneof![99 => small(), 1 => cramped]
}

fn small() -> impl Strategy<Value = Setup> {
    let n = prop_oneof![4 => 1..=17usize, 3 => 18..=60usize];
    // In a third, a degree that does not divide 255, with at times more parity than a class has room for.
    let choice =
        prop_oneof![2 => (Just(None), 0..=12usize), 1 => ((0..2usize).prop_map(Some), 0..=18usize)];
    (select(&NETWORKS[..]), n, choice, 1..=9usize, 0..255usize, any::<u64>()).prop_map(
        |(network, n, (choice, r), depth, tail, seed)| {
            let (unit, r) = (unit(network), r.min(n - 1));
            let mut further = DEGREES.into_iter().filter(|&m| m >= n * unit && 255 % m != 0);
            let chosen = choice.and_then(|choice| further.nth(choice));
            let m = chosen.unwrap_or(degree(n * unit));
            // Large fields with many corrupt packets are slow.
            let depth = if m > 85 || r > 12 { depth % 4 } else { depth };
            let depth = depth.max(13usize.div_ceil((n - r) * m));
            Setup {
                network,
                k: n - r,
                r,
                payload_size: unit * (depth * m + tail % m),
                degree: chosen,
                seed,
            }
        },
    )
}
