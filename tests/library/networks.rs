//! Every field that a network may have, and how a wrong one shows.

use skewrank::ffi::*;

use crate::support::last_error;
use crate::support::packets::{Codec, NETWORKS};
use crate::support::path::{Link, Relay, send};
use crate::support::trial::{Corruption, Setup, Trial};

fn trial(network: u32, k: usize, r: usize, payload_size: usize) -> Trial {
    Trial::new(Setup { network, k, r, payload_size, degree: None, seed: network.into() })
}

fn accepted(degree: u32) -> Vec<u32> {
    (1 << degree..2 << degree).filter(|&network| Codec::new(network, 1, 0, 30).is_ok()).collect()
}

#[test]
fn the_networks_are_the_irreducible_polynomials_of_degree_2_4_8_and_16() {
    // Gauss's formula gives the counts. Degrees 0 and 1 are the numbered constants.
    let counts: Vec<_> = (0..=17).map(|degree| accepted(degree).len()).collect();
    assert_eq!(counts, [1, 2, 1, 0, 3, 0, 0, 0, 30, 0, 0, 0, 0, 0, 0, 0, 4080, 0]);
    for (network, reason) in
        [(0x1D, "divisible by 0x3"), (0x100B, "degree 12"), (0x15, "by 0x7"), (0, "degree")]
    {
        assert_eq!(Codec::new(network, 4, 2, 30).err(), Some(SKR_ERR_ARGUMENT));
        assert!(last_error().contains(reason), "{}", last_error());
    }
    assert_eq!(Codec::new(SKR_NETWORK_GF65536, 4, 2, 31).err(), Some(SKR_ERR_ARGUMENT));
    for (number, polynomial) in [(SKR_NETWORK_GF256_11D, 0x11D), (SKR_NETWORK_GF256_11B, 0x11B)] {
        let [a, b] = [number, polynomial].map(|network| Codec::new(network, 4, 2, 30).unwrap());
        assert_eq!(a.encode(b"the same bytes"), b.encode(b"the same bytes"));
    }
}

#[test]
fn every_polynomial_is_corrected_and_named() {
    let words =
        (0x10000..0x20000).step_by(97).filter(|&network| Codec::new(network, 1, 0, 30).is_ok());
    let all =
        [vec![SKR_NETWORK_GF2], accepted(2), accepted(4), accepted(8), words.collect()].concat();
    assert!(all.len() > 60);
    for network in all {
        let mut trial = trial(network, 9, 4, 204);
        let (clean, corrupt) = (trial.clean(2), trial.corrupt(Corruption::Random, 3));
        let packets = trial.deliver(clean, corrupt);
        assert!(trial.codec.receiver().decode_all(&packets) == Ok(&trial.data), "{network:#x}");

        let mut coded = trial.network.recode(&mut trial.rng, &trial.sources);
        let name = [0x11D, 0x11B]
            .iter()
            .position(|&own| own == network)
            .map_or(network, |at| 2 + at as u32);
        assert_eq!(trial.identify(&coded), Ok(name));
        coded.payload[7] ^= 1;
        assert_eq!(trial.identify(&coded), Err(SKR_UNDECODABLE), "{network:#x}");
    }
    let trial = trial(0x11D, 9, 4, 204);
    assert_eq!(trial.identify(&trial.sources[3]), Err(SKR_NEED_MORE));
}

#[test]
fn a_wrong_field_is_named_as_a_likely_cause() {
    for (k, r) in [(16, 16), (30, 2)] {
        let mut trial = trial(0x11B, k, r, 1020);
        let mut receiver = Codec::new(0x11D, k, r, 1020).unwrap().receiver();
        for count in 1..=80 {
            receiver.add(&trial.network.recode(&mut trial.rng, &trial.sources));
            assert!(receiver.decode().is_err());
            let mentioned = ["field", "parity_packets", "packing", "relay"]
                .map(|cause| last_error().contains(cause));
            assert!(count > 40 || mentioned == [false; 4], "{}", last_error());
            assert!(count < 80 || mentioned == [true; 4], "{}", last_error());
        }
    }
}

#[test]
fn every_network_mends_bit_errors_on_the_last_hop_and_behind_a_relay() {
    let exposed = Link { noisy_coefficients: true, ..Link::noisy(2e-4) };
    for (network, degree) in
        NETWORKS.into_iter().flat_map(|network| [(network, None), (network, Some(75))])
    {
        let mut trial =
            Trial::new(Setup { network, k: 24, r: 8, payload_size: 1020, degree, seed: 1 });
        let mut receiver = trial.codec.receiver();
        for links in [&[Link::noisy(7e-4)][..], &[Link::noisy(5e-5), Link::default()], &[exposed]] {
            let decodes = |_: &u32| {
                let packets = send(
                    &trial.network,
                    &mut trial.rng,
                    &trial.sources,
                    (links, Relay::KeepsN),
                    56,
                );
                receiver.decode_after_each(&packets) == Ok(&trial.data)
            };
            let decoded = (0..15).filter(decodes).count();
            assert!(decoded >= 14, "{decoded} on {network:#x} at degree {degree:?} over {links:?}");
        }
    }
}
