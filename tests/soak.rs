//! Many small generations, with damage on both sides of the limit. `SKEWRANK_SOAK` sets how many.

mod support;

use rand::Rng;
use support::packets::NETWORKS;
use support::trial::{CORRUPTIONS, Setup, Trial};

/// k, r and the payload size.
const SHAPES: [(usize, usize, usize); 8] = [
    (1, 2, 15),
    (2, 1, 10),
    (3, 2, 11),
    (2, 3, 20),
    (4, 4, 15),
    (5, 2, 31),
    (6, 6, 45),
    (12, 4, 35),
];

#[derive(Debug, Default)]
struct Counts {
    within: u64,
    missed: u64,
    past: u64,
    decoded_past: u64,
    wrong: u64,
}

fn soak(setup: Setup, generations: u64, counts: &mut Counts) {
    let mut trial = Trial::new(setup);
    let mut receiver = trial.codec.receiver();
    for _ in 0..generations {
        trial.next_generation();
        let (how, spare) =
            (CORRUPTIONS[trial.rng.random_range(0..8)], trial.rng.random_range(0..=setup.r));
        let (excess, at_the_limit) = (trial.rng.random_range(1..4), trial.rng.random());
        let count = if at_the_limit { spare } else { trial.past_the_limit(how, spare, excess) };
        let (clean, corrupt) = (trial.clean(spare), trial.corrupt(how, count));
        let packets = trial.deliver(clean, corrupt);

        let result = receiver.decode_all(&packets);
        counts.wrong += u64::from(result.is_ok_and(|data| data != trial.data));
        if count <= spare {
            counts.within += 1;
            counts.missed += u64::from(result.is_err());
        } else {
            counts.past += 1;
            counts.decoded_past += u64::from(result.is_ok());
        }
    }
}

#[test]
fn no_wrong_data_and_no_miss_within_the_sure_bound() {
    let total: u64 = std::env::var("SKEWRANK_SOAK").map_or(24_000, |count| count.parse().unwrap());
    let mut counts = Counts::default();
    let setups = NETWORKS.into_iter().flat_map(|network| SHAPES.map(|shape| (network, shape)));
    for ((network, (k, r, payload_size)), seed) in setups.zip(0..) {
        soak(Setup { network, k, r, payload_size, seed }, (total + seed) / 24, &mut counts);
    }
    println!("{counts:?}");
    assert_eq!((counts.wrong, counts.missed, counts.within + counts.past), (0, 0, total));
    assert!(counts.within > total / 4 && counts.past > total / 4);
}
