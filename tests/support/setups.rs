//! Generations of all small sizes, for property tests.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::packets::{NETWORKS, degree};
use crate::support::trial::Setup;

pub fn setups() -> impl Strategy<Value = Setup> {
    let n = prop_oneof![4 => 1..=17usize, 3 => 18..=60usize];
    (select(&NETWORKS[..]), n, 0..=12usize, 1..=9usize, 0..255usize, any::<u64>()).prop_map(
        |(network, n, r, depth, tail, seed)| {
            let (m, r) = (degree(n), r.min(n - 1));
            let depth = depth.max(13usize.div_ceil((n - r) * m));
            Setup { network, k: n - r, r, payload_size: depth * m + tail % m, seed }
        },
    )
}
