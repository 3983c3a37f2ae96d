//! Bit errors in every packet, and relays: the promises of docs/noisy-links.md.

use proptest::prelude::*;
use rand::Rng;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::setups::setups;
use crate::support;
use crate::support::network::Packet;
use crate::support::packets::{NETWORKS, symbol_bits};
use crate::support::path::{Link, Relay, flip_bits, noisy_paths};
use crate::support::trial::{Setup, Trial};

const GF256: u32 = SKR_NETWORK_GF256_11D;

fn trial(network: u32, k: usize, r: usize, payload_size: usize) -> Trial {
    Trial::new(Setup { network, k, r, payload_size, degree: None, seed: 11 })
}

impl Trial {
    fn send(&mut self, links: &[Link], relay: Relay, count: usize) -> Vec<Packet> {
        self.next_generation();
        self.across(links, relay, count)
    }

    /// The share of generations that decode: once at the end, and when tried after every packet.
    fn shares(&mut self, links: &[Link], relay: Relay, count: usize, generations: u32) -> [f64; 2] {
        let (mut receiver, mut decoded) = (self.codec.receiver(), [0u32; 2]);
        for _ in 0..generations {
            let packets = self.send(links, relay, count);
            let results = [
                receiver.decode_all(&packets).map(<[u8]>::to_vec),
                receiver.decode_after_each(&packets).map(<[u8]>::to_vec),
            ];
            for (decoded, data) in decoded.iter_mut().zip(results) {
                assert!(data.as_ref().is_err() || data.as_ref() == Ok(&self.data), "wrong data");
                *decoded += u32::from(data.is_ok());
            }
        }
        decoded.map(|decoded| f64::from(decoded) / f64::from(generations))
    }

    fn assert_is_mended(&self, packets: &[Packet]) {
        let mut receiver = self.codec.receiver();
        assert!(receiver.decode_all(packets) == Ok(&self.data), "{:?}", receiver.decode().err());
        assert!(receiver.decode_after_each(packets) == Ok(&self.data));
    }
}

proptest! {
    #![proptest_config(cases(600))]

    /// Every row has errors of its own, of any value, as many as 2ε + μ + δ ≤ r allows.
    #[test]
    fn each_interleaved_row_decodes_within_its_own_bound(setup in setups(), spare in 0..=12usize) {
        let (mut trial, spare) = (Trial::new(setup), spare.min(setup.r));
        let packets = trial.damaged_by_rows(spare, 0);
        trial.assert_is_mended(&packets);
    }

    /// Behind a relay, so with no extra rows, and in fields large enough for chance not to matter.
    #[test]
    fn the_syndromes_show_one_bad_plane_fewer_than_there_are_spare_packets(
        setup in setups().prop_filter("small", |s| s.k + s.r > 20 && s.r > 0 && symbol_bits(s.network) >= 4),
        spare in 1..=12usize,
    ) {
        let (mut trial, spare) = (Trial::new(setup), spare.min(setup.r));
        let (mut packets, m) = (trial.clean(spare), trial.codec.degree());
        for row in (0..trial.codec.depth()).flat_map(|row| vec![row; spare - 1]) {
            let mut value = vec![0; m];
            value[trial.rng.random_range(0..m)] = trial.rng.random_range(1..=255);
            trial.hit(&mut packets, row, &value);
        }
        trial.assert_is_mended(&packets);
    }
}

#[test]
fn one_bit_in_each_of_two_payloads_is_mended() {
    for network in NETWORKS {
        let trial = trial(network, 4, 2, 30);
        let mut packets = trial.sources.clone();
        packets[0].payload[0] ^= 1;
        packets[1].payload[1] ^= 1;
        trial.assert_is_mended(&packets);
        let mut receiver = trial.codec.receiver();
        assert!(receiver.decode_all(&packets).is_ok());
        // In GF(2^16) the count is in half packets, and these errors take one each.
        assert_eq!(receiver.damage(), if network == SKR_NETWORK_GF65536 { (1, 1) } else { (2, 2) });
    }
}

#[test]
fn noisy_paths_decode_their_share_of_generations() {
    for (k, r, links, count, least) in noisy_paths() {
        let shares = trial(GF256, k, r, 1020).shares(&links, Relay::KeepsN, count, 500);
        assert!(shares.iter().all(|&share| share >= least), "{shares:?} of {links:?}");
    }
}

#[test]
fn an_xor_network_is_mended_too() {
    let exposed = Link { noisy_coefficients: true, ..Link::noisy(5e-4) };
    for links in [&[Link::noisy(5e-5), Link::noisy(1e-3)][..], &[exposed]] {
        let shares = trial(SKR_NETWORK_GF2, 24, 8, 1020).shares(links, Relay::KeepsN, 56, 100);
        assert!(shares.iter().all(|&share| share >= 0.97), "{shares:?} of {links:?}");
    }
}

#[test]
fn bad_coefficients_on_the_last_hop_need_no_parity() {
    let link = Link { noisy_coefficients: true, corrupt: 2, ..Link::noisy(3e-4) };
    let shares = trial(GF256, 30, 2, 1020).shares(&[link], Relay::KeepsN, 48, 100);
    assert!(shares.iter().all(|&share| share >= 0.95), "{shares:?}");
}

#[test]
fn wrong_coefficients_are_recovered_while_they_block_most_stretches() {
    // Six surplus packets, and on average as many with a wrong coefficient.
    let shares = trial(GF256, 24, 8, 1020).shares(&[Link::exposed(6e-4)], Relay::KeepsN, 38, 200);
    assert!(shares.iter().all(|&share| share >= 0.5), "{shares:?}");
}

#[test]
fn uncoded_packets_with_bit_errors_are_mended() {
    let (mut trial, mut decoded) = (trial(GF256, 24, 8, 1020), 0);
    let mut receiver = trial.codec.receiver();
    for _ in 0..200 {
        let mut packets = trial.sources.clone();
        packets
            .iter_mut()
            .for_each(|packet| flip_bits(&mut trial.rng, &mut packet.payload, 8, 1e-4));
        decoded += u32::from(receiver.decode_after_each(&packets) == Ok(&trial.data));
    }
    assert!(decoded >= 194, "{decoded}");
}

#[test]
fn the_last_hop_needs_no_parity_and_a_receiver_does_not_give_up_on_it() {
    for (network, k, r, size) in
        [(GF256, 16, 0, 51), (SKR_NETWORK_GF2, 8, 0, 60), (GF256, 4, 1, 30)]
    {
        let (mut trial, mut decoded) = (trial(network, k, r, size), 0);
        let mut receiver = trial.codec.receiver();
        for _ in 0..100 {
            let packets = trial.send(&[Link::noisy(3e-4)], Relay::KeepsN, k + 60);
            let result = receiver.decode_after_each(&packets);
            assert!(
                result == Ok(&trial.data) || result == Err(SKR_NEED_MORE),
                "{:?}",
                result.err()
            );
            decoded += u32::from(result.is_ok());
        }
        assert!(decoded >= 85, "{decoded} of {k} + {r}");
    }
}

#[test]
fn more_noisy_packets_than_it_can_keep_still_decode() {
    let shares = trial(GF256, 30, 2, 1020).shares(&[Link::noisy(2e-4)], Relay::KeepsN, 400, 30);
    assert_eq!(shares, [1.0; 2]);
}

#[test]
fn a_packet_corrupted_before_a_relay_of_n_displaces_a_clean_one() {
    let links = [Link { corrupt: 3, ..Link::default() }, Link::default()];
    assert_eq!(trial(GF256, 24, 3, 1020).shares(&links, Relay::KeepsAll, 40, 20), [1.0; 2]);
    assert_eq!(trial(GF256, 24, 3, 1020).shares(&links, Relay::KeepsN, 40, 20), [0.0; 2]);
    let mut r = 0;
    support::ok(unsafe { skr_parity_needed_on(SKR_NETWORK_GF256_11D, 24, 1020, 0, 3, 3, &mut r) });
    assert_eq!((r, trial(GF256, 24, r, 1020).shares(&links, Relay::KeepsN, 40, 20)), (4, [1.0; 2]));
}

#[test]
fn a_relay_that_repairs_passes_on_no_damage() {
    let (mut trial, link) = (trial(GF256, 24, 8, 1020), Link::noisy(1e-3));
    assert_eq!(trial.shares(&[link; 2], Relay::KeepsN, 40, 5), [0.0; 2]);
    let (mut packets, mut receiver) =
        (trial.send(&[link], Relay::KeepsN, 40), trial.codec.receiver());
    for _ in 0..3 {
        let payloads = trial.codec.encode(receiver.decode_after_each(&packets).unwrap());
        packets = link.carry(&trial.network, &mut trial.rng, &trial.network.sources(&payloads), 40);
    }
    trial.assert_is_mended(&packets);
}

fn parity_for_path([early, late]: [Link; 2], failure_rate: f64) -> Result<usize, skr_status> {
    let (flags, mut r) = (u32::from(late.noisy_coefficients) * SKR_PATH_NOISY_COEFFICIENTS, 0);
    let [a, b] = [early, late].map(|link| link.bit_error_rate);
    let status = unsafe {
        skr_parity_for_path_on(
            SKR_NETWORK_GF256_11D,
            24,
            1020,
            early.corrupt,
            late.corrupt,
            a,
            b,
            failure_rate,
            flags,
            &mut r,
        )
    };
    support::outcome(status, r)
}

#[test]
fn the_parity_for_a_path_is_enough_and_half_of_it_is_not() {
    let exposed = |link| Link { noisy_coefficients: true, ..link };
    for links in [
        [Link::noisy(1e-4), Link::noisy(1e-4)],
        [Link::default(), Link::noisy(1e-3)],
        [Link { corrupt: 2, ..Link::noisy(3e-5) }, Link { corrupt: 1, ..Link::noisy(1e-4) }],
        [exposed(Link::noisy(3e-5)), exposed(Link::noisy(2e-4))],
    ] {
        let r = parity_for_path(links, 0.02).unwrap();
        // More surplus packets than this mend the bit errors of a last hop without any parity.
        let surplus = if links[0].bit_error_rate == 0.0 { 3 } else { 16 };
        let share =
            |r| trial(GF256, 24, r, 1020).shares(&links, Relay::KeepsN, 24 + r + surplus, 100)[1];
        assert!(share(r) >= 0.96 && share(r / 2) < 0.96, "{r} for {links:?}: {}", share(r));
    }
}

#[test]
fn without_bit_errors_a_path_needs_two_for_each_packet_before_a_relay() {
    let corrupting = |corrupt| Link { corrupt, ..Link::default() };
    for (early, late) in [(0, 0), (0, 3), (3, 0), (2, 30)] {
        assert_eq!(parity_for_path([early, late].map(corrupting), 0.0), Ok(2 * early + late));
    }
    for rate in [-0.1, 1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(parity_for_path([Link::noisy(rate); 2], 0.01), Err(SKR_ERR_ARGUMENT));
        assert_eq!(parity_for_path([Link::noisy(0.0); 2], rate), Err(SKR_ERR_ARGUMENT));
    }
    for rate in [0.01, 0.4, 0.999] {
        assert_eq!(parity_for_path([Link::noisy(rate); 2], 0.01), Err(SKR_ERR_LIMIT));
    }
}

#[test]
fn after_a_decode_each_packet_tells_its_wrong_bytes() {
    for network in NETWORKS {
        let mut trial = trial(network, 24, 8, 1020);
        let mut receiver = trial.codec.receiver();
        assert_eq!(receiver.wrong_bytes(&trial.sources[0]), Err(SKR_NEED_MORE));
        let clean = Link::default().carry(&trial.network, &mut trial.rng, &trial.sources, 50);
        let mut noisy = clean.clone();
        noisy.iter_mut().for_each(|packet| flip_bits(&mut trial.rng, &mut packet.payload, 8, 2e-4));
        // The data in the clear, so that the receiver has not seen any parity, and then noisy.
        for packets in [&trial.sources[..24], &noisy] {
            assert!(receiver.decode_all(packets) == Ok(&trial.data));
            for (clean, noisy) in clean.iter().zip(&noisy) {
                let differences = clean.payload.iter().zip(&noisy.payload).filter(|(a, b)| a != b);
                assert_eq!(receiver.wrong_bytes(noisy), Ok(differences.count()));
            }
            let mut misdirected = clean[0].clone();
            *misdirected.coefficients.last_mut().unwrap() ^= 1;
            assert!(receiver.wrong_bytes(&misdirected).unwrap() > 990);
            assert!(receiver.decode() == Ok(&trial.data));
        }
    }
}
