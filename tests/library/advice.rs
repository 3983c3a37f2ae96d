//! The advice on parity and guards, against the rates that a receiver then has.

use skewrank::ffi::*;

use crate::support;
use crate::support::outcome;
use crate::support::packets::{Codec, NETWORKS, symbol_bits};
use crate::support::path::{Link, Relay};
use crate::support::trial::{Corruption, Trial};

const GF256: u32 = SKR_NETWORK_GF256_11D;
const FIELDS: [u32; 3] = [SKR_NETWORK_GF2, GF256, SKR_NETWORK_GF65536];
const FAILURE_RATE: f64 = 0.02;
/// That rate gives more failures than the second number in so many generations less than once in a thousand.
const GENERATIONS: usize = 100;
const MOST_FAILURES: usize = 7;

/// The failures, and the share of the last hop's bytes that was data.
fn measure(codec: Codec, links: [Link; 2]) -> (usize, f64) {
    let most = 2 * codec.n() + 40;
    measure_over(GENERATIONS, most, codec, links)
}

/// A generation fails if `most` packets do not decode it.
fn measure_over(generations: usize, most: usize, codec: Codec, links: [Link; 2]) -> (usize, f64) {
    let (mut trial, mut failures, mut sent) = (Trial::of(codec, 13), 0, 0);
    let mut receiver = trial.codec.receiver();
    for _ in 0..generations {
        trial.next_generation();
        let packets = trial.across(&links, Relay::KeepsN, most);
        let needed = receiver.packets_needed(&packets, &trial.data);
        failures += usize::from(needed.is_none());
        sent +=
            needed.unwrap_or(most) * (trial.codec.coefficients_size() + trial.codec.payload_size);
    }
    (failures, ((generations - failures) * trial.codec.capacity()) as f64 / sent as f64)
}

fn parity_for(
    network: u32,
    k: usize,
    size: usize,
    [early, late]: [Link; 2],
) -> Result<usize, skr_status> {
    let (flags, mut r) = (u32::from(late.noisy_coefficients) * SKR_PATH_NOISY_COEFFICIENTS, 0);
    let ([a, b], [x, y]) =
        ([early.corrupt, late.corrupt], [early.bit_error_rate, late.bit_error_rate]);
    outcome(
        unsafe {
            skr_parity_for_path_on(network, k, size, a, b, x, y, FAILURE_RATE, flags, &mut r)
        },
        r,
    )
}

fn guard_for(
    network: u32,
    [k, r, size]: [usize; 3],
    [a, b]: [f64; 2],
    flags: u32,
) -> Result<usize, skr_status> {
    let mut guard = 0;
    outcome(
        unsafe { skr_guard_for_path(network, k, r, size, a, b, FAILURE_RATE, flags, &mut guard) },
        guard,
    )
}

#[test]
fn the_parity_for_a_path_is_enough_down_to_the_smallest_generations() {
    let (clean, mut unsafe_advice, mut advised) = (Link::default(), Vec::new(), 0);
    let quiet = Link::exposed(0.0);
    for links in [
        [clean, Link::noisy(3e-6)],
        [clean, Link::noisy(1e-3)],
        [clean, Link::noisy(1e-2)],
        [clean, Link::noisy(0.1)],
        [Link::noisy(3e-5), clean],
        [Link::noisy(3e-4), Link::noisy(3e-4)],
        [quiet, Link::exposed(2e-3)],
        [Link::exposed(1e-4), quiet],
        [Link { corrupt: 1, ..Link::noisy(3e-5) }, Link { corrupt: 2, ..Link::noisy(1e-4) }],
    ] {
        for (network, (k, size)) in
            FIELDS.into_iter().flat_map(|q| [(1, 300), (2, 30), (8, 340)].map(|s| (q, s)))
        {
            let r = match parity_for(network, k, size, links) {
                Err(SKR_ERR_LIMIT) => continue,
                advice => advice.unwrap(),
            };
            let (failures, _) = measure(Codec::new(network, k, r, size).unwrap(), links);
            advised += 1;
            if failures > MOST_FAILURES {
                unsafe_advice.push(format!(
                    "{failures} fail of {k} + {r}, {size} bytes, {network:#x}, {links:?}"
                ));
            }
        }
    }
    assert!(unsafe_advice.is_empty() && advised >= 54, "{advised}: {}", unsafe_advice.join("\n"));
}

/// A bit error in an uncoded packet spoils only that source packet, and errors that share a source packet
/// are harder to find.
#[test]
fn the_parity_for_a_path_is_enough_if_the_source_sends_uncoded() {
    for network in FIELDS {
        let links = [Link { uncoded_first: true, ..Link::noisy(1e-3) }, Link::default()];
        let r = parity_for(network, 8, 1020, links).unwrap();
        let codec = Codec::new(network, 8, r, 1020).unwrap();
        let (failures, _) = measure_over(500, 8 + r + 16, codec, links);
        // At `FAILURE_RATE`, fewer than one run in a thousand has more than 21 failures.
        assert!(failures <= 21, "{failures} fail of 8 + {r}, {network:#x}");
    }
}

#[test]
fn where_nothing_is_enough_the_advice_says_so() {
    for network in NETWORKS {
        assert_eq!(
            parity_for(network, 1, 300, [Link::default(), Link::noisy(0.3)]),
            Err(SKR_ERR_LIMIT)
        );
        for rates in [[0.0, 0.2], [0.05, 0.0]] {
            assert_eq!(guard_for(network, [32, 0, 1020], rates, 0), Err(SKR_ERR_LIMIT));
        }
    }
    // A relay of an XOR network soon loses a dimension to a wrong coefficient, and only parity brings that back.
    assert_eq!(guard_for(SKR_NETWORK_GF2, [32, 0, 1020], [2e-4, 0.0], 0), Err(SKR_ERR_LIMIT));
    assert!(guard_for(SKR_NETWORK_GF2, [30, 2, 1020], [2e-4, 0.0], 0).is_ok());
    assert_eq!(guard_for(GF256, [32, 0, 1020], [0.0, f64::NAN], 0), Err(SKR_ERR_ARGUMENT));
}

#[test]
fn the_parity_for_corrupt_packets_is_enough_and_no_more_on_every_network() {
    for network in NETWORKS {
        for (k, size, any, random, lost) in
            [(23, 256, 0, 5, 0), (1, 30, 1, 0, 0), (6, 200, 1, 9, 2)]
        {
            let mut r = usize::MAX;
            support::ok(unsafe {
                skr_parity_needed_on(network, k, size, any, random, lost, &mut r)
            });
            let survives = |r: usize| {
                let Ok(codec) = Codec::new(network, k, r, size) else { return false };
                let mut trial = Trial::of(codec, 3);
                let corrupt =
                    [trial.corrupt(Corruption::Random, any + random), trial.clean(r - lost)]
                        .concat();
                let packets = trial.network.mix(&mut trial.rng, &corrupt, corrupt.len());
                trial.codec.receiver().decode_all(&packets) == Ok(&trial.data)
            };
            assert!(survives(r) && (r == lost || !survives(r - 1)), "{r} for {k} on {network:#x}");
        }
    }
}

#[test]
fn the_advised_guard_is_safe_and_carries_about_as_much_as_any() {
    for (network, [k, r, size], rates) in [
        (GF256, [16, 0, 500], [0.0, 0.0]),
        (GF256, [16, 0, 500], [0.0, 1e-4]),
        (GF256, [16, 0, 500], [0.0, 1e-3]),
        (GF256, [16, 0, 500], [0.0, 1e-2]),
        (GF256, [16, 0, 500], [2e-4, 1e-4]),
        (GF256, [16, 0, 500], [6e-4, 3e-4]),
        (GF256, [1, 0, 100], [0.0, 1e-2]),
        (GF256, [2, 0, 100], [1e-3, 1e-3]),
        (SKR_NETWORK_GF2, [14, 2, 500], [2e-4, 1e-3]),
        (SKR_NETWORK_GF16, [8, 0, 300], [1e-4, 3e-3]),
        (SKR_NETWORK_GF65536, [8, 0, 600], [2e-4, 1e-3]),
    ] {
        let guard = guard_for(network, [k, r, size], rates, 0).unwrap();
        let with = |guard| {
            Some(measure(
                Codec::guarded(network, k, r, size, guard).ok()?,
                rates.map(Link::exposed),
            ))
        };
        let (failures, share) = with(guard).unwrap();
        let best = [guard / 2, 2 * guard]
            .into_iter()
            .filter_map(with)
            .map(|(_, share)| share)
            .fold(0.0, f64::max);
        let case =
            format!("guard {guard} for {k} + {r} in GF(2^{}) at {rates:?}", symbol_bits(network));
        assert!(
            failures <= MOST_FAILURES && share > best - 0.03,
            "{case}: {failures}, {share} of {best}"
        );
    }
}

#[test]
fn on_a_fading_link_the_advised_guard_is_small_and_better_than_that_for_its_error_rate() {
    let [for_bursts, for_rate] =
        [SKR_PATH_BURSTS, 0].map(|flags| guard_for(GF256, [16, 0, 1020], [0.0, 0.02], flags));
    let share = |guard: Result<usize, _>| {
        measure(
            Codec::guarded(GF256, 16, 0, 1020, guard.unwrap()).unwrap(),
            [Link::default(), Link::fading(10.0)],
        )
        .1
    };
    assert!(for_bursts == Ok(20) && share(for_bursts) > share(for_rate) + 0.1);
}
