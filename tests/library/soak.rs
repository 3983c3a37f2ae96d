//! Many small generations, with damage on both sides of the limit. `SKEWRANK_SOAK` sets how many:
//! a multiple of 100.

use rand::Rng;
use skewrank::ffi::SKR_NETWORK_GF65536;

use crate::support::network::Packet;
use crate::support::packets::{NETWORKS, unit};
use crate::support::path::{Link, Relay};
use crate::support::trial::{CORRUPTIONS, Setup, Trial};

/// k, r, the payload size, and the percentage of the generations. The smallest codes are the quickest,
/// and the likeliest to be fooled.
const SHAPES: [(usize, usize, usize, u64); 8] = [
    (1, 2, 15, 24),
    (2, 1, 10, 24),
    (3, 2, 11, 16),
    (2, 3, 20, 16),
    (4, 4, 15, 8),
    (5, 2, 31, 8),
    (6, 6, 45, 2),
    (12, 4, 35, 2),
];

#[derive(Debug, Default)]
struct Counts {
    within: u64,
    missed: u64,
    past: u64,
    decoded_past: u64,
    wrong: u64,
}

/// The packets, and whether they are within a sure bound.
fn damaged(trial: &mut Trial) -> (Vec<Packet>, bool) {
    let (spare, within) = (trial.rng.random_range(0..=trial.codec.r), trial.rng.random());
    let excess = if within { 0 } else { trial.rng.random_range(1..4) };
    match trial.rng.random_range(0..14) {
        8 | 9 => (trial.damaged_by_rows(spare, excess), within),
        10 | 11 => {
            let noisy =
                Link::noisy(trial.rng.random_range(0.0..0.2) / trial.codec.payload_size as f64);
            let link = Link { noisy_coefficients: within, ..noisy };
            let count = trial.codec.k + spare + 2 * excess;
            (link.carry(&trial.network, &mut trial.rng, &trial.sources, count), false)
        }
        12 | 13 => {
            let burst = trial.rng.random_range(0..=trial.codec.payload_size / 3);
            let link = if within {
                Link::fading(trial.rng.random_range(3.0..20.0))
            } else {
                Link { burst, ..Link::default() }
            };
            let (uncoded_first, count) =
                (trial.rng.random(), trial.codec.k + spare + trial.rng.random_range(0..10));
            (trial.across(&[Link { uncoded_first, ..link }], Relay::KeepsN, count), false)
        }
        kind => {
            let how = CORRUPTIONS[kind];
            let count = if within { spare } else { trial.past_the_limit(how, spare, excess) };
            let (clean, corrupt) = (trial.clean(spare), trial.corrupt(how, count));
            (trial.deliver(clean, corrupt), within)
        }
    }
}

fn soak(mut trial: Trial, generations: u64, counts: &mut Counts) {
    let mut receiver = trial.codec.receiver();
    for generation in 0..generations {
        trial.next_generation();
        let (packets, is_promised) = damaged(&mut trial);
        let is_right = |data: &[u8]| data == trial.data;
        let result = match generation % 2 {
            0 => receiver.decode_all(&packets).map(is_right),
            _ => receiver.decode_after_each(&packets).map(is_right),
        };
        counts.wrong += u64::from(result == Ok(false));
        if is_promised {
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
    let total: u64 = std::env::var("SKEWRANK_SOAK").map_or(150_000, |count| count.parse().unwrap());
    let mut counts = Counts::default();
    for ((k, r, payload_size, percentage), seed) in SHAPES.into_iter().zip(0..) {
        for (network, index) in NETWORKS.into_iter().zip(0..) {
            let payload_size =
                if network == SKR_NETWORK_GF65536 { 4 * payload_size } else { payload_size };
            let generations = (total / 100 * percentage + index) / NETWORKS.len() as u64;
            let setup =
                Setup { network, k, r, payload_size, degree: None, seed: 100 * seed + index };
            // The smallest guards are the likeliest to be fooled, too.
            for (checks, k, r) in [(1, k, r), (2, k + r, 0), (4, k, r)] {
                let guard = checks * unit(network);
                let setup = Setup { k, r, payload_size: payload_size + guard, ..setup };
                soak(Trial::guarded(setup, guard), generations / 8, &mut counts);
            }
            soak(Trial::new(setup), generations - 3 * (generations / 8), &mut counts);
        }
    }
    println!("{counts:?}");
    assert_eq!((counts.wrong, counts.missed, counts.within + counts.past), (0, 0, total));
    assert!(counts.within > total / 4 && counts.past > total / 4);
}
