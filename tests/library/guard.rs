//! Guarded packets keep each promise of docs/guards.md.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::seq::{SliceRandom, index};
use skewrank::ffi::*;

use crate::cases::cases;
use crate::setups::setups;
use crate::support;
use crate::support::network::Packet;
use crate::support::packets::{Codec, NETWORKS, symbol_bits, unit};
use crate::support::path::{Link, Relay, flip_bits};
use crate::support::trial::{CORRUPTIONS, Corruption, Setup, Trial};
use crate::support::{last_error, random_bytes};

const GF256: u32 = SKR_NETWORK_GF256_11D;

/// With at least so many checks in each lane.
fn guarded(setup: Setup, checks: usize) -> Trial {
    let (unit, n) = (unit(setup.network), setup.k + setup.r);
    let payload_size = 2 * setup.payload_size + 4 * checks * unit;
    let lanes = ((n * symbol_bits(setup.network)).div_ceil(8) + payload_size).div_ceil(255 * unit);
    Trial::guarded(Setup { payload_size, ..setup }, checks * lanes * unit)
}

fn trial(network: u32, k: usize, r: usize, guard: usize) -> Trial {
    Trial::of(Codec::guarded(network, k, r, 1020, guard).unwrap(), 8)
}

impl Trial {
    fn needs(&self, packets: &[Packet]) -> Option<usize> {
        self.codec.receiver().packets_needed(packets, &self.data)
    }

    /// So many bytes of a packet in each lane, or words in GF(2^16), the coefficients included.
    fn columns(&mut self, each: usize) -> Vec<usize> {
        let (lanes, unit) = (self.codec.lanes(), unit(self.codec.network));
        let len = (self.codec.coefficients_size() + self.codec.payload_size) / unit;
        let mut of_lane = |lane: usize| {
            let positions = index::sample(&mut self.rng, (len - lane).div_ceil(lanes), each);
            positions.into_iter().map(move |position| (position * lanes + lane) * unit)
        };
        (0..lanes).flat_map(&mut of_lane).collect()
    }

    /// Makes each of these bytes wrong.
    fn spoil(&mut self, packet: &mut Packet, columns: &[usize]) {
        let (head, bits) = (self.codec.coefficients_size(), self.network.coefficient_bits());
        for &at in columns {
            match at.checked_sub(head) {
                Some(at) => packet.payload[at] ^= self.rng.random_range(1..=255),
                None => {
                    packet.coefficients[at * 8 / bits] ^=
                        self.rng.random_range(1..=u8::MAX >> (8 - bits))
                }
            }
        }
    }

    /// Packets that fail the guard, from one wrong bit to nothing right.
    fn damaged(&mut self, count: usize) -> Vec<Packet> {
        let one = |_| {
            let clean = self.network.recode(&mut self.rng, &self.sources);
            let (mut packet, each) = (clean.clone(), self.rng.random_range(1..4));
            match self.rng.random_range(0..4) {
                0 => packet = self.network.junk(&mut self.rng),
                _ => {
                    let columns = self.columns(each);
                    self.spoil(
                        &mut packet,
                        &columns[..self.rng.clone().random_range(1..=columns.len())],
                    );
                }
            }
            packet
        };
        let mut packets: Vec<_> = (0..count).map(one).collect();
        packets.retain(|packet| self.codec.mend(&mut packet.clone()) != Ok(0));
        packets
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn every_combination_passes_the_guard(setup in setups(), checks in 1..=12usize) {
        let mut trial = guarded(setup, checks);
        let mut packets = trial.clean(0);
        assert!(packets.iter_mut().all(|packet| trial.codec.mend(packet) == Ok(0)));
        assert_eq!(trial.needs(&packets), Some(setup.k));
    }

    #[test]
    fn s_spare_packets_remove_s_that_are_garbage_or_of_a_generation_with_the_same_number(
        setup in setups(), how in select(&CORRUPTIONS[6..]), spare in 0..=12usize, garbage in 0..=6usize,
        checks in 1..=4usize,
    ) {
        let (mut trial, spare) = (Trial { other_number: 0, ..guarded(setup, checks) }, spare.min(setup.r));
        let garbage = garbage.min(spare);
        let corrupt = [trial.corrupt(how, spare - garbage), trial.corrupt(Corruption::Random, garbage)];
        let clean = trial.clean(spare);
        let packets = trial.deliver(clean, corrupt.concat());
        assert!(trial.codec.receiver().decode_all(&packets) == Ok(&trial.data));
    }

    #[test]
    fn each_packet_is_mended_alone_up_to_half_its_checks(setup in setups(), wrong in 1..=5usize) {
        let mut trial = guarded(setup, 2 * wrong);
        let mut packets = trial.clean(0);
        for packet in &mut packets {
            let columns = trial.columns(wrong);
            trial.spoil(packet, &columns);
        }
        let mut receiver = trial.codec.receiver();
        assert_eq!(receiver.packets_needed(&packets, &trial.data), Some(setup.k));
        // Two that are wrong in the same few bytes may be trapped first.
        let [clean, mended, trapped, given_up, bytes] = receiver.counts();
        assert_eq!([clean, mended + trapped, given_up, bytes], [0, setup.k, 0, mended * wrong * trial.codec.lanes()]);
    }

    #[test]
    fn a_relay_mends_with_two_checks_to_spare_and_else_leaves_the_packet_alone(
        setup in setups(), wrong in 1..=4usize,
    ) {
        let mut trial = guarded(setup, 2 * wrong + 2);
        let (clean, columns) = (trial.network.recode(&mut trial.rng, &trial.sources), trial.columns(wrong));
        let mut packet = clean.clone();
        trial.spoil(&mut packet, &columns);
        assert_eq!((trial.codec.mend(&mut packet), &packet), (Ok(columns.len()), &clean));

        let junk = trial.network.junk(&mut trial.rng);
        let mut packet = junk.clone();
        assert!(trial.codec.mend(&mut packet) == Err(SKR_UNDECODABLE) && packet == junk);
    }

    /// Without parity, and with no other way: the errors are dense, and in every packet.
    #[test]
    fn each_corrupt_packet_that_is_mixed_into_all_costs_one_packet(setup in setups(), share in 0.0..=1.0f64) {
        let mut trial = guarded(Setup { r: 0, ..setup }, 6);
        let most = (8 * trial.codec.guard_size() - 24).div_ceil(symbol_bits(setup.network)).min(60) - 1;
        let corrupt = (share * most as f64) as usize;
        let all = [trial.corrupt(Corruption::Random, corrupt), trial.sources.clone()].concat();
        let packets = trial.network.mix(&mut trial.rng, &all, all.len());
        assert!(trial.needs(&packets).is_some());
    }

    /// Behind a relay that keeps n packets, so there is no surplus to help.
    #[test]
    fn packets_together_show_more_bad_columns_than_each_alone(
        setup in setups().prop_filter("few", |setup| setup.k >= 16), wrong in 6..=8usize,
    ) {
        let mut trial = guarded(Setup { r: 0, ..setup }, 10);
        let (mut held, columns) = (trial.clean(0), trial.columns(wrong));
        held.iter_mut().for_each(|packet| trial.spoil(packet, &columns));
        assert_eq!(trial.needs(&held), Some(setup.k));
    }

    #[test]
    fn s_spare_packets_remove_any_s_corrupt_ones(
        setup in setups(), checks in 1..=6usize, how in select(&CORRUPTIONS[..]), spare in 0..=12usize,
        crafted: bool,
    ) {
        let (mut trial, spare) = (guarded(setup, checks), spare.min(setup.r));
        let (clean, mut corrupt) = (trial.clean(spare), trial.corrupt(how, spare));
        // One wrong byte from another valid packet, so that the guard mends it into that.
        for packet in corrupt.iter_mut().filter(|_| crafted) {
            let columns = trial.columns(1);
            trial.spoil(packet, &columns[..1]);
        }
        let packets = trial.deliver(clean, corrupt);
        assert!(trial.needs(&packets).is_some());
        assert!(trial.codec.receiver().decode_all(&packets) == Ok(&trial.data));
    }

    #[test]
    fn a_damaged_packet_is_never_worse_than_a_dropped_one(
        setup in setups(), checks in 1..=6usize, count in prop_oneof![9 => 1..40usize, 1 => 150..200usize],
    ) {
        let mut trial = guarded(setup, checks);
        let clean = trial.clean(0);
        let mut packets = [clean.clone(), trial.damaged(count)].concat();
        packets.shuffle(&mut trial.rng);
        let last_clean = packets.iter().rposition(|packet| clean.contains(packet)).unwrap();
        assert!(trial.needs(&packets[..=last_clean]).is_some());
        assert!(trial.codec.receiver().decode_all(&packets) == Ok(&trial.data));
    }

    #[test]
    fn stale_packets_block_nothing_even_without_parity(
        setup in setups(), how in select(&CORRUPTIONS[6..]), stale in prop_oneof![1..4usize, 1..120usize],
        noisy: bool,
    ) {
        let mut trial = guarded(Setup { r: 0, ..setup }, 5);
        let mut packets = trial.corrupt(how, stale);
        packets.extend(trial.across(&[Link::default()], Relay::KeepsN, 2 * setup.k + 70));
        for packet in packets.iter_mut().filter(|_| noisy) {
            let columns = trial.columns(1);
            trial.spoil(packet, &columns);
        }
        // Unless the generation is so small that there are no new packets to send.
        prop_assume!(setup.k * symbol_bits(setup.network) >= 16);
        assert!(trial.needs(&packets).is_some());
    }

    #[test]
    fn a_datagram_that_is_mended_is_delivered_on_arrival(setup in setups(), checks in 2..=6usize) {
        let mut trial = guarded(setup, checks);
        prop_assume!(trial.codec.datagram_capacity() > 0);
        let mut inbox = trial.send_datagrams(3, setup.k);
        for index in 0..setup.k {
            let (mut packet, columns) = (trial.sources[index].clone(), trial.columns(1));
            trial.spoil(&mut packet, &columns);
            assert_eq!(inbox.add(&packet), 1, "{index} {columns:?} {:?}", inbox.receiver.counts());
        }
    }

    #[test]
    fn datagrams_are_never_worse_off_for_damaged_or_stale_packets(setup in setups(), checks in 1..=6usize) {
        let mut trial = guarded(setup, checks);
        prop_assume!(trial.codec.datagram_capacity() > 0);
        trial.send_datagrams(4, setup.k);
        let stale = trial.sources[..setup.k.min(3)].to_vec();
        let mut inbox = trial.send_datagrams(3, setup.k);
        let mut packets = [stale, trial.clean(0), trial.damaged(20)].concat();
        packets.shuffle(&mut trial.rng);
        inbox.add_all(&packets);
        assert!(inbox.has_all());
    }
}

/// It has the coefficients, the guard and the damage of another, and only its body tells them apart.
#[test]
fn a_crafted_packet_is_not_taken_for_a_copy() {
    for seed in 0..20 {
        let mut trial = Trial::of(Codec::guarded(GF256, 4, 2, 16, 1).unwrap(), seed);
        let (clean, garbage) = (trial.clean(2), trial.network.junk(&mut trial.rng).payload);
        let mut crafted = clean[0].clone();
        while crafted == clean[0] || trial.codec.mend(&mut crafted.clone()) != Ok(0) {
            trial.rng.fill(&mut crafted.payload[1..]);
        }
        // The garbage is mixed into all but the last, so two dimensions are corrupt and two are spare.
        let mut packets = [&[crafted], &clean[..], &clean[5..]].concat();
        for packet in &mut packets[..7] {
            packet.payload.iter_mut().zip(&garbage).for_each(|(byte, error)| *byte ^= error);
        }
        assert!(trial.codec.receiver().decode_all(&packets) == Ok(&trial.data), "seed {seed}");
    }
}

#[test]
fn a_guard_that_does_not_fit_is_refused_with_the_sizes_that_do() {
    for (network, k, r, size, least, most) in [
        (GF256, 32, 0, 1020, 5, 1019),
        (GF256, 1, 0, 100, 1, 88),
        (GF256, 24, 8, 1020, 5, 975),
        (SKR_NETWORK_GF2, 24, 8, 1016, 4, 971),
        (SKR_NETWORK_GF65536, 4, 0, 1020, 6, 1016),
        (GF256, 2, 1, 65536, 258, 65530),
    ] {
        for guard in [0, least - 1, most + 1, usize::MAX] {
            assert_eq!(Codec::guarded(network, k, r, size, guard).err(), Some(SKR_ERR_ARGUMENT));
            assert!(last_error().contains(&format!("from {least} to {most}")), "{}", last_error());
        }
        for guard in [least, most] {
            let codec = Codec::guarded(network, k, r, size, guard).unwrap();
            let (mut receiver, network) = (codec.receiver(), support::network::Network::of(&codec));
            let data = vec![7; codec.capacity()];
            assert!(receiver.decode_all(&network.sources(&codec.encode(&data))) == Ok(&data));
        }
    }
    assert_eq!(Codec::guarded(GF256, 24, 8, 45, 1).err(), Some(SKR_ERR_ARGUMENT));
    assert!(last_error().contains("none fits"), "{}", last_error());
}

#[test]
fn the_guard_is_as_asked_without_parity_and_takes_what_is_left_with_it() {
    for (network, r, asked, guard, degree) in
        [(GF256, 0, 31, 31, 1), (GF256, 2, 31, 75, 45), (SKR_NETWORK_GF65536, 0, 31, 32, 1)]
    {
        let codec = trial(network, 32 - r, r, asked).codec;
        assert_eq!((codec.guard_size(), codec.degree()), (guard, degree));
        assert_eq!(codec.capacity(), (32 - r) * (1020 - guard) - 12);
        assert_eq!(codec.datagram_capacity(), 1020 - guard - 13);
    }
}

#[test]
fn a_relay_mends_long_packets_whole_or_not_at_all() {
    for network in NETWORKS {
        let mut trial = Trial::of(Codec::guarded(network, 21, 0, 9000, 16 * 36).unwrap(), 1);
        let (clean, columns) =
            (trial.network.recode(&mut trial.rng, &trial.sources), trial.columns(2));
        let mut packet = clean.clone();
        trial.spoil(&mut packet, &columns);
        let mut hopeless = packet.clone();
        assert_eq!((trial.codec.mend(&mut packet), &packet), (Ok(columns.len()), &clean));

        let step = trial.codec.lanes() * unit(network);
        let last_lane: Vec<_> = (10..30).map(|position| position * step - 1).collect();
        trial.spoil(&mut hopeless, &last_lane);
        let before = hopeless.clone();
        assert!(trial.codec.mend(&mut hopeless) == Err(SKR_UNDECODABLE) && hopeless == before);
    }
}

/// Two checks in a lane would mend one byte, and as gladly most heavier damage, wrongly.
#[test]
fn a_relay_refuses_doubtful_mends() {
    for guard in [5, 10, 14, 20, 30] {
        let (mut trial, mut wrong_mends, mut right_mends) = (trial(GF256, 32, 0, guard), 0, 0);
        for round in 0..4000 {
            let (clean, each) = (trial.sources[round % 32].clone(), 1 + round % 4);
            let (mut packet, columns) = (clean.clone(), trial.columns(each));
            trial.spoil(&mut packet, &columns[..each]);
            if trial.codec.mend(&mut packet).is_ok_and(|changed| changed > 0) {
                *if packet == clean { &mut right_mends } else { &mut wrong_mends } += 1;
            }
        }
        assert!(wrong_mends <= 3 && (right_mends > 0) == (guard > 10), "{guard}: {wrong_mends}");
    }
}

#[test]
fn a_relay_ignores_the_bits_past_the_coefficients_and_refuses_misuse() {
    let codec = Codec::guarded(SKR_NETWORK_GF2, 3, 0, 40, 6).unwrap();
    let (mut packet, mut changed) =
        ([&[0b1010_0110][..], &codec.encode(b"data")[40..80]].concat(), 9);
    let mut mend = |codec: &Codec, packet: &mut [u8], payload_at| unsafe {
        let start = packet.as_mut_ptr();
        (
            skr_codec_mend_packet(
                codec.handle.0,
                start,
                1,
                start.add(payload_at),
                40,
                &mut changed,
            ),
            changed,
        )
    };
    assert_eq!((mend(&codec, &mut packet, 1), packet[0]), ((SKR_OK, 1), 0b1010_0010));
    assert_eq!(mend(&codec, &mut packet, 1), (SKR_OK, 0));
    assert!(mend(&codec, &mut packet, 0).0 == SKR_ERR_ARGUMENT && last_error().contains("overlap"));

    let plain = Codec::new(SKR_NETWORK_GF2, 3, 0, 40).unwrap();
    assert!(
        mend(&plain, &mut packet, 1).0 == SKR_ERR_ARGUMENT && last_error().contains("no guard")
    );
    let null = std::ptr::null_mut();
    let status = unsafe {
        skr_receiver_guard_counts(plain.receiver().handle.0, null, null, null, null, null)
    };
    assert_eq!((status, plain.guard_size()), (SKR_ERR_ARGUMENT, 0));
}

#[test]
fn the_counts_say_what_became_of_each_packet() {
    for network in NETWORKS {
        let mut trial = trial(network, 8, 0, 36);
        let (mut packets, error) = (trial.clean(0), random_bytes(&mut trial.rng, 1020));
        packets[0].payload[100] ^= 1;
        packets[1].payload[200..203].iter_mut().for_each(|byte| *byte ^= 0xFF);
        packets.push(trial.network.recode(&mut trial.rng, &trial.sources[..0]));
        for packet in &mut packets[5..] {
            packet.payload.iter_mut().zip(&error).for_each(|(byte, error)| *byte ^= error);
        }
        packets.rotate_right(1);
        let mut receiver = trial.codec.receiver();
        assert!(
            receiver.decode_all(&[packets.clone(), packets.clone()].concat()) == Ok(&trial.data)
        );
        assert_eq!((receiver.counts(), receiver.damage()), ([3, 2, 3, 1, 4], (0, 0)));
        assert_eq!(receiver.wrong_bytes(&packets[2]), Ok(3));
        packets[3].payload[0] ^= 1;
        assert_eq!(receiver.wrong_bytes(&packets[3]), Ok(1));
        receiver.start(0);
        assert_eq!(receiver.counts(), [0; 5]);
    }
}

/// With so small a guard, guessed mends are often wrong. The errors that they add were never on the link.
#[test]
fn no_more_dimensions_count_as_corrupt_than_packets_were() {
    for (network, k, r) in
        [(SKR_NETWORK_GF2, 3, 2), (SKR_NETWORK_GF4, 2, 3), (SKR_NETWORK_GF16, 2, 2)]
    {
        let mut trial = Trial::of(Codec::guarded(network, k, r, 342, 3).unwrap(), 1);
        let (mut receiver, mut decoded) = (trial.codec.receiver(), 0);
        for corrupt in (3..=6).cycle().take(4000) {
            let link = Link::default();
            let mut held =
                link.carry(&trial.network, &mut trial.rng, &trial.sources, k + corrupt + 1);
            held[..corrupt]
                .iter_mut()
                .for_each(|packet| flip_bits(&mut trial.rng, &mut packet.payload, 8, 1.5e-3));
            let packets = link.carry(&trial.network, &mut trial.rng, &held, held.len());
            if receiver.decode_all(&packets).is_ok() {
                assert!(receiver.damage().1 <= corrupt, "{:?} for {corrupt}", receiver.damage());
                decoded += 1;
            }
        }
        assert!(decoded > 1000, "{decoded}");
    }
}

#[test]
fn a_flood_of_garbage_takes_no_new_start() {
    for r in [0, 2] {
        let (mut trial, mut sent) = (Trial::of(Codec::guarded(GF256, 6, r, 100, 4).unwrap(), 2), 0);
        let mut receiver = trial.codec.receiver();
        for clean in trial.clean(0) {
            for _ in 0..300 {
                receiver.add(&trial.network.junk(&mut trial.rng));
                assert_eq!(receiver.decode().err(), Some(SKR_NEED_MORE));
            }
            receiver.add(&clean);
            sent += 301;
        }
        assert!(
            receiver.decode() == Ok(&trial.data)
                && receiver.counts()[..4].iter().sum::<usize>() == sent
        );
    }
}

/// At 10⁻³, guard 60 is the best. With guard 20, a quarter of the packets could be mended alone.
#[test]
fn a_guard_that_is_too_small_costs_a_few_packets() {
    for (guard, most) in [(60, 32.5), (50, 33.5), (40, 35.0), (30, 37.0), (20, 41.0)] {
        let mut trial = trial(GF256, 32, 0, guard);
        let needs = (0..30).map(|_| {
            let packets = trial.across(&[Link::exposed(1e-3)], Relay::KeepsN, 64);
            trial.needs(&packets).unwrap()
        });
        let mean = needs.sum::<usize>() as f64 / 30.0;
        assert!(mean <= most, "{mean} packets with guard {guard}");
    }
}
