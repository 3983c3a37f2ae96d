//! The packet code keeps each promise of docs/parity.md, and gives no wrong data beyond them.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::seq::IteratorRandom;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::setups::setups;
use crate::support;
use crate::support::network::Packet;
use crate::support::packets::{Codec, NETWORKS, degree};
use crate::support::trial::{CORRUPTIONS, Corruption, Setup, Trial};
use crate::support::{random_bytes, seeded};

impl Trial {
    /// Decodes once at the end, and again after every packet. Both must end with the data, and
    /// agree on the damage.
    fn assert_decodes(&self, packets: &[Packet]) -> (usize, usize) {
        let mut receiver = self.codec.receiver();
        assert!(receiver.decode_all(packets) == Ok(&self.data), "{:?}", receiver.decode().err());
        let damage = receiver.damage();
        receiver.start(0);
        for packet in packets {
            receiver.add(packet);
            assert_ne!(receiver.decode(), Err(SKR_UNDECODABLE), "it gave up too early");
        }
        assert!(receiver.decode() == Ok(&self.data));
        assert_eq!(receiver.damage(), damage);
        damage
    }

    /// Decodes after every packet, and gives the last status.
    fn assert_never_wrong(&self, packets: &[Packet]) -> skr_status {
        let mut receiver = self.codec.receiver();
        let mut status = SKR_NEED_MORE;
        for packet in packets {
            receiver.add(packet);
            let result = receiver.decode();
            assert!(result.is_err() || result == Ok(&self.data), "wrong data");
            let next = result.err().unwrap_or(SKR_OK);
            assert!(next == status || status == SKR_NEED_MORE, "status {status} did not last");
            status = next;
        }
        let at_once = receiver.decode_all(packets);
        assert!(at_once.is_err() || at_once == Ok(&self.data), "wrong data");
        status
    }
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn k_clean_packets_suffice_and_fewer_do_not(setup in setups()) {
        let mut trial = Trial::new(setup);
        let packets = trial.clean(0);
        assert_eq!(trial.assert_decodes(&packets), (setup.r, 0));
        assert_eq!(trial.codec.receiver().decode_all(&packets[1..]), Err(SKR_NEED_MORE));
    }

    #[test]
    fn s_spare_packets_remove_any_s_corrupt_ones(
        setup in setups(), how in select(&CORRUPTIONS[..]), spare in 0..=12usize,
    ) {
        let (mut trial, spare) = (Trial::new(setup), spare.min(setup.r));
        let (clean, corrupt) = (trial.clean(spare), trial.corrupt(how, spare));
        let packets = trial.deliver(clean, corrupt);
        let (lost, corrupt) = trial.assert_decodes(&packets);
        assert!(lost <= setup.r - spare && corrupt <= spare);
    }

    /// Decoded after every packet, the first k of them could be all that a receiver has seen.
    #[test]
    fn s_spare_packets_remove_s_of_a_generation_with_the_same_number(
        setup in setups(), how in select(&CORRUPTIONS[6..]), spare in 0..=12usize,
    ) {
        let (mut trial, spare) = (Trial { other_number: 0, ..Trial::new(setup) }, spare.min(setup.r));
        let (clean, corrupt) = (trial.clean(spare), trial.corrupt(how, spare));
        let packets = trial.deliver(clean, corrupt);
        assert!(trial.codec.receiver().decode_all(&packets) == Ok(&trial.data));
    }

    #[test]
    fn s_spare_packets_remove_depth_times_s_random_ones(setup in setups(), spare in 0..=12usize) {
        let (mut trial, spare) = (Trial::new(setup), spare.min(setup.r));
        let count = trial.codec.depth() * spare;
        let (clean, corrupt) = (trial.clean(spare), trial.corrupt(Corruption::Random, count));
        let packets = trial.deliver(clean, corrupt);
        assert_eq!(trial.assert_decodes(&packets), (setup.r - spare, count));
    }

    #[test]
    fn arbitrary_and_random_corruption_add_up(setup in setups(), how in select(&CORRUPTIONS[..])) {
        let (mut trial, spare) = (Trial::new(setup), setup.r.div_ceil(2));
        let random = trial.corrupt(Corruption::Random, (trial.codec.depth() - 1) * spare);
        let (clean, corrupt) = (trial.clean(spare), [trial.corrupt(how, spare), random].concat());
        let packets = trial.deliver(clean, corrupt);
        trial.assert_decodes(&packets);
    }

    #[test]
    fn sparse_damage_decodes_with_s_hits_in_every_interleaved_row(
        setup in setups(), spare in 0..=12usize,
    ) {
        let (mut trial, spare) = (Trial::new(setup), spare.min(setup.r));
        let depth = trial.codec.depth();
        let mut corrupt = Vec::new();
        for row in 0..depth {
            for _ in 0..if trial.rng.random() { spare } else { trial.rng.random_range(0..=spare) } {
                let mut packet = trial.network.recode(&mut trial.rng, &trial.sources);
                let position = trial.codec.bytes_of_row(row).choose(&mut trial.rng).unwrap();
                packet.payload[position] ^= 1 << trial.rng.random_range(0..8);
                corrupt.push(packet);
            }
        }
        let clean = trial.clean(spare);
        let packets = trial.deliver(clean, corrupt);
        trial.assert_decodes(&packets);
    }

    #[test]
    fn past_the_limit_the_data_is_never_wrong(
        setup in setups(), how in select(&CORRUPTIONS[..]), spare in 0..=4usize, excess in 1..20usize,
    ) {
        let (mut trial, spare) = (Trial::new(setup), spare.min(setup.r));
        let count = trial.past_the_limit(how, spare, excess);
        let (clean, corrupt) = (trial.clean(spare), trial.corrupt(how, count));
        let packets = trial.deliver(clean, corrupt);
        trial.assert_never_wrong(&packets);
    }

    /// Once it has run out of patience, so it gets at least so many random ones.
    #[test]
    fn one_random_packet_too_many_is_undecodable(setup in setups()) {
        let mut trial = Trial::new(setup);
        let count = (trial.codec.depth() * setup.r + 1).max(trial.codec.patience());
        let mut packets = trial.corrupt(Corruption::Random, count);
        packets.extend(trial.clean(setup.r));
        assert_eq!(trial.assert_never_wrong(&packets), SKR_UNDECODABLE);
    }
}

fn trial(k: usize, r: usize, payload_size: usize) -> Trial {
    Trial::new(Setup { network: SKR_NETWORK_GF256_11D, k, r, payload_size, degree: None, seed: 7 })
}

#[test]
fn the_extreme_sizes_decode_at_their_limits() {
    let sizes = [
        (1, 254, 255),
        (254, 1, 1000),
        (200, 55, 511),
        (64, 21, 1400),
        (1, 2, 65536),
        (24, 8, 65535),
    ];
    for (network, (k, r, payload_size)) in NETWORKS[..3].repeat(2).into_iter().zip(sizes) {
        let mut trial = Trial::new(Setup { network, k, r, payload_size, degree: None, seed: 3 });
        let spare = r.div_ceil(2).min(20);
        let (clean, corrupt) = (trial.clean(spare), trial.corrupt(Corruption::Random, spare));
        let packets = trial.deliver(clean, corrupt);
        let mut receiver = trial.codec.receiver();
        assert!(receiver.decode_all(&packets) == Ok(&trial.data), "k = {k}, r = {r}");
        assert_eq!(receiver.damage(), (r - spare, spare));
    }
}

#[test]
fn there_is_room_for_256_corrupt_packets_and_no_more() {
    let mut trial = trial(10, 5, 1500);
    let mut packets = [trial.corrupt(Corruption::Random, 256), trial.clean(3)].concat();
    assert_eq!(trial.assert_decodes(&packets), (2, 256));
    packets.extend([trial.corrupt(Corruption::Random, 1), trial.clean(5)].concat());
    // What it had before it ran out of room still counts. Five more can hide in the slots, so it takes six.
    assert!(trial.codec.receiver().decode_all(&packets) == Ok(&trial.data));
    packets.extend(trial.corrupt(Corruption::Random, 5));
    let mixed = trial.network.mix(&mut trial.rng, &packets, packets.len());
    assert_eq!(trial.codec.receiver().decode_all(&mixed), Err(SKR_UNDECODABLE));
}

#[test]
fn too_many_hits_in_one_interleaved_row_are_undecodable() {
    let mut trial = trial(24, 8, 1024);
    let packets = [trial.corrupt(Corruption::SameInterleavedRow, 9), trial.clean(8)].concat();
    // On the last hop the clean packets single them out. Mixed, only the code could.
    assert_eq!(trial.assert_never_wrong(&packets), SKR_OK);
    let mixed: Vec<_> = (0..trial.codec.patience() + 16)
        .map(|_| trial.network.recode(&mut trial.rng, &packets))
        .collect();
    assert_eq!(trial.assert_never_wrong(&mixed), SKR_UNDECODABLE);
}

#[test]
fn zeroed_payloads_are_a_codeword_but_not_data() {
    for mut trial in [trial(24, 8, 1024), trial(56, 30, 510)] {
        let mut zeroed = trial.clean(8);
        zeroed.iter_mut().for_each(|packet| packet.payload.fill(0));
        assert_eq!(trial.assert_never_wrong(&zeroed), SKR_NEED_MORE);
    }
}

/// Here the data packets alone are a valid frame, checksum and all, of other data.
#[test]
fn data_packets_of_a_similar_generation_are_corrected() {
    let trial = trial(24, 8, 1024);
    let mut similar = trial.data.clone();
    similar[100] ^= 1;
    let packets_numbered = |number| {
        let mut packets = trial.network.sources(&trial.codec.encode_numbered(number, &similar));
        packets[24..].clone_from_slice(&trial.sources[24..]);
        packets
    };
    let mut receiver = trial.codec.receiver();
    assert!(receiver.decode_all(&packets_numbered(0)) == Ok(&trial.data));
    assert_eq!(receiver.damage(), (2, 2));
    assert_eq!(trial.assert_decodes(&packets_numbered(1)), (2, 2));
}

#[test]
fn the_first_answer_is_final() {
    let mut trial = Trial { other_number: 0, ..trial(4, 4, 30) };
    let mut receiver = trial.codec.receiver();
    assert!(receiver.decode_all(&trial.clean(0)) == Ok(&trial.data));
    for packet in trial.corrupt(Corruption::OtherGeneration, 40) {
        receiver.add(&packet);
        assert!(receiver.decode() == Ok(&trial.data));
    }
}

#[test]
fn only_the_generation_that_was_started_is_accepted() {
    let mut trial = trial(24, 8, 1024);
    let mut receiver = trial.codec.receiver();
    // XXH3 treats its seed differently at each of these lengths.
    for len in [0, 3, 8, 16, 128, 240, 5000] {
        let data = random_bytes(&mut trial.rng, len);
        let numbers = [0, 1, 2, 1 << 32, 1 << 63, u64::MAX];
        for (sent, expected) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
            receiver.start(expected);
            for (index, payload) in
                trial.codec.encode_numbered(sent, &data).chunks(1024).enumerate()
            {
                assert_eq!(receiver.rank(), index);
                receiver.add_source(index, payload);
            }
            let wanted = if sent == expected { Ok(&data[..]) } else { Err(SKR_NEED_MORE) };
            assert!(receiver.decode() == wanted, "{len} bytes, {sent} and {expected}");
        }
    }
}

/// The messages differ in so few packets that, under one number, two late ones give the first message again.
#[test]
fn late_packets_of_a_similar_message_do_not_bring_it_back() {
    let codec = Codec::new(SKR_NETWORK_GF2, 4, 4, 30).unwrap();
    let [open, close] = [b"valve: OPEN ", b"valve: CLOSE"];
    let mut receiver = codec.receiver();
    for (late_number, answer) in [(1, close), (2, open)] {
        let (late, fresh) =
            (codec.encode_numbered(late_number, open), codec.encode_numbered(2, close));
        let late = [0, 3].map(|index| (index, &late[30 * index..][..30]));
        receiver.start(2);
        for (index, payload) in late.into_iter().chain(fresh.chunks(30).enumerate()) {
            receiver.add_source(index, payload);
            _ = receiver.decode();
        }
        assert_eq!(receiver.decode(), Ok(&answer[..]));
    }
}

#[test]
fn every_data_length_comes_back_and_stands_in_the_clear() {
    let codec = Codec::new(SKR_NETWORK_GF256_11B, 9, 3, 17).unwrap();
    let mut receiver = codec.receiver();
    for len in 0..=codec.capacity() {
        let data = random_bytes(&mut seeded(len as u64), len);
        let payloads = codec.encode(&data);
        receiver.start(0);
        for (index, payload) in payloads.chunks(17).enumerate().skip(3) {
            receiver.add_source(index, payload);
        }
        assert_eq!(receiver.decode(), Ok(&data[..]));
        assert!(payloads.chunks(17).flat_map(|payload| &payload[..15]).take(len).eq(&data));
    }
}

#[test]
fn the_capacity_is_what_the_format_says() {
    for (n, size) in (1..=255).flat_map(|n| [255, 1024, 65536].map(|size| (n, size))) {
        let (m, k) = (degree(n), n - n / 16);
        let codec = Codec::new(SKR_NETWORK_GF2, k, n - k, size).unwrap();
        assert_eq!((codec.capacity(), codec.depth()), (k * (size - size % m) - 12, size / m));
    }
}

#[test]
fn the_parity_helper_gives_enough_and_no_more() {
    for (k, size, any, random, lost) in
        [(24, 1024, 0, 0, 0), (24, 1024, 3, 0, 0), (24, 1024, 2, 50, 4), (14, 100, 0, 30, 0)]
    {
        let mut r = usize::MAX;
        support::ok(unsafe {
            skr_parity_needed_on(SKR_NETWORK_GF256_11D, k, size, any, random, lost, &mut r)
        });
        let survives = |r: usize| {
            let mut trial = trial(k, r, size);
            let hard = trial.corrupt(Corruption::SameInterleavedRow, any);
            let random = trial.corrupt(Corruption::Random, random);
            let packets = [hard, random, trial.clean(r - lost)].concat();
            trial.codec.receiver().decode_all(&packets) == Ok(&trial.data)
        };
        assert!(survives(r) && !(lost..r).any(survives), "{r} for {any}, {random}, {lost}");
    }
}
