//! Datagrams keep each promise of docs/datagrams.md.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::seq::SliceRandom;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::support;
use crate::support::datagrams::Inbox;
use crate::support::last_error;
use crate::support::packets::{Codec, NETWORKS};
use crate::support::path::flip_bits;
use crate::support::trial::{CORRUPTIONS, Corruption, Setup, Trial};

/// A generation of up to k datagrams.
fn generations() -> impl Strategy<Value = (Setup, usize)> {
    let roomy = |setup: &Setup| Trial::new(*setup).codec.datagram_capacity() > 0;
    crate::setups::setups()
        .prop_filter("no room", roomy)
        .prop_flat_map(|setup| (Just(setup), prop_oneof![Just(setup.k), 0..=setup.k]))
}

fn start((setup, count): (Setup, usize)) -> (Trial, Inbox) {
    let mut trial = Trial::new(setup);
    let inbox = trial.send_datagrams(setup.seed, count);
    (trial, inbox)
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn an_uncoded_datagram_is_delivered_on_arrival_whatever_else_comes(
        generation in generations(), how in select(&CORRUPTIONS[..]),
    ) {
        let (mut trial, mut inbox) = start(generation);
        let mut order: Vec<_> = (0..inbox.sent.len()).collect();
        order.shuffle(&mut trial.rng);
        for index in order {
            if trial.rng.random_ratio(1, 4) {
                inbox.add_all(&trial.corrupt(how, 2));
            }
            inbox.add(&trial.sources[index]);
            assert!(inbox.delivered.contains(&index));
            assert_eq!(inbox.add(&trial.sources[index]), 0);
        }
    }

    #[test]
    fn any_k_packets_give_all_and_with_the_count_the_empty_places_are_free(generation in generations()) {
        let (mut trial, mut inbox) = start(generation);
        inbox.add_all(&trial.clean(0));
        assert!(inbox.has_all());

        let (Setup { k, .. }, count) = generation;
        let mut inbox = trial.send_datagrams(1, count);
        let sent = [&trial.sources[..count], &trial.sources[k..]].concat();
        let mut arrived = sent.clone();
        arrived.shuffle(&mut trial.rng);
        let (before, after) = arrived[..count].split_at(trial.rng.random_range(0..=count));
        inbox.add_all(before);
        inbox.receiver.set_count(count);
        inbox.collect();
        inbox.add_all(after);
        assert!(inbox.has_all() && inbox.receiver.rank() == k);
    }

    #[test]
    fn elimination_delivers_what_it_isolates(generation in generations()) {
        let (mut trial, mut inbox) = start(generation);
        let window = inbox.sent.len().min(trial.rng.random_range(1..5));
        assert_eq!(inbox.add_all(&trial.network.mix(&mut trial.rng, &trial.sources[..window], window)), window);
    }

    #[test]
    fn corruption_is_repaired_as_in_whole_generations(
        generation in generations(), how in select(&CORRUPTIONS[..]), spare in 0..=12usize,
    ) {
        let ((mut trial, mut inbox), spare) = (start(generation), spare.min(generation.0.r));
        let (clean, corrupt) = (trial.clean(spare), trial.corrupt(how, spare));
        inbox.add_all(&trial.deliver(clean, corrupt));
        assert!(inbox.has_all());

        let mut inbox = trial.send_datagrams(2, generation.1);
        inbox.add_all(&trial.damaged_by_rows(spare, 0));
        assert!(inbox.has_all());
    }

    /// Without the checksums, each of them would take two parity packets, or one and a spare.
    #[test]
    fn r_parity_packets_replace_r_corrupt_data_packets(generation in generations()) {
        let (mut trial, mut inbox) = start(generation);
        let (Setup { k, r, .. }, mut packets) = (generation.0, trial.sources.clone());
        packets[..k].shuffle(&mut trial.rng);
        packets.iter_mut().take(r.min(k)).for_each(|packet| trial.rng.fill(&mut packet.payload[..]));
        packets.shuffle(&mut trial.rng);
        inbox.add_all(&packets);
        assert!(inbox.has_all());
    }

    #[test]
    fn k_clean_packets_suffice_after_a_corrupt_coded_one(generation in generations()) {
        let (mut trial, mut inbox) = start(generation);
        let lost = generation.0.k.min(2);
        inbox.add_all(&trial.sources[lost..generation.0.k]);
        inbox.add_all(&trial.corrupt(Corruption::Random, usize::from(generation.0.r > 0)));
        inbox.add_all(&trial.network.mix(&mut trial.rng, &trial.sources[..lost], lost));
        assert!(inbox.has_all());
    }

    #[test]
    fn nothing_of_another_generation_or_place_is_delivered(generation in generations()) {
        let (mut trial, mut inbox) = start(generation);
        let (Setup { k, seed, .. }, own) = (generation.0, trial.sources.clone());
        trial.send_datagrams(seed ^ 1, k);
        let mut packets = [trial.sources.clone(), trial.clean(0)].concat();
        for (index, packet) in own.iter().enumerate().filter(|_| k > 1).take(k) {
            packets.push(support::network::Packet { payload: own[(index + 1) % k].payload.clone(), ..packet.clone() });
        }
        inbox.add_all(&packets);
        inbox.add_all(&own);
        assert!(inbox.has_all());
    }

    #[test]
    fn a_wrong_count_yields_no_wrong_datagram(generation in generations(), told in 0..=60usize) {
        let (mut trial, mut inbox) = start(generation);
        inbox.receiver.set_count(told.min(generation.0.k));
        inbox.add_all(&trial.clean(generation.0.r / 2));
        inbox.add_all(&trial.sources);
        assert!(inbox.has_all());
    }
}

fn trial(network: u32) -> Trial {
    Trial::new(Setup { network, k: 24, r: 8, payload_size: 1020, degree: None, seed: 4 })
}

#[test]
fn a_payload_is_the_datagram_and_13_bytes_and_stands_in_the_generation() {
    let codec = trial(SKR_NETWORK_GF2).codec;
    let (mut sender, mut early) = (codec.sender(), Vec::new());
    assert_eq!(codec.datagram_capacity(), 1020 - 13);
    for len in [1007, 0, 1, 40] {
        let (payload, used) = sender.add(&vec![7; len]).unwrap();
        assert!(
            used == len + 13
                && payload[13..used] == vec![7; len]
                && payload[used..] == vec![0; 1020 - used]
        );
        early.extend_from_slice(payload);
    }
    let payloads = sender.finish().to_vec();
    assert!(payloads.starts_with(&early) && sender.finish() == payloads);
}

#[test]
fn zeroed_and_cut_off_packets_are_neither_empty_datagrams_nor_empty_places() {
    let codec = trial(SKR_NETWORK_GF2).codec;
    let payloads = codec.sender().generation(0, &[vec![], vec![9; 30]]).to_vec();
    let mut receiver = codec.datagram_receiver();
    for (index, payload) in payloads.chunks(1020).enumerate().take(3) {
        let used = payload.iter().rposition(|&byte| byte != 0).unwrap() + 1;
        for cut in (0..used).map(|len| &payload[..len]).chain([&[0; 1020][..]]) {
            receiver.start(0);
            receiver.add_source(index, cut);
            assert_eq!(
                (receiver.next_datagram().err(), receiver.missing()),
                (Some(SKR_NEED_MORE), 24)
            );
        }
    }
    receiver.start(0);
    (0..32).for_each(|index| receiver.add_source(index, &[]));
    assert_eq!((receiver.next_datagram().err(), receiver.missing()), (Some(SKR_NEED_MORE), 24));
}

#[test]
fn confirmed_datagrams_stay_available_when_the_rest_is_beyond_repair() {
    let mut trial = trial(SKR_NETWORK_GF256_11D);
    let mut inbox = trial.send_datagrams(0, 24);
    trial.sources[..5].iter().for_each(|packet| inbox.receiver.add(packet));
    trial.corrupt(Corruption::Random, 230).iter().for_each(|packet| inbox.receiver.add(packet));
    assert_eq!((inbox.collect(), inbox.receiver.next_datagram().err()), (5, Some(SKR_UNDECODABLE)));
    assert_eq!(inbox.add(&trial.sources[9]), 1);
}

#[test]
fn a_count_that_a_datagram_contradicts_hides_no_loss() {
    let mut trial = trial(SKR_NETWORK_GF256_11D);
    for count_comes_first in [false, true] {
        let mut inbox = trial.send_datagrams(0, 24);
        let (before, after) = trial.sources[..23].split_at(if count_comes_first { 0 } else { 9 });
        inbox.add_all(before);
        inbox.receiver.set_count(3);
        inbox.add_all(&after[..after.len() - 1]);
        inbox.add(&trial.sources[23]);
        assert_eq!((inbox.delivered.len(), inbox.receiver.missing()), (23, 1));
    }
}

#[test]
fn bit_errors_in_most_packets_are_mended_on_every_network() {
    for mut trial in NETWORKS.map(trial) {
        for number in 0..10 {
            let (mut inbox, mut packets) =
                (trial.send_datagrams(number, 24), trial.sources.clone());
            packets
                .iter_mut()
                .for_each(|packet| flip_bits(&mut trial.rng, &mut packet.payload, 8, 7e-5));
            inbox.add_all(&packets[1..]);
            assert!(inbox.has_all());
            let differences =
                packets[30].payload.iter().zip(&trial.sources[30].payload).filter(|(a, b)| a != b);
            assert_eq!(inbox.receiver.wrong_bytes(&packets[30]), Ok(differences.count()));
        }
    }
}

#[test]
fn misuse_gets_a_clear_error_and_changes_nothing() {
    let codec = Codec::new(SKR_NETWORK_GF256_11D, 2, 1, 30).unwrap();
    let refused = |status: Option<skr_status>, expected, words| {
        assert!(status == Some(expected) && last_error().contains(words), "{}", last_error());
    };
    let (mut sender, datagrams) = (codec.sender(), [vec![1; 17], vec![2; 3]]);
    refused(sender.add(&[0; 18]).err(), SKR_ERR_BUFFER, "at most 17");
    datagrams.iter().for_each(|datagram| _ = sender.add(datagram).unwrap());
    refused(sender.add(&[]).err(), SKR_ERR_LIMIT, "full with 2");
    let payloads = sender.finish().to_vec();
    assert_eq!(payloads, codec.sender().generation(0, &datagrams));
    sender.generation(1, &[]);
    refused(sender.add(&[]).err(), SKR_ERR_ARGUMENT, "finished");

    let (mut whole, mut receiver) = (codec.receiver(), codec.datagram_receiver());
    receiver.add_source(0, &payloads[..30]);
    refused(whole.next_datagram().err(), SKR_ERR_ARGUMENT, "for whole generations");
    refused(
        Some(unsafe { skr_receiver_set_datagram_count(whole.handle.0, 1) }),
        SKR_ERR_ARGUMENT,
        "whole",
    );
    refused(receiver.decode().err(), SKR_ERR_ARGUMENT, "for datagrams");
    let (handle, null) = (receiver.handle.0, std::ptr::null_mut());
    refused(
        Some(unsafe { skr_receiver_damage(handle, null, null) }),
        SKR_ERR_ARGUMENT,
        "for datagrams",
    );
    refused(
        Some(unsafe { skr_receiver_add_source(handle, 1, [0; 31].as_ptr(), 31) }),
        SKR_ERR_BUFFER,
        "at most 30",
    );
    let small =
        unsafe { skr_receiver_next_datagram(handle, [0; 16].as_mut_ptr(), 16, &mut 0, null) };
    refused(Some(small), SKR_ERR_BUFFER, "17 bytes");
    assert_eq!(receiver.next_datagram(), Ok((0, &datagrams[0][..])));

    // Neither kind of frame passes for the other.
    assert_eq!(
        whole.decode_all(&support::network::Network::of(&codec).sources(&payloads)),
        Err(SKR_NEED_MORE)
    );
    let tiny = Codec::new(SKR_NETWORK_GF2, 2, 1, 12).unwrap();
    refused(
        Some(unsafe { skr_sender_new(tiny.handle.0, &mut std::ptr::null_mut()) }),
        SKR_ERR_ARGUMENT,
        "at least 13",
    );
}
